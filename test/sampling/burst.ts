// The readings of a job that fills its memory in half a second, and then uses a tenth of it.
import { profileJson } from "../../src/results/size/json.js";
import { MIB, mappingOf, processOf, replay, times } from "./replay.js";

export const END = { isOver: true };
export const NATIVE = { method: "native", windows: undefined };

/** At `at` it holds `mib`. `used` is what it has used within `seconds`, in a round of `roundSeconds`. */
export function readingOf(at, mib, used, seconds, roundSeconds) {
  const stat = { faults: 140 * 256 };
  if (used === undefined) return { at, processes: [processOf(2, mib, { stat })] };
  const processes = [processOf(2, mib, { stat, mappings: [mappingOf(mib, { referenced: used * MIB })] })];
  return { at, processes, hasMappings: true, window: { seconds, roundSeconds } };
}

/**
 * It holds 150 MiB at 0.512 s, for a moment, and 140 MiB after that. The first two rounds are too short for the window of
 * 1 s. After them it uses 10, 12 and 14 MiB within 0.1, 0.3 and 1 s.
 */
export function burstResult() {
  const start = [
    readingOf(0.1, 20, 20, 0.1, 0.3),
    readingOf(0.3, 60, 50, 0.3, 0.3),
    readingOf(0.4, 90, 30, 0.1, 0.3),
    ...times(11, (step) => readingOf(0.5 + step / 1000, 140)),
    readingOf(0.512, 150),
    ...times(11, (step) => readingOf(0.53 + step / 1000, 140)),
    readingOf(0.6, 140, 90, 0.3, 0.3),
  ];
  const rounds = times(8, (round) => [
    readingOf(round + 0.7, 140, 10, 0.1, 1),
    readingOf(round + 0.9, 140, 12, 0.3, 1),
    readingOf(round + 1.6, 140, 14, 1, 1),
  ]);
  return profileJson(replay([...start, ...rounds.flat(), { ...END, at: 8.7 }], NATIVE));
}
