// The cache that a program needs for what it reads more than once. It survives without that, but slowly.
//
// Linux tells how much a process has read, but not from where. So the need is the least of two bounds: the reads that
// were no first pass through a file, and the size of the files that those reads can have come from.
import type { Reading } from "../readings.js";
import { IoTotals } from "./io-totals.js";
import { SeenFiles } from "./seen-files.js";

/** A service is taken to need what it reads within this time, as in the five-minute rule of Gray and Putzolu. */
const KEEP_SECONDS = 300;
/** Where no position shows a first pass, reads within these shares of the size are taken for one. */
const ONE_PASS = { least: 0.75, most: 1.25 };

const MUCH_BYTES = 64 * 2 ** 20;

/** In bytes, from the start of the watch until `at`. */
interface Totals {
  at: number;
  /** By all processes, and by those that were seen with a file open. The others may be reading only pipes. */
  byAll: number;
  byReaders: number;
  firstPass: number;
  fromDisk: number;
}

export class RereadFiles {
  readonly io: IoTotals;
  readonly files = new SeenFiles(KEEP_SECONDS);
  private now: Totals = { at: 0, byAll: 0, byReaders: 0, firstPass: 0, fromDisk: 0 };
  /** Two earlier totals. The first is from between a quarter and a half of the time so far, so it is after a start-up. */
  private earlier = [this.now, this.now];
  private mostCached = { inCgroup: 0, onMachine: 0 };

  constructor(private readonly isFromStart: boolean) {
    this.io = new IoTotals(isFromStart);
  }

  /** What came from a disk, other than in a first pass. */
  get diskBytesAgain(): number {
    return Math.max(0, this.now.fromDisk - this.now.firstPass);
  }

  /** `cgroupBytes` is the cache that is charged to the processes' own cgroup. */
  add(reading: Reading, cgroupBytes = 0): void {
    const { io, files, mostCached } = this;
    const isBaseline = !this.isFromStart && io.isEmpty;
    const readByPid = io.add(reading);
    const firstPass =
      this.now.firstPass +
      files.add(reading, isBaseline ? undefined : readByPid, io.total.written >= io.total.read / 4);
    let { byReaders } = this.now;
    for (const [pid, bytes] of readByPid) if (files.isReader(pid)) byReaders += bytes;
    this.now = { at: reading.at, byAll: io.total.read, byReaders, firstPass, fromDisk: io.total.fromDisk };
    if (reading.at >= 2 * this.earlier[1].at) this.earlier = [this.earlier[1], this.now];
    mostCached.inCgroup = Math.max(mostCached.inCgroup, cgroupBytes - firstPass);
    mostCached.onMachine = Math.max(mostCached.onMachine, reading.machineCachedBytes ?? 0);
  }

  /** `goesOn` says that the program would have gone on reading. */
  bytes(goesOn: boolean): number {
    const { files, mostCached, now } = this;
    const [from] = this.earlier;
    // To read back what it has written is no first pass.
    const writtenBytes = Math.min(files.mostWritableBytes, this.io.total.written);
    const hot = (by: "byAll" | "byReaders", size: number, hidesFirstPass: boolean): number => {
      const again = (totals: Totals): number =>
        totals[by] - Math.max(totals.firstPass, Math.min(totals.fromDisk, size));
      const passes = (now[by] - now.firstPass) / (size - writtenBytes);
      if (!goesOn && hidesFirstPass && passes >= ONE_PASS.least && passes <= ONE_PASS.most) return 0;
      const toCome = goesOn ? (again(now) - again(from)) * (KEEP_SECONDS / (now.at - from.at)) : 0;
      return Math.max(0, Math.min(size, Math.max(again(now), toCome || 0)));
    };
    const { folderBytes } = files;
    const named = Math.max(
      hot("byAll", files.mostRereadBytes, files.onlyPreads),
      // Most programs read only a few files of a folder, such as their libraries.
      goesOn || now.byReaders > folderBytes ? hot("byReaders", folderBytes, true) : 0,
    );
    return Math.round(
      Math.max(Math.min(named, mostCached.onMachine || named), hot("byReaders", mostCached.inCgroup, true)),
    );
  }

  /** What was read by processes with no file in sight, beyond what they can have passed to each other. */
  get unexplainedBytes(): number {
    const bytes = this.now.byAll - this.now.byReaders - this.io.total.written;
    return bytes > MUCH_BYTES ? bytes : 0;
  }

  /** It goes on reading files from so many folders that most were never seen. */
  get readsUnseenFiles(): boolean {
    const [from] = this.earlier;
    return (
      this.files.isScattered &&
      this.now.byReaders - from.byReaders > 2 * (this.now.firstPass - from.firstPass) + 2 ** 22
    );
  }
}
