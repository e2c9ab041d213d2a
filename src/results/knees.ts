import type { Curve, Knee } from "../model/result.js";
import { faultRatio } from "./curves.js";

/** A size is compared with memories this many times smaller and larger. */
const REACH = 1.25;
/** Faults must fall this many times more steeply before a knee than after it. */
const MIN_BEND = 1.3;
/** Knees closer in size than this ratio are the same knee. */
const MIN_SPACING = 1.5;
const MAX_KNEES = 3;

/** The sharpest bends of an all-sizes curve on log-log axes, smallest size first. */
export function findKnees({ frames, faults }: Curve, pageSize: number): Knee[] {
  // Skip tiny sizes. Every real program has a useless knee at two frames: one for code and one for data.
  const smallest = Math.min(16, frames[frames.length - 1] / 32);
  const candidates: { index: number; before: number; bend: number }[] = [];
  // `before` and `after` are the steps that hold the smaller and the larger size.
  for (let index = 1, before = -1, after = 0; index < frames.length; index++) {
    while (frames[before + 1] <= Math.floor(frames[index] / REACH)) before++;
    while (after + 1 < frames.length && frames[after + 1] <= Math.ceil(frames[index] * REACH)) after++;
    if (before < 0 || frames[index] < smallest) continue;
    const bend = faultRatio(faults[before], faults[index]) / faultRatio(faults[index], faults[after]);
    if (bend >= MIN_BEND) candidates.push({ index, before, bend });
  }

  const knees: Knee[] = [];
  for (const { index, before } of candidates.sort((a, b) => b.bend - a.bend)) {
    const size = frames[index];
    if (knees.some((knee) => Math.max(knee.frames / size, size / knee.frames) < MIN_SPACING)) continue;
    knees.push({ frames: size, bytes: size * pageSize, faults: faults[index], faultsBefore: faults[before] });
    if (knees.length === MAX_KNEES) break;
  }
  return knees.sort((a, b) => a.frames - b.frames);
}
