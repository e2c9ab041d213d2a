// Memory that is new has been used, even if it is freed before any reading of the working set.
import type { MemoryTimeline } from "../../model/profile.js";

/** The most that anonymous memory rose within this much time. */
export function largestRise(
  { at, anonymousBytes: bytes }: Pick<MemoryTimeline, "at" | "anonymousBytes">,
  within: number,
): number {
  /** From `first` on: the points in reach that no later point is below, so the lowest comes first. */
  const lows: number[] = [];
  let [first, most] = [0, 0];
  for (const index of at.keys()) {
    while (lows.length > first && bytes[lows[lows.length - 1]] >= bytes[index]) lows.pop();
    lows.push(index);
    while (at[lows[first]] < at[index] - within) first++;
    most = Math.max(most, bytes[index] - bytes[lows[first]]);
  }
  return most;
}
