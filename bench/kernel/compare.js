// The rows that hold the answers of `size` against a kernel's floor, and against a run at the advised limit.
import { mebibytes } from "../services/rows.js";
import { answersFor } from "./answers.js";
import { kernelFloor, tryLimits } from "./limits.js";

/** Where the search for the kernel's floor starts if we have no answer. */
const USUAL_FLOOR = 32 * 2 ** 20;

function compare(program, place, system) {
  const answers = answersFor(program, place);
  const given = answers.filter(({ failure }) => !failure);
  const linux = kernelFloor(system, program, given.at(-1)?.floorBytes ?? USUAL_FLOOR);
  const limits = given.map(({ limitBytes }) => limitBytes);
  const trials = tryLimits(system, program, limits);
  return answers.map((ours) => ({
    name: `${program.name}, ${ours.method}`,
    ours,
    linux,
    trial: trials[given.indexOf(ours)],
  }));
}

function floorRow({ name, ours, linux: { floorBytes, belowFloor, unlimited }, trial }) {
  const work = `${name}: our floor over the kernel's`;
  const kernel = [
    `MiB: kernel ${mebibytes(floorBytes)} (${belowFloor} below),`,
    `peak RSS ${mebibytes(unlimited.rssBytes)}, memory.peak ${mebibytes(unlimited.peakBytes)};`,
  ].join(" ");
  if (ours.failure) return { work, missing: `${kernel} no answer: ${ours.failure}` };
  const unseen = ours.unseenBytes === undefined ? "" : ` (unseen ${mebibytes(ours.unseenBytes)})`;
  const detail = [
    `${kernel} floor ${mebibytes(ours.floorBytes)}${unseen}, limit ${mebibytes(ours.limitBytes)};`,
    `at the limit: ${trial.end}, ${trial.fileRefaults} re-faults, ${trial.timeRatio.toFixed(1)}x the time`,
  ].join(" ");
  return { work, value: ours.floorBytes / floorBytes, target: ["1 ±", 0.05], detail };
}

function countRow(work, names, all) {
  return { work, value: names.length, unit: "", target: ["<=", 0], detail: [`of ${all.length}`, ...names].join("; ") };
}

/** `size` runs in `place`, as in answers.js. The limits are set in `system`, as in limits.js. */
export function* comparisonRows(programs, place, system) {
  const results = [];
  for (const program of programs) {
    const pair = compare(program, place, system);
    results.push(...pair);
    yield* pair.map(floorRow);
  }
  const unanswered = results.filter(({ trial }) => !trial).map(({ name }) => name);
  yield countRow("Runs of size that gave no answer", unanswered, results);
  const tried = results.filter(({ trial }) => trial);
  const lost = tried.filter(({ trial }) => trial.end !== "finished").map(({ name, trial }) => `${name}, ${trial.end}`);
  yield countRow("Runs killed, or unfinished, at the advised limit", lost, tried);
}
