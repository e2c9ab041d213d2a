// Counts gaps between references, without a search for each one's place among the windows. The windows of the curves
// are at least a factor of two apart, so at most one lies between two powers of two. That window cuts the range in two,
// and each part is a *class*.
import { GAP_CLASSES } from "../constants";

/** By power of two: the first window from there up. */
export const CLASS_BOUNDS = memory.data(8 * (GAP_CLASSES / 2), 8);
/** At 2 * class + set: the number of gaps, and their sum. */
export const GAP_TALLIES = memory.data(16 * 2 * GAP_CLASSES, 16);

/** `gap` is a whole number from 1 to 2^53. */
export function countGap(gap: f64, set: i32): void {
  const power = i32(reinterpret<u64>(gap) >> 52) - 1023;
  const gapClass = 2 * power + i32(gap > load<f64>(8 * power, CLASS_BOUNDS));
  const at = 16 * (2 * gapClass + set);
  v128.store(at, f64x2.add(v128.load(at, GAP_TALLIES), f64x2.replace_lane(f64x2.splat(1), 1, gap)), GAP_TALLIES);
}
