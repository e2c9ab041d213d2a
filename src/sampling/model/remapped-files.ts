// A mapped file can be in use all over, though few of its pages are mapped at any moment. That is so if short-lived
// children read it, or if the program drops pages with MADV_DONTNEED. The dropped pages stay in the cache.
import type { Mapping } from "../../process/smaps.js";
import { sumOf } from "../../support/arrays.js";
import { leastDistinct } from "./distinct-pages.js";
import { cachedBytesIn } from "./pss.js";

/** Linux maps this much of a cached file with one fault. */
const FAULT_AROUND_BYTES = 2 ** 16;

/** One range of a file. */
interface Range {
  coveredBytes: number;
  /** What was mapped: at the latest reading, at the most, and in all. */
  now: number;
  most: number;
  gained: number;
}

export class RemappedFiles {
  private readonly ranges = new Map<string, Range>();
  private faults = 0;

  /** What may be read again, beyond the most that was mapped. Any part of such a range may be hot, so all of it counts. */
  get bytes(): number {
    const remapped = [...this.ranges.values()].filter(({ gained, most }) => gained > 1.5 * most);
    const [covered, mapped] = [sumOf(remapped, (each) => each.coveredBytes), sumOf(remapped, (each) => each.most)];
    // A single pass needs no cache, and too few faults rule out a second.
    const again = Math.min(covered, this.faults * FAULT_AROUND_BYTES - covered);
    return Math.max(0, Math.round(again - mapped));
  }

  addFaults(count: number): void {
    this.faults += count;
  }

  /** Each list has one range, in all the processes that map it. */
  addMappings(lists: Mapping[][]): void {
    const levels = new Map<string, number>();
    for (const same of lists) {
      const { key } = same[0];
      const coveredBytes = Math.max(
        this.ranges.get(key)?.coveredBytes ?? 0,
        ...same.map((each) => each.coveredBytes ?? 0),
      );
      if (coveredBytes === 0) continue;
      this.ranges.set(key, { now: 0, most: 0, gained: 0, ...this.ranges.get(key), coveredBytes });
      levels.set(key, leastDistinct(same, cachedBytesIn));
    }
    for (const [key, range] of this.ranges) {
      const level = levels.get(key) ?? 0;
      range.gained += Math.max(0, level - range.now);
      range.most = Math.max(range.most, level);
      range.now = level;
    }
  }
}
