import { expect, test } from "vitest";
import { pagecurve, ratio } from "../bench/measure.js";
import { judge } from "../bench/verdicts.js";

const missedIn = (...rows) => judge(rows, () => {});

function timed(seconds, releaseSeconds) {
  const releases = Object.entries(releaseSeconds).map(([commit, each]) => [commit, { seconds: each }]);
  return { seconds, command: pagecurve("/traces/a.lackey"), releases: Object.fromEntries(releases) };
}

test("a row that misses its target is reported, and one that has none or was not run is not", () => {
  const missed = missedIn(
    { work: "slow", value: 3.1, target: ["<=", 3] },
    { work: "fast", value: 3, target: ["<=", 3] },
    { work: "no number", value: Number.NaN, target: [">=", 2] },
    { work: "no target", value: 9 },
    { work: "not run", missing: "an input" },
  );
  expect(missed).toEqual(["slow", "no number"]);
});

test("a run that is over 10% slower than the faster release misses, once, though its own row is met", () => {
  const run = timed(1.15, { old: 1, newer: 2 });
  const rows = [ratio("a", run, { seconds: 1 }, ["<=", 3]), ratio("b", { seconds: 9 }, run, [">=", 2])];
  expect(missedIn(...rows)).toEqual(["a.lackey, over old"]);
  expect(missedIn(ratio("a", timed(1.05, { old: 1, newer: 2 }), { seconds: 1 }))).toEqual([]);
});
