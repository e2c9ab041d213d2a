// Shared memory keeps its pages as long as any process maps any of it. But a process's share counts only the pages that
// it has used itself. So a page is in nobody's share once its users have ended, as in a database's buffers.

import type { Proc, ProcessStat } from "../process/proc.js";
import type { Segment } from "../process/smaps.js";
import { sumOf } from "../support/arrays.js";
import type { MemoryFiles } from "./memory-files.js";

/** The shared memory that some processes have mapped for writing, apart from the files that are counted whole. */
export class SharedSegments {
  /** They hold at least this much. */
  leastBytes = 0;
  /** And at most this much. Linux tells the true figure only to root. */
  mostBytes = 0;
  private byId = new Map<string, Segment & { pid: number }>();
  private listings = new Map<number, { stat: ProcessStat; segments: Segment[] }>();
  /** The machine's shared memory that is known not to be theirs. */
  private readonly foreignBytes: number;

  constructor(
    private readonly proc: Proc,
    private readonly files: MemoryFiles,
    isFromStart: boolean,
  ) {
    this.foreignBytes = isFromStart ? proc.machineSharedBytes() : 0;
  }

  /** No segment can have gone since `follow`. */
  isCurrent(stats: readonly ProcessStat[]): boolean {
    return this.byId.size === 0 || (stats.length === this.listings.size && stats.every((stat) => this.listingOf(stat)));
  }

  /** Finds new segments, and takes off those that have gone. */
  follow(stats: readonly ProcessStat[]): void {
    this.listings = new Map(
      stats.map((stat) => [stat.pid, { stat, segments: this.listingOf(stat) ?? this.proc.segments(stat.pid) }]),
    );
    const before = this.byId;
    this.byId = new Map();
    for (const [pid, { segments }] of this.listings) {
      for (const segment of segments) {
        const size = Math.max(segment.size, (this.byId.get(segment.file) ?? before.get(segment.file))?.size ?? 0);
        if (!this.files.has(segment.file)) this.byId.set(segment.file, { ...segment, size, pid });
      }
    }
    const goneBytes = sumOf(before.values(), ({ file, size }) => (this.byId.has(file) ? 0 : size));
    this.leastBytes = Math.max(0, this.leastBytes - goneBytes);
    this.mostBytes = Math.min(this.mostBytes, this.size);
  }

  /** `shareBytes` is the shared memory in the shares of all the processes, which have just been read. */
  measure(shareBytes: number): void {
    const told = [...this.byId.values()].map((segment) => this.proc.segmentBytes(segment.pid, segment));
    const toldBytes = sumOf(told, (bytes) => bytes ?? 0);
    if (!told.includes(undefined)) {
      [this.leastBytes, this.mostBytes] = [toldBytes, toldBytes];
      return;
    }
    this.leastBytes = Math.max(toldBytes, Math.min(this.size, Math.max(this.leastBytes, shareBytes)));
    const onMachine = this.proc.machineSharedBytes() - this.foreignBytes - this.files.bytes;
    this.mostBytes = Math.max(this.leastBytes, Math.min(this.size, onMachine));
  }

  private get size(): number {
    return sumOf(this.byId.values(), ({ size }) => size);
  }

  /** The list of a process's mappings is read again only when their total size has changed. */
  private listingOf({ pid, startTime, virtualBytes }: ProcessStat): Segment[] | undefined {
    const known = this.listings.get(pid);
    return known?.stat.startTime === startTime && known.stat.virtualBytes === virtualBytes ? known.segments : undefined;
  }
}
