// The memory of a set of processes, from readings of /proc.
import type { ByKind } from "../../model/by-kind.js";
import type { MemoryFile } from "../../process/open-files.js";
import { sumOf } from "../../support/arrays.js";
import { familiesOf, isSameProgram, type Reading, type Setup } from "../readings.js";
import { EndedFaults } from "./ended-faults.js";
import { mappedBytes } from "./mapped-files.js";
import { ProcessMemory } from "./process-memory.js";
import { pssOf } from "./pss.js";
import { addUnlistedForks, removeDoubleCounts } from "./pss-sums.js";
import { HUGE_PAGE, type Sample } from "./sample.js";
import { SharedSegments } from "./shared-segments.js";

export class ProcessMeter {
  files: MemoryFile[] = [];
  /** One fault can give a huge page. Linux counts such faults only for the whole machine, so they are used only if need be. */
  getsHugePages: boolean;
  /** The huge pages that the whole machine gave out between the last two readings. */
  hugeBytes = 0;
  /** A process ended between the last two readings. */
  someEnded = false;
  private byPid = new Map<number, ProcessMemory>();
  private readonly segments = new SharedSegments();
  private readonly ended: EndedFaults;
  private hugeFaults: number | undefined;
  /** The machine's shared memory that was there before a program that we started. */
  private foreignBytes: number | undefined;
  /** The Pss of ended processes, which the others have taken over but which has not been read there yet. */
  private movedBytes = 0;
  private lastCeiling = 0;
  private endingBytes = 0;

  constructor(private readonly setup: Setup) {
    this.ended = new EndedFaults(setup);
    this.getsHugePages = setup.alwaysHuge;
  }

  get processes(): ProcessMemory[] {
    return [...this.byPid.values()];
  }

  /** The shared memory that is known to be there, but is in no process's Pss. */
  get unmappedBytes(): number {
    return Math.max(0, this.segments.leastBytes - this.sharedPss);
  }

  /** Reserved huge pages, where they count against a limit. A family is taken to share them. */
  get hugetlbBytes(): number {
    if (!this.setup.chargesHugetlb) return 0;
    return sumOf(familiesOf(this.processes), (family) => Math.max(...family.map(({ status }) => status.hugetlb ?? 0)));
  }

  /** They hold at least this much anonymous memory, even where their Pss is out of date. */
  get leastAnonymousBytes(): number {
    return sumOf(familiesOf(this.processes), (family) =>
      family.every(({ isCurrent }) => isCurrent)
        ? sumOf(family, ({ held }) => held.anonymous)
        : Math.max(...family.map(({ status: { anonymous = 0 }, held }) => anonymous - held.lazyFree)),
    );
  }

  private get sharedPss(): number {
    return sumOf(this.byPid.values(), ({ held }) => held.shared);
  }

  readonly isCountedWhole = (file?: string): boolean => this.files.some(({ id }) => id === file);

  add(reading: Reading): Sample {
    const { pageSize, method } = this.setup;
    const { faults, execFaults, growth, churnedBytes } = this.follow(reading);
    const { processes, segments } = this;
    const firmCeiling = this.lastCeiling + growth;
    const start = this.lastCeiling + this.endingBytes;
    const ceiling = this.ended.ceiling(reading, start, growth, this.hugeBytes) + execFaults * pageSize;
    this.endingBytes = sumOf(
      reading.partlyRead ?? [],
      ({ stat, status }) => Math.min(stat.faults * pageSize, status.anonymous ?? 0) + (status.pageTables ?? 0),
    );

    this.takeFiles(reading);
    for (const each of processes) if (each.isPlain) each.takeStatus();
    this.takePss(reading);
    const fileBytes = sumOf(this.files, ({ bytes }) => bytes);
    const sharersAreCurrent = processes.every(({ isCurrent, held }) => isCurrent || held.shared === 0);
    this.foreignBytes ??= method === "native" ? reading.machineSharedBytes : 0;
    segments.add(reading, sharersAreCurrent ? this.sharedPss : 0, (this.foreignBytes ?? 0) + fileBytes);

    const { hugetlbBytes } = this;
    const bytes: ByKind = {
      anonymous: sumOf(processes, (each) => each.estimatedAnonymous) + hugetlbBytes,
      shared: this.sharedPss + this.unmappedBytes + fileBytes,
      kernel: sumOf(processes, (each) => each.kernelBytes),
      files: mappedBytes(reading.processes),
    };
    const held = sumOf(processes, ({ held }) => held.anonymous) + Math.max(this.sharedPss, segments.mostBytes);
    this.lastCeiling = held + hugetlbBytes + this.movedBytes + fileBytes + bytes.kernel;
    return {
      bytes,
      isExact: processes.every(({ isCurrent }) => isCurrent),
      ceiling: Math.max(ceiling, this.lastCeiling),
      firmCeiling: Math.max(firmCeiling, this.lastCeiling),
      lockedBytes: sumOf(processes, ({ held }) => held.locked) + hugetlbBytes,
      churnedBytes,
      endingBytes: this.endingBytes,
      faultedBytes: (faults + this.ended.latest) * pageSize + this.hugeBytes,
    };
  }

