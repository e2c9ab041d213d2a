import assert from "node:assert/strict";
import { compiled, longPrograms, sqlite } from "../inputs.js";
import { pagecurve, peak, ratio, run, runWithPeak } from "../measure.js";
import { race, raceOnce } from "../race.js";

const valgrind = (tool, program, ...options) => ["valgrind", "-q", `--tool=${tool}`, ...options, ...program];
const resultOf = ({ stdout }) => JSON.parse(stdout).results[0];

/** The largest error of each estimated curve, at the sizes of the ladder, against a full trace. */
function* errors(name, reduced, program) {
  const sizes = reduced.curves.find(({ estimate }) => estimate).frames;
  const options = ["--json", "--no-working-set", "--policy", "clock,fifo", "--frames", sizes.join()];
  const full = resultOf(run(pagecurve("run", ...options, "--", ...program)));
  for (const { policy, faults } of full.curves) {
    const estimates = reduced.curves.find((curve) => curve.policy === policy).faults;
    const percents = faults.map((exact, index) => 100 * Math.abs(estimates[index] / exact - 1));
    const worst = `at ${sizes[percents.indexOf(Math.max(...percents))]} of ${full.pages} pages`;
    const detail = `${worst}; mean ${(percents.reduce((sum, each) => sum + each) / percents.length).toFixed(2)}% over ${sizes.length} sizes`;
    yield {
      work: `${name}: largest error of ${policy}`,
      value: Math.max(...percents),
      unit: "%",
      target: ["<", 3],
      detail,
    };
  }
}

/** `run --reduce`, against Valgrind with no tool. */
export function* reduce() {
  // This builds the recorders.
  raceOnce(pagecurve("run", "--", "true"));
  for (const [name, program] of Object.entries(longPrograms())) {
    const cachegrind = valgrind("cachegrind", program, "--cache-sim=yes", "--cachegrind-out-file=/dev/null");
    const commands = [pagecurve("run", "--reduce", "--json", "--", ...program), valgrind("none", program), cachegrind];
    const [ours, none, cache] = race(commands, 3);
    const result = resultOf(ours);
    assert.ok(result.references > 1e9, `${name} makes over a billion references`);
    const row = ratio(`${name}: run --reduce, over --tool=none`, ours, none, ["<=", 2.5]);
    const kept = `${(result.collapsedReferences / 1e6).toFixed(1)} M of ${(result.references / 1e9).toFixed(2)} G kept`;
    yield { ...row, detail: `${row.detail}; ${kept}` };
    yield ratio(`${name}: run --reduce, over cachegrind`, ours, cache, ["<", 1]);
    yield* errors(name, result, program);
  }

  const scatter = [compiled("programs/stress.c"), "scatter", "3000000"];
  const times = race([pagecurve("run", "--reduce", "--", ...scatter), pagecurve("run", "--", ...scatter)], 3);
  yield ratio("A million pages at random: with --reduce, over without", ...times, ["<=", 1]);

  const long = raceOnce(pagecurve("run", "--reduce", "--json", "--", ...sqlite(1_000_000)), runWithPeak);
  const { references } = resultOf(long);
  assert.ok(references > 20e9, "the long run has over 20 billion references");
  yield peak(
    "A long sqlite3 run: our peak memory",
    long,
    300,
    `${(references / 1e9).toFixed(1)} G references in ${long.seconds.toFixed(0)} s`,
  );
}
