// Runs a program under real limits, in a guest whose only other process is driver/. A `system` is the
// `architecture`, `packages` and `data` of that guest.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ARCHITECTURES } from "../../guest/architectures.js";
import { Machine } from "../../guest/machine.js";
import { systemWith } from "../../guest/system.js";
import { cached } from "../cache.js";
import { here, run } from "../measure.js";
import { PATH } from "./needs.js";
import { sourceFiles } from "./programs.js";

const DRIVER = readdirSync(here("kernel/driver")).map((name) => here(`kernel/driver/${name}`));
/** The driver ends each run that is late, so this is only for a guest that hangs. */
const ANSWER_SECONDS = 2 * 3600;

function addDriver(tree, { architecture }) {
  const sources = DRIVER.filter((file) => file.endsWith(".c"));
  run([ARCHITECTURES[architecture].compiler, "-static", "-O1", "-Wall", "-o", join(tree, "driver"), ...sources]);
}

/** The run of a program with no limit, and then an answer to each of driver/init.c's questions. */
function ask(system, { command, reset }, questions) {
  const machine = new Machine({ ...system, init: "/driver", addFiles: (tree) => addDriver(tree, system) });
  try {
    machine.writeLine([command, reset, `PATH=${PATH}`, ...questions].join("\n"));
    return Array.from({ length: 1 + questions.length }, () => JSON.parse(machine.readLine(ANSWER_SECONDS)));
  } finally {
    machine.stop();
  }
}

const digest = (paths) =>
  createHash("sha256")
    .update(JSON.stringify(paths.map((path) => [path, statSync(path).mtimeMs])))
    .digest("hex")
    .slice(0, 12);

/** The smallest limit at which the program finishes. It takes many runs, so it is kept until the guest or a program changes. */
export function kernelFloor(system, program, guessBytes) {
  const disk = systemWith(system.packages, system.architecture);
  const name = `floor-${program.name}-${digest([disk, ...DRIVER, ...sourceFiles()])}.json`;
  const path = cached(name, (part) => {
    const [unlimited, floor] = ask(system, program, [`floor ${Math.round(guessBytes)}`]);
    writeFileSync(part, JSON.stringify({ ...floor, unlimited }));
  });
  return JSON.parse(readFileSync(path, "utf8"));
}

/** A run under each limit, with its time over that of a run with none. */
export function tryLimits(system, program, limits) {
  const questions = limits.map((bytes) => `limit ${bytes}`);
  const [unlimited, ...trials] = ask(system, program, questions);
  return trials.map((trial) => ({ ...trial, timeRatio: trial.seconds / unlimited.seconds }));
}
