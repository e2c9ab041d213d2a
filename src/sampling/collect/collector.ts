// Reads one target. It judges nothing, and never signals a process.
import { Cgroup, chargesHugetlb, pidsIn } from "../../process/cgroup.js";
import { machineHugePages } from "../../process/huge-pages.js";
import type { Proc } from "../../process/proc.js";
import type { ProcessSet } from "../../process/tree.js";
import { sumOf } from "../../support/arrays.js";
import type { Budget } from "../budget.js";
import type { Interest, Limits, Reading, Setup, WatchOptions } from "../readings.js";
import { FileReader } from "./file-reader.js";
import { ProcessReader } from "./process-reader.js";
import { SegmentReader } from "./segment-reader.js";
import { WindowRounds } from "./window-rounds.js";

export interface WatchTarget {
  method: Setup["method"];
  processes: ProcessSet;
  /** A cgroup that holds these processes and no others. */
  cgroup?: Cgroup;
  isCold?: Setup["isCold"];
  /** For a program that we started: all its faults, once we have waited for its first process. */
  reapedFaults?: () => number;
  /** For a service: what has taken its place once it has ended, if anything has yet, and how long to wait for that. */
  restart?: { find(): Omit<WatchTarget, "restart"> | undefined; waitSeconds: number };
}

/** The counters that change slowly are read this often. */
const HEALTH_SECONDS = 1;
/** A service's limits are read this often. An engine may set them just after the start, so at first it is sooner. */
const LIMITS_SECONDS = 60;
/** Work is done whatever it costs once this long has passed, and this share of the watch so far. */
const OVERDUE = { seconds: 0.5, share: 0.25 };
/** Work that finds no new peak must leave this much of its budget for work that does. */
const RESERVE = 0.5;

export class Collector {
  readonly setup: Setup;
  private readonly startedAt: number;
  private readonly foundAt: number;
  private readonly processes: ProcessReader;
  private readonly files: FileReader;
  private readonly segments: SegmentReader;
  private readonly rounds: WindowRounds | undefined;
  /** The cgroup whose limit applies, which may hold other processes too. */
  private readonly enclosingCgroup: Cgroup | undefined;
  private limitingCgroup: Cgroup | undefined;
  private readonly holdsUs: boolean;
  /** The machine's shared memory at the last reading, and when memory files were last looked for. */
  private shared: { machine?: number; enclosing?: number; searched?: number } = {};
  private filesAt = 0;
  private searchAt = 0;
  private pssAt = 0;
  private healthAt = Number.NEGATIVE_INFINITY;
  private limitsAt: number;

  /** After a restart, it goes on with the time of the collector `before` it. */
  constructor(
    private readonly target: WatchTarget,
    private readonly proc: Proc,
    private readonly budget: Budget,
    options: WatchOptions,
    before?: Collector,
  ) {
    const { method, processes, cgroup } = target;
    this.startedAt = before?.startedAt ?? budget.clock.now();
    this.limitsAt = this.foundAt = this.seconds;
    this.processes = new ProcessReader(proc);
    this.files = new FileReader(proc, (search) => this.searchIfDue(search));
    this.segments = new SegmentReader(proc);
    this.enclosingCgroup =
      cgroup ?? Cgroup.of(method === "native" ? process.pid : (processes.members().seen[0]?.pid ?? 0), proc.root);
    this.holdsUs = !!cgroup && pidsIn(cgroup.folder).includes(process.pid);
    this.setup = {
      ...options,
      method,
      isCold: target.isCold,
      source: cgroup ? `cgroup${cgroup.version}` : "proc",
      pageSize: proc.pageSize,
      alwaysHuge: machineHugePages() === "always",
      chargesHugetlb: chargesHugetlb(proc.root),
      ...this.readLimits(),
    };
    this.rounds = options.windows === false ? undefined : new WindowRounds(this.setup, budget, () => this.seconds);
  }

  /** Since the watch began, to a tenth of a millisecond. */
  get seconds(): number {
    return Math.round(10_000 * (this.budget.clock.now() - this.startedAt)) / 10_000;
  }

  /** When the working set next needs a reading. */
  get dueAt(): number {
    return this.rounds?.dueAt ?? Number.POSITIVE_INFINITY;
  }

  read(interest: Interest, isLast: boolean): Reading {
    const { target, proc } = this;
    const lastPid = proc.lastPid();
    const { seen, hidden, zombies = [] } = target.processes.members();
    const { processes, borrowers, ending, someEnded } = this.processes.readCounters(seen, this.seconds);
    const cgroup = target.cgroup?.counters();
    const isOver = seen.length + hidden.length === 0 || (!!target.cgroup && !cgroup);
    const reading: Reading = { at: this.seconds, processes, borrowers, hidden, lastPid, isOver, cgroup };
    reading.ending = [...ending, ...zombies];
    if (target.reapedFaults) reading.starter = { pid: process.pid, childFaults: target.reapedFaults() };
    const stat = this.holdsUs && proc.stat(process.pid);
    const status = stat && proc.status(stat);
    if (stat && status) reading.self = { stat, status };
    const isDue = isLast || reading.at - this.healthAt >= HEALTH_SECONDS;
    // In this order, a kill between the two reads is in the cgroup's count now, and so cannot be lost.
    if (isDue || someEnded || isOver || interest.hugeFaults)
      reading.events = { ...proc.machineCounters(), cgroupKills: this.enclosingCgroup?.oomKills() };
    if (isDue && !isOver) {
      reading.limits = this.limitsIfDue(reading.at);
      reading.health = this.readHealth(reading);
    }
    this.readFiles(reading, isLast);
    this.readDetails(reading, interest);
    return reading;
  }

