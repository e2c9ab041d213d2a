// Memory that is new has been used, even if it is freed before any reading of the working set.
import type { MemoryTimeline } from "../../model/profile.js";

/** The most that anonymous memory rose within this much time, from `since` on, and when that rise ended. */
export function largestRise(
  { at, anonymousBytes: bytes }: Pick<MemoryTimeline, "at" | "anonymousBytes">,
  within: number,
  since = 0,
): { at: number; bytes: number } {
  /** From `first` on: the points in reach that no later point is below, so the lowest comes first. */
  const lows: number[] = [];
  let [first, most] = [0, { at: 0, bytes: 0 }];
  for (const index of at.keys()) {
    if (at[index] < since) continue;
    while (lows.length > first && bytes[lows[lows.length - 1]] >= bytes[index]) lows.pop();
    lows.push(index);
    while (at[lows[first]] < at[index] - within) first++;
    const rise = bytes[index] - bytes[lows[first]];
    if (rise > most.bytes) most = { at: at[index], bytes: rise };
  }
  return most;
}