  /** Takes in the counters. Returns the faults since the last time, and how much the processes that were seen can have grown. */
  private follow(reading: Reading): { faults: number; execFaults: number; growth: number; churnedBytes: number } {
    const { pageSize } = this.setup;
    const before = this.byPid;
    const hugeFaults = reading.events?.hugeFaults ?? this.hugeFaults;
    this.hugeBytes = this.getsHugePages ? HUGE_PAGE * (Number(hugeFaults) - Number(this.hugeFaults) || 0) : 0;
    this.hugeFaults = hugeFaults;
    this.byPid = new Map();
    const [started, succeeded] = [new Set<ProcessMemory>(), new Map<ProcessMemory, number>()];
    let [faults, execFaults, growth] = [0, 0, 0];
    for (const now of reading.processes) {
      const { pid, startTime } = now.stat;
      let each = before.get(pid);
      if (each?.stat.startTime !== startTime) {
        each = new ProcessMemory(now);
        started.add(each);
      } else if (!isSameProgram(each.stat, now.stat)) {
        const [grown, own] = [each.growthBound(pageSize), this.leave(each, before)];
        const oldFaults = each.noteExec(now, pageSize);
        growth += grown;
        execFaults += oldFaults;
        succeeded.set(each, own + grown);
      }
      const newFaults = now.stat.faults - each.stat.faults;
      const grown = Number(now.status.anonymous) - Number(each.status.anonymous);
      this.getsHugePages ||= grown >= newFaults * pageSize + 0.75 * HUGE_PAGE;
      faults += newFaults;
      each.update(now, this.hugeBytes);
      this.byPid.set(pid, each);
    }
    const gone = [...before.values()].filter((each) => this.byPid.get(each.stat.pid) !== each);
    for (const each of gone) {
      const [grown, own] = [each.growthBound(pageSize), this.leave(each, before)];
      growth += grown;
      // A parent that has lost a child and has a new one is taken to have run them in turn, as a script does.
      const next = [...started].find(({ stat }) => stat.parent === each.stat.parent);
      if (next) succeeded.set(next, own + grown);
    }
    this.someEnded = gone.length > 0;
    for (const family of familiesOf(this.processes)) {
      for (const each of family) each.noteSharing(family.length > 1 || each.stat.isFork);
    }
    growth += sumOf(this.processes, (each) => Math.max(0, each.growthBound(pageSize) - (succeeded.get(each) ?? 0)));
    const churnedBytes = Math.max(0, faults * pageSize - sumOf(this.processes, (each) => each.growthBound(pageSize)));
    return { faults, execFaults, growth, churnedBytes };
  }

  /** Its address space is gone. Returns the memory that went with it. */
  private leave(gone: ProcessMemory, others: Map<number, ProcessMemory>): number {
    if (!gone.isPlain) {
      this.movedBytes += gone.sharedWithOthers - Math.min(gone.held.shared, this.segments.leastBytes);
      for (const each of others.values()) if (!each.isPlain) each.markStale();
    }
    return gone.held.anonymous + gone.held.shared - gone.sharedWithOthers;
  }

  private takeFiles({ memoryFiles }: Reading): void {
    if (!memoryFiles) return;
    const isSame = memoryFiles.length === this.files.length && memoryFiles.every(({ id }) => this.isCountedWhole(id));
    this.files = memoryFiles;
    if (!isSame) for (const each of this.processes) if (each.status.shared) each.markStale();
  }

  private takePss({ processes }: Reading): void {
    const read = processes.flatMap((now) => {
      const each = this.byPid.get(now.stat.pid);
      const pss = each && (pssOf(now, this.isCountedWhole) ?? (now.isDenied && each.estimate));
      return each && pss ? { ...now, each, pss } : [];
    });
    for (const family of familiesOf(read)) addUnlistedForks(family);
    removeDoubleCounts(read, this.files.length > 0);
    for (const { each, pss } of read) each.takePss(pss);
    if (this.processes.every(({ isCurrent }) => isCurrent)) this.movedBytes = 0;
  }
}