  /** On a slow machine the budget could leave a figure unread for a whole watch, and it would pass for zero. */
  private isOverdue(readAt: number): boolean {
    return this.seconds - readAt >= OVERDUE.seconds + OVERDUE.share * this.seconds;
  }

  private readLimits(): Limits {
    const limited = this.target.cgroup?.innermost() ?? this.enclosingCgroup;
    const [limit, high] = [limited?.tightest("limit"), limited?.tightest("high")];
    this.limitingCgroup = (high && !(limit && limit.bytes < high.bytes) ? high : limit)?.cgroup;
    const isAbove = this.limitingCgroup && this.target.cgroup?.folder.startsWith(`${this.limitingCgroup.folder}/`);
    return { limitBytes: limit?.bytes, highBytes: high?.bytes, isInherited: isAbove || undefined };
  }

  private limitsIfDue(at: number): Limits | undefined {
    const { method, cgroup } = this.target;
    const gap = Math.min(LIMITS_SECONDS, HEALTH_SECONDS + this.limitsAt - this.foundAt);
    if (method !== "attached" || !cgroup || at - this.limitsAt < gap) return undefined;
    this.limitsAt = at;
    const limits = this.readLimits();
    // A cgroup that has just been removed would seem to have none.
    return cgroup.isGone ? undefined : limits;
  }

  private readHealth({ at, cgroup }: Reading): Reading["health"] {
    this.healthAt = at;
    // Linux 5.9 split this count in two.
    const counts = Object.entries(cgroup?.stat ?? {}).filter(([name]) => name.startsWith("workingset_refault"));
    return {
      usage: this.limitingCgroup?.usageBytes(),
      limitHits: this.limitingCgroup?.limitHits(),
      stalledSeconds: this.target.cgroup?.stalledSeconds(),
      refaults: counts.length > 0 ? sumOf(counts, ([, count = 0]) => count) : undefined,
    };
  }

  /** A cgroup counts shared memory itself. Without one, it is looked for when the machine's count has changed. */
  private readFiles(reading: Reading, isLast: boolean): void {
    const { budget, shared, files } = this;
    const machine = this.proc.machineMemory();
    const needsShared = !this.target.cgroup;
    reading.machineCachedBytes = machine.cached;
    if (budget.affords("files") || isLast || this.isOverdue(this.filesAt)) {
      this.filesAt = reading.at;
      const mayBeNew = needsShared && (machine.shared !== shared.searched || !!reading.health);
      Object.assign(
        reading,
        budget.spend("files", () => files.read(reading.processes, mayBeNew)),
      );
      shared.searched = machine.shared;
    }
    if (!needsShared) return;
    const hasChanged = machine.shared !== shared.machine;
    if (hasChanged || reading.health) shared.enclosing = this.enclosingCgroup?.counters()?.stat.shmem;
    shared.machine = machine.shared;
    reading.segments = this.segments.read(reading.processes, hasChanged, files.memoryFiles);
    reading.machineSharedBytes = shared.machine;
    reading.enclosingSharedBytes = shared.enclosing;
  }

  /** A search is slow. It has its own budget, so that it cannot starve the looks for files in memory, which are in the floor. */
  private searchIfDue<T>(search: () => T): T | undefined {
    // A look that searches one process searches all, or the first would take every turn.
    const isThisLook = this.searchAt === this.filesAt;
    if (!isThisLook && !this.budget.affords("briefFiles") && !this.isOverdue(this.searchAt)) return undefined;
    this.searchAt = this.filesAt;
    return this.budget.spend("briefFiles", search);
  }

  /** What takes a walk of the page tables. */
  private readDetails(reading: Reading, interest: Interest): void {
    const { budget, rounds, processes: reader } = this;
    const readMappings = (): void => void Object.assign(reading, reader.readMappings(reading), { hasMappings: true });
    if (rounds?.isWindowOver) {
      rounds.endWindow(reading, readMappings);
    } else if (interest.mappings && budget.affords("mappings", interest.mappings === "urgent" ? 0 : RESERVE)) {
      budget.spend("mappings", readMappings);
    } else if (
      interest.pss &&
      (budget.affords("pss", interest.isNearPeak ? 0 : RESERVE) || this.isOverdue(this.pssAt))
    ) {
      this.pssAt = reading.at;
      budget.spend("pss", () => Object.assign(reading, reader.readPss(reading, this.files.memoryFiles.size > 0)));
    }
    rounds?.startIfDue(
      reading,
      () => reading.processes.filter(({ status }) => this.proc.clearReferenced(status.thread)).length,
    );
  }
}
