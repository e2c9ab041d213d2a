import { type ByKind, timelineOf, unevictable } from "../../model/by-kind.js";
import type { MemoryTimeline } from "../../model/profile.js";
import { largestRise } from "../../results/size/rise.js";
import { maxOf } from "../../support/arrays.js";
import { PeakSeries } from "../../support/peak-series.js";
import { finalRise, growthRate } from "./growth.js";
import type { Sample } from "./sample.js";
import { UnseenPeaks } from "./unseen-peaks.js";

const NOTHING: ByKind = { anonymous: 0, shared: 0, kernel: 0, files: 0 };

/** What the samples so far come to. */
export class History {
  samples = 0;
  peak: { at: number; bytes: ByKind } = { at: 0, bytes: NOTHING };
  /** The most that was locked. */
  lockedBytes = 0;
  /** The latest sample that found any memory. */
  private last = { at: 0, level: 0 };
  private anonymousBytes = 0;
  private previous = { at: 0, level: 0 };
  /** Memory was rising when the service ended before a restart. */
  private cutShort: { bytesPerSecond: number; floorBytes: number } | undefined;
  private readonly unseen = new UnseenPeaks();
  private readonly series = new PeakSeries<ByKind>(unevictable);

  get floorBytes(): number {
    return unevictable(this.peak.bytes);
  }

  get unseenBytes(): number {
    return Math.max(0, Math.round(this.unseen.ceiling - this.floorBytes));
  }

  /** Returns whether it is a new peak. An estimate never is one: it can only raise the bound on what was not seen. */
  add(
    at: number,
    { bytes, isExact, ceiling, firmCeiling, faultedBytes, churnedBytes, endingBytes = 0, lockedBytes }: Sample,
    ended?: number,
  ): boolean {
    const level = unevictable(bytes);
    const isHigher = level > this.floorBytes;
    this.samples++;
    const { at: from, level: before } = this.previous;
    const after = level + endingBytes;
    this.unseen.add({ from, to: at, before, after, faultedBytes, churnedBytes, ceiling, firmCeiling, ended });
    this.previous = { at, level: after };
    this.anonymousBytes = bytes.anonymous;
    if (level > 0) this.last = this.previous;
    this.lockedBytes = Math.max(this.lockedBytes, lockedBytes);
    if (level > 0 && (isExact || !isHigher)) this.series.add(at, bytes);
    if (isExact && isHigher) this.peak = { at, bytes };
    return isExact && isHigher;
  }

  /** The service held nothing between these two times. `from` is that of `growthRate`. */
  addDowntime(endedAt: number, restartedAt: number, from: number): void {
    const bytesPerSecond = this.growthRate(from);
    this.cutShort = bytesPerSecond === undefined ? undefined : { bytesPerSecond, floorBytes: this.floorBytes };
    this.series.add(endedAt, NOTHING);
    this.series.holdUntil(restartedAt, NOTHING);
  }

  /** With no `end`, the processes have ended, and nothing says why. */
  growthRate(from: number, end?: number): number | undefined {
    const points = this.series.points.map(({ at, value }) => ({ at, bytes: unevictable(value) }));
    const rate =
      end === undefined
        ? (growthRate(points, from, this.last.at) ?? finalRise(points, this.last.at))
        : growthRate(points, from, end);
    // A restart hides a leak, until the service has been seen to level off above its earlier peak.
    const isUnsettled = this.floorBytes <= 1.01 * Number(this.cutShort?.floorBytes);
    return rate ?? (isUnsettled ? this.cutShort?.bytesPerSecond : undefined);
  }

  /** The most that anonymous memory has risen since then, and how much of that is gone again. */
  growthSince(from: number): { risen: number; freedAgain: number } {
    const timeline = timelineOf(
      this.series.points.filter(({ at }) => at >= from),
      "seconds",
      this.previous.at,
    );
    const risen = largestRise(timeline, Number.POSITIVE_INFINITY).bytes;
    return { risen, freedAgain: Math.min(risen, Math.max(0, maxOf(timeline.anonymousBytes) - this.anonymousBytes)) };
  }

  timeline(end: number): MemoryTimeline {
    // A program can end before it is first seen.
    const points = this.series.points.length > 0 ? this.series.points : [{ at: 0, value: this.peak.bytes }];
    return timelineOf(points, "seconds", end);
  }
}
