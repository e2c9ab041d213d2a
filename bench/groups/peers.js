// Against libCacheSim. Both sides read the same oracleGeneral file, and must give the same answers.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { faultsAt } from "../../dist/index.js";
import { CACHE } from "../cache.js";
import { NO_P3, p3Oracle, programOracle } from "../inputs.js";
import { pagecurve, ratio, run } from "../measure.js";
import { race } from "../race.js";

const PROGRAM_SIZES = [8, 12, 16, 24, 32, 48, 64, 96, 128, 160, 192, 256, 320, 384, 512, 640];
const P3_SIZES = Array.from({ length: 10 }, (_, index) => 1024 * 2 ** index);
const ROUNDS = 3;

const tool = (name) => join(resolve(process.env.LIBCACHESIM_BIN), name);

/** Timed as a user runs it, printing the screen. The JSON for the check comes from another run. */
function versus(peer, file, flags) {
  const ours = pagecurve(file, "--no-working-set", ...flags);
  const [{ curves, references }] = JSON.parse(run([...ours, "--json"]).stdout).results;
  return {
    times: race([peer, ours], ROUNDS),
    curve: curves[0],
    references,
  };
}

function distUtil(file) {
  const peer = [tool("distUtil"), file, "oracleGeneral", "stack_dist", "cntTxt", "distances"];
  const { times, curve, references } = versus(peer, file, ["--policy", "lru"]);
  // Its distances start from 0, and a first reference has one beyond any real one.
  const pairs = readFileSync(join(CACHE, "distances.STACK_DIST.cnt"), "utf8").matchAll(/(-?\d+):(\d+)/g);
  const counts = Array.from(pairs, (pair) => pair.slice(1).map(Number)).filter(([d]) => d >= 0 && d < references);
  // It takes the second reference to the trace's first page for a cold one: on 1,2,1,2,1 it counts three.
  // So from that reference's distance up it has one fault more, and nowhere else.
  let faults = references;
  const excess = counts
    .sort((a, b) => a[0] - b[0])
    .map(([distance, count]) => {
      faults -= count;
      return faults - faultsAt(curve, distance + 1);
    });
  assert.match([...excess, faults - curve.faults.at(-1)].join(""), /^0*1*$/, "distUtil's LRU curve differs");
  return times;
}

function cachesim(file, algorithm, policy, sizes) {
  const threads = ["--num-thread", String(availableParallelism())];
  const peer = [tool("cachesim"), file, "oracleGeneral", algorithm, sizes.join(), "--ignore-obj-size", "1", ...threads];
  const frames = policy === "opt" ? [] : ["--frames", sizes.join()];
  const { times, curve, references } = versus(peer, file, ["--policy", policy, ...frames]);
  const ratios = [...times[0].stdout.matchAll(/req, miss ratio ([\d.]+)/g)].map((match) => Number(match[1]));
  assert.equal(ratios.length, sizes.length);
  for (const [index, size] of sizes.entries()) {
    // It prints four decimals.
    const ours = faultsAt(curve, size) / references;
    assert.ok(
      Math.abs(ours - ratios[index]) <= 0.00005001,
      `${policy} at ${size}: ${ours}, but cachesim ${ratios[index]}`,
    );
  }
  return times;
}

const ROWS = [
  ["LRU at all sizes: distUtil over ours", programOracle, distUtil, 4],
  ["LRU at all sizes, P3: distUtil over ours", p3Oracle, distUtil, 2],
  ["OPT: Belady at one size, over ours at all", programOracle, (file) => cachesim(file, "belady", "opt", [64]), 1],
  ["OPT, P3: Belady at 10 sizes, over ours at all", p3Oracle, (file) => cachesim(file, "belady", "opt", P3_SIZES), 4],
  ["FIFO, 16 sizes: cachesim over ours", programOracle, (file) => cachesim(file, "fifo", "fifo", PROGRAM_SIZES), 15],
  [
    "Clock, 16 sizes: cachesim over ours",
    programOracle,
    (file) => cachesim(file, "clock", "clock:load=0", PROGRAM_SIZES),
    15,
  ],
  ...["arc", "lfu", "sieve"].map((name) => [
    `${name.toUpperCase()}, 10 sizes, P3: cachesim over ours`,
    p3Oracle,
    (file) => cachesim(file, name, name, P3_SIZES),
    3,
  ]),
];

export function* peers() {
  for (const [work, input, measure, times] of ROWS) {
    if (!process.env.LIBCACHESIM_BIN)
      yield { work, missing: "set LIBCACHESIM_BIN to the folder of cachesim and distUtil" };
    else if (!input()) yield { work, missing: NO_P3 };
    else yield ratio(work, ...measure(input()), [">=", times]);
  }
}
