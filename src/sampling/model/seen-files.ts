// What the looks at the processes' open files show. A file whose position only moves forward is being read once.
import { dirname } from "node:path";
import type { ReadFile } from "../../process/open-files.js";
import { sumOf } from "../../support/arrays.js";
import type { Reading } from "../readings.js";

/** The counter and the positions are read at different moments, so they can disagree by this much. */
const RACE_BYTES = 2 ** 20;
/** Files that were seen once, in so many folders that were not measured, stand for many that were never seen. */
const SCATTERED = { folders: 5, share: 0.1 };
/** One such file is enough, if it was seen after a start-up and no large file explains the reads. */
const [START_SECONDS, LARGE_BYTES] = [0.5, 2 ** 20];
const MAX_FILES = 20_000;

interface SeenFile extends ReadFile {
  /** The furthest position so far, what its process has read since it was there, and in how many looks. */
  reached: number;
  readSince: number;
  stillLooks: number;
  isReread: boolean;
  seenAt: number;
}

export class SeenFiles {
  /** The largest that the files which are read again came to at one time. */
  mostRereadBytes = 0;
  /** The same for those of them that are open for writing too. */
  mostWritableBytes = 0;
  private readonly files = new Map<string, SeenFile>();
  /** For each process that was seen with a file open: its files at the last look. */
  private open = new Map<number, Set<string>>();
  private childFaults = new Map<number, number>();
  private readonly folders = new Map<string, number>();

  /** A file that has been closed for `keepSeconds` is forgotten. */
  constructor(private readonly keepSeconds: number) {}

  /** Of many files that are each open briefly, few are seen. Their folders stand for the rest. */
  get folderBytes(): number {
    return this.isScattered ? 0 : sumOf(this.folders.values(), Number);
  }

  /** The share of files that were seen only once estimates the share that was never seen (Good and Turing). */
  get isScattered(): boolean {
    const brief = [...this.files.values()].filter(({ id }) => !this.isOpen(id));
    const lone = brief.filter(({ isReread, folder }) => !isReread && !this.folders.has(folder));
    const isMany =
      new Set(lone.map(({ folder }) => folder)).size >= SCATTERED.folders ||
      (lone.some(({ seenAt }) => seenAt > START_SECONDS) && this.mostRereadBytes < LARGE_BYTES);
    return isMany && lone.length >= SCATTERED.share * brief.length;
  }

  get onlyPreads(): boolean {
    return [...this.files.values()].every(({ isReread, reached }) => !isReread || reached === 0);
  }

  /** The files, and the folders that stand for more. */
  get paths(): string[] {
    const files = [...this.files.values()];
    // Files from many folders, as in a tree of hashed names, stand for all that lies below their parents.
    const parents = this.isScattered
      ? files.map(({ folder }) => dirname(folder)).filter((path) => !/^\/(usr|lib|etc|$)/.test(path))
      : [];
    return [...files.map(({ name }) => name), ...this.folders.keys(), ...parents];
  }

  isReader(pid: number): boolean {
    return this.open.has(pid);
  }

  /** Returns how much was read in a first pass. `readByPid` is absent at the first look at a service. */
  add({ at, processes }: Reading, readByPid: Map<number, number> | undefined, writesMuch: boolean): number {
    const before = this.open;
    this.open = new Map();
    let firstPass = 0;
    for (const { stat, readFiles, readsPipe } of processes) {
      const wasOpen = before.get(stat.pid);
      if (wasOpen || readFiles?.length) this.open.set(stat.pid, new Set(readFiles?.map(({ id }) => id) ?? wasOpen));
      const bytes = readByPid?.get(stat.pid);
      // What came through a pipe from the others, or was read by its children, says nothing about its own files.
      const isOwn =
        !(readsPipe && writesMuch) && stat.childFaults === (this.childFaults.get(stat.pid) ?? stat.childFaults);
      for (const file of readFiles ?? []) firstPass += this.see(file, at, bytes, isOwn, !!wasOpen?.has(file.id));
    }
    if (readByPid?.size !== 0) this.childFaults = new Map(processes.map(({ stat }) => [stat.pid, stat.childFaults]));
    if (processes.some(({ readFiles }) => readFiles?.length)) this.count(at);
    return firstPass;
  }

  private see(now: ReadFile, at: number, readBytes: number | undefined, isOwn: boolean, wasOpen: boolean): number {
    const known = this.files.get(now.id);
    if (now.folderBytes) this.folders.set(now.folder, now.folderBytes);
    if (known?.seenAt === at || (!known && this.files.size >= MAX_FILES)) return 0;
    const { reached = 0, isReread = false } = known ?? {};
    const advance = now.position - reached;
    const isStill = !!known && advance <= 0;
    const readSince = isStill ? known.readSince + ((isOwn && readBytes) || 0) : 0;
    const stillLooks = isStill ? known.stillLooks + 1 : 0;
    const isDone = !now.isWritable && now.position >= now.size;
    // One look can find a file still, because its position was read long after the counter.
    const isUsed = readSince > RACE_BYTES && !isDone && (stillLooks > 1 || reached === 0);
    const isAgain = isStill && (!wasOpen || advance < 0 || isUsed);
    this.files.set(now.id, {
      ...now,
      reached: reached + Math.max(0, advance),
      readSince,
      stillLooks,
      isReread: isReread || isAgain,
      seenAt: at,
    });
    // A longer step was a seek.
    return readBytes !== undefined && advance <= 2 * readBytes + RACE_BYTES ? Math.max(0, advance) : 0;
  }

  private count(at: number): void {
    let [bytes, writableBytes] = [0, 0];
    for (const { id, size, isReread, isWritable, isDeleted, seenAt } of this.files.values()) {
      if (seenAt < at && (isDeleted || at - seenAt > this.keepSeconds) && !this.isOpen(id)) {
        this.files.delete(id);
      } else if (isReread) {
        bytes += size;
        if (isWritable) writableBytes += size;
      }
    }
    this.mostRereadBytes = Math.max(this.mostRereadBytes, bytes);
    this.mostWritableBytes = Math.max(this.mostWritableBytes, writableBytes);
  }

  private isOpen(id: string): boolean {
    for (const ids of this.open.values()) if (ids.has(id)) return true;
    return false;
  }
}
