import { firstIndex } from "../../support/arrays.js";

/**
 * The times between references to the same page, tallied between window lengths. They give Denning's curves exactly:
 * a reference faults if its gap is over the window, and keeps its page in the set for the shorter of the two.
 */
export class GapTally {
  private readonly counts: Float64Array;
  private readonly sums: Float64Array;
  /** By the number of leading zeros in a gap: the first bucket that can hold it. */
  private readonly firstBucket: Int32Array;
  private readonly bounds: Float64Array;

  /** `windows` rise. Bucket i holds the gaps over window i - 1 and up to window i. */
  constructor(windows: readonly number[]) {
    this.bounds = Float64Array.from([...windows, Number.POSITIVE_INFINITY]);
    this.counts = new Float64Array(this.bounds.length);
    this.sums = new Float64Array(this.bounds.length);
    this.firstBucket = new Int32Array(32).map((_, zeros) =>
      firstIndex(windows.length, (index) => windows[index] >= 2 ** (31 - zeros)),
    );
  }

  get total(): number {
    return this.counts.reduce((sum, count) => sum + count);
  }

  /** Several gaps must all belong in the bucket of `gap`. */
  add(gap: number, count = 1, sum = gap * count): void {
    let bucket = this.firstBucket[gap < 2 ** 31 ? Math.clz32(gap) : 0];
    while (this.bounds[bucket] < gap) bucket++;
    this.counts[bucket] += count;
    this.sums[bucket] += sum;
  }

  /** How many gaps are over window `index`. */
  over(index: number): number {
    return this.counts.subarray(index + 1).reduce((sum, count) => sum + count, 0);
  }

  /** The sum of the gaps, each cut to window `index`. */
  cutSum(index: number): number {
    return this.sums.subarray(0, index + 1).reduce((sum, part) => sum + part, this.over(index) * this.bounds[index]);
  }
}
