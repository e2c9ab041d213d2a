// A mapped file can be in use all over, though few of its pages are mapped at any moment. That is so if short-lived
// forks read it, or if the program drops pages with MADV_DONTNEED. The dropped pages stay in the cache.
//
// Each family is followed apart. A program that is started many times, as Java may be, uses the same pages each time.
import { LARGE_MAPPING_BYTES } from "../../process/smaps.js";
import { groupBy, sumOf } from "../../support/arrays.js";
import { familiesOf, type ProcessReading, type Reading } from "../readings.js";
import { leastDistinct } from "./distinct-pages.js";
import { cachedBytesIn } from "./pss.js";

/** Linux maps this much of a cached file with one fault. */
const FAULT_AROUND_BYTES = 2 ** 16;
/** A range has lost pages if this many times its most were mapped in all. */
const TURNOVER = 1.5;

/** One range of a file. */
interface Range {
  coveredBytes: number;
  /** What was mapped: at the latest reading, at the most, and in all. */
  now: number;
  most: number;
  gained: number;
  /** The pids that had any of it mapped at the latest reading. */
  holders: number[];
}

export class RemappedFiles {
  private families = new Map<ProcessReading["stat"]["stackStart"], Family>();
  /** By a mapping's key. */
  private readonly remapped = new Map<string, Range>();
  private faults = 0;

  /** What may be read again, beyond the most that was mapped. Any part of such a range may be hot, so all of it counts. */
  get bytes(): number {
    const covered = sumOf(this.remapped.values(), ({ coveredBytes }) => coveredBytes);
    // A single pass needs no cache, and too few faults rule out a second.
    const again = Math.min(covered, this.faults * FAULT_AROUND_BYTES - covered);
    return Math.max(0, Math.round(again - sumOf(this.remapped.values(), ({ most }) => most)));
  }

  add({ processes, hasMappings }: Reading, faults: number): void {
    const before = this.families;
    this.families = new Map();
    this.faults += faults;
    for (const members of familiesOf(processes)) {
      const { stackStart } = members[0].stat;
      const family = before.get(stackStart) ?? new Family();
      this.families.set(stackStart, family);
      if (hasMappings) family.followRanges(members);
      family.followForks(members);
      for (const [key, range] of family.ranges)
        if (range.most >= LARGE_MAPPING_BYTES && range.gained > TURNOVER * range.most) this.remapped.set(key, range);
    }
  }
}

class Family {
  readonly ranges = new Map<string, Range>();
  /** By pid: the pages of files that a fork has beyond its parent's, or 0 once its mappings have shown them. */
  private unreadBytes = new Map<number, number>();

  followRanges(members: ProcessReading[]): void {
    const large = members.flatMap(({ stat: { pid }, mappings = [] }) =>
      mappings.flatMap((each) => (each.coveredBytes ? { ...each, coveredBytes: each.coveredBytes, pid } : [])),
    );
    const byKey = new Map(groupBy(large, ({ key }) => key).map((same) => [same[0].key, same]));
    for (const key of new Set([...this.ranges.keys(), ...byKey.keys()])) {
      const same = byKey.get(key) ?? [];
      const range = this.ranges.get(key) ?? { coveredBytes: 0, now: 0, most: 0, gained: 0, holders: [] };
      const [now, holders] = [leastDistinct(same, cachedBytesIn), same.filter(cachedBytesIn).map(({ pid }) => pid)];
      // Other processes have had to map their pages anew.
      const kept = holders.some((pid) => range.holders.includes(pid)) ? range.now : 0;
      this.ranges.set(key, {
        coveredBytes: Math.max(range.coveredBytes, ...same.map(({ coveredBytes }) => coveredBytes)),
        now,
        most: Math.max(range.most, now),
        gained: range.gained + Math.max(0, now - kept),
        holders,
      });
    }
  }

  /** A fork that ends before its mappings are read stands for many more that no sample saw, in any of the ranges. */
  followForks(members: ProcessReading[]): void {
    const before = this.unreadBytes;
    const fileBytes = new Map(members.map(({ stat, status }) => [stat.pid, status.fileBytes]));
    this.unreadBytes = new Map();
    for (const { stat, status, mappings = [] } of members) {
      const extra = Number(status.fileBytes) - Number(fileBytes.get(stat.parent));
      if (before.get(stat.pid) === 0 || sumOf(mappings, cachedBytesIn) >= LARGE_MAPPING_BYTES)
        this.unreadBytes.set(stat.pid, 0);
      else if (extra >= LARGE_MAPPING_BYTES) this.unreadBytes.set(stat.pid, extra);
    }
    for (const [pid, bytes] of before) {
      if (bytes === 0 || fileBytes.has(pid)) continue;
      for (const range of this.ranges.values()) {
        range.most = Math.max(range.most, Math.min(bytes, range.coveredBytes));
        range.gained = Number.POSITIVE_INFINITY;
      }
    }
  }
}
