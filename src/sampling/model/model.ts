// What the readings of one watch come to. It depends on nothing else: the same readings always give the same result.
import { unevictable } from "../../model/by-kind.js";
import type { Peak, Restarts, SampledMeasurements, Sampling } from "../../model/profile.js";
import type { SamplingWarning } from "../../model/warnings/sampling.js";
import type { ProcessStat } from "../../process/proc.js";
import type { Interest, Reading, Setup } from "../readings.js";
import { Activity } from "./activity.js";
import { CgroupMeter } from "./cgroup-meter.js";
import { History } from "./history.js";
import { LimitHealth } from "./limit-health.js";
import { MappedFiles } from "./mapped-files.js";
import { OomKills } from "./oom-kills.js";
import { PeakParts } from "./peak-parts.js";
import { ProcessMeter } from "./process-meter.js";
import { RereadFiles } from "./reread-files.js";
import { UnaccountedShared } from "./unaccounted-shared.js";
import { Unreadable } from "./unreadable.js";
import { WorkingSet } from "./working-set.js";

/** In seconds: the time between samples while memory is steady. */
export const USUAL_INTERVAL = 0.1;
/** Samples should come often enough that faults cannot add more than this share to the peak between two of them. */
const UNSEEN_SHARE = 0.01;
/** A short run still gets this many samples. */
const LEAST_SAMPLES = 300;

export class Model {
  interest: Interest;
  /** The time of the latest reading. */
  seconds = 0;
  hasEnded = false;
  restarts: Restarts | undefined;
  outOfMemory: Sampling["outOfMemory"];
  private readonly history = new History();
  private processes: ProcessMeter;
  private cgroup: CgroupMeter | undefined;
  private readonly parts = new PeakParts();
  private readonly mappedFiles: MappedFiles;
  private readonly workingSet = new WorkingSet();
  private readonly kills: OomKills;
  private readonly health: LimitHealth;
  private readonly rereadFiles: RereadFiles;
  private readonly unaccounted = new UnaccountedShared();
  private readonly activity = new Activity();
  private readonly unreadable = new Unreadable();
  private readonly added: SamplingWarning[] = [];
  private earlierPeakBytes = 0;
  private level = 0;
  private mostCached = 0;
  private holdsUs = false;
  private hasFaultCounts = true;

  constructor(private readonly setup: Setup) {
    this.processes = new ProcessMeter(setup);
    this.cgroup = setup.source === "proc" ? undefined : new CgroupMeter(setup);
    this.mappedFiles = new MappedFiles(setup);
    this.health = new LimitHealth(setup);
    this.rereadFiles = new RereadFiles(setup.method === "native");
    this.kills = new OomKills(!!this.cgroup);
    this.interest = { seconds: 0, isNearPeak: true, pss: true, mappings: "urgent", hugeFaults: setup.alwaysHuge };
  }

  get samples(): number {
    return this.history.samples;
  }

  /** Those of the latest reading. */
  get processStats(): ProcessStat[] {
    return this.processes.processes.map(({ stat }) => stat);
  }

  /** The one that held most at the peak so far. */
  get mainProcess(): Peak["processes"][number] | undefined {
    return this.parts.processes[0];
  }

  add(reading: Reading): void {
    if (reading.isRestart) this.restart(reading.at);
    const { history, processes, cgroup, kills, health } = this;
    const gap = reading.at - this.seconds;
    this.seconds = reading.at;
    this.hasEnded = reading.isOver;
    this.holdsUs ||= !!reading.self;
    const ofProcesses = processes.add(reading);
    const sample = cgroup ? cgroup.add(reading, processes) : ofProcesses;
    if (reading.limits) health.setLimits(reading.limits, history.floorBytes, this.rereadFiles.diskBytesAgain);
    kills.add(reading, processes.someEnded || reading.isOver);
    if (kills.killedAt !== undefined)
      this.outOfMemory ??= { seconds: kills.killedAt, limitBytes: health.limits.limitBytes ?? null };
    if (!sample) return;
    const isFirstLook = history.samples === 0 && this.setup.method === "attached";
    const level = unevictable(sample.bytes);
    if (isFirstLook) this.earlierPeakBytes = level + this.fallFromPeak;
    if (reading.isRestart) sample.firmCeiling = level + this.fallFromPeak;
    this.rereadFiles.add(
      { ...reading, processes: [...reading.processes, ...(reading.partlyRead ?? [])] },
      cgroup && sample.bytes.files,
    );
    this.mostCached = Math.max(this.mostCached, sample.bytes.files);
    const { written } = this.rereadFiles.io.total;
    sample.firmCeiling = Math.max(sample.firmCeiling, this.unaccounted.ceilingByWrites(reading, level, written));
    sample.ceiling = Math.max(sample.ceiling, sample.firmCeiling);
    // What happened before the watch is not a peak that it missed.
    const isPeak = history.add(
      reading.at,
      isFirstLook ? { ...sample, ceiling: 0, faultedBytes: 0 } : sample,
      this.activity.endedIn(reading),
    );
    const mappings = this.parts.add(reading, processes, level, history.floorBytes, isPeak);
    const faultedBytes = isFirstLook ? 0 : sample.faultedBytes;
    for (const part of [health, this.unreadable]) part.add(reading);
    this.mappedFiles.add(reading, faultedBytes);
    this.workingSet.add(reading, history);
    this.activity.add(reading, faultedBytes, sample.bytes.anonymous);
    this.unaccounted.add(reading, level, sample.bytes.shared, written + this.activity.spareFaultedBytes);
    this.hasFaultCounts &&= !!cgroup || reading.processes.every(({ status }) => status.peakResident !== undefined);
    this.interest = {
      seconds: this.intervalAfter(level, Math.max(sample.faultedBytes, level - this.level), gap),
      isNearPeak: Math.max(level, sample.ceiling) >= history.floorBytes,
      pss: cgroup?.needsPss ?? true,
      mappings: this.mappedFiles.wantsMappings ? "urgent" : mappings,
      hugeFaults: processes.getsHugePages,
    };
    this.level = level;
  }

  /** For a service that is known to have ended well. A kill that only the whole machine counted was then another's. */
  dropInferredKill(): void {
    if (this.health.current.oomKills === (this.health.earlierKills ?? 0))
      this.outOfMemory = this.kills.killedAt = undefined;
  }

  warn(warning: SamplingWarning): void {
    this.added.push(warning);
  }

  /** `growingUntil` is when the processes were last running as usual, unless they have ended unasked. */
  measurements(growingUntil: number | undefined): SampledMeasurements {
    const { history, earlierPeakBytes, seconds } = this;
    const { floorBytes, unseenBytes, peak } = history;
    const { method, source, windows, warmUpSeconds } = this.setup;
    const from = warmUpSeconds < seconds ? warmUpSeconds : 0;
    const { countsAllCache } = this;
    const goesOn = growingUntil !== undefined;
    // We know why a program that we started has ended.
    const mayHaveGrown = goesOn || method === "attached";
    const timeline = history.timeline(Math.max(seconds, 1e-4));
    const life = { warmUpSeconds: from || undefined, restarts: this.restarts };
    return {
      method,
      floorBytes,
      peak: {
        at: peak.at,
        anonymousBytes: peak.bytes.anonymous,
        sharedBytes: peak.bytes.shared,
        kernelBytes: peak.bytes.kernel,
        fileBytes: peak.bytes.files,
        ...this.parts.within(peak.bytes),
      },
      readPaths: this.rereadFiles.files.paths,
      timeline,
      sampling: {
        source,
        unseenBytes,
        fileBytesInUse: this.mappedFiles.bytesInUse,
        rereadBytes: Math.max(
          this.rereadFiles.bytes(goesOn),
          countsAllCache ? this.mostCached - this.mappedFiles.bytesInUse : 0,
        ),
        countsAllCache: countsAllCache || undefined,
        lockedBytes: history.lockedBytes,
        current: this.health.current,
        heldBackBytes: this.health.heldBackBy(floorBytes, this.rereadFiles.diskBytesAgain),
        earlierKills: this.health.earlierKills,
        unaccountedBytes: this.unaccounted.above(floorBytes + unseenBytes).theirs,
        readsUnseenFiles: (goesOn && !this.cgroup && this.rereadFiles.readsUnseenFiles) || undefined,
        isIdle: (method === "attached" && this.activity.isIdle && !this.outOfMemory) || undefined,
        unseenIsUnknown: !this.hasFaultCounts || undefined,
        workingSet:
          windows === false ? undefined : this.workingSet.measured(timeline, life, this.mappedFiles.remapped.bytes),
        noWorkingSet: windows === false ? undefined : this.workingSet.whyNone,
        mappingsRead: this.parts.mappingsRead,
        ...life,
        growthBytesPerSecond: mayHaveGrown ? history.growthRate(from, growingUntil) : undefined,
        earlierPeakBytes: earlierPeakBytes > 1.01 * (floorBytes + unseenBytes) + 2 ** 18 ? earlierPeakBytes : undefined,
        outOfMemory: this.outOfMemory,
        hasEnded: (method === "attached" && this.hasEnded) || undefined,
      },
    };
  }

  warnings(): SamplingWarning[] {
    const { windows, warmUpSeconds } = this.setup;
    const unreadable = this.unreadable.all;
    const { other } = this.unaccounted.above(this.history.floorBytes + this.history.unseenBytes);
    const { unexplainedBytes } = this.rereadFiles;
    const measured = this.workingSet.windows;
    const missing = (windows || []).filter((window) => !measured.includes(window));
    const all: (SamplingWarning | false)[] = [
      !!this.outOfMemory && { kind: "outOfMemory", ...this.outOfMemory },
      unreadable.length > 0 && !this.countsAllCache && { kind: "unreadableProcesses", processes: unreadable },
      this.hasEnded && !this.cgroup && this.rereadFiles.readsUnseenFiles && { kind: "briefFiles" },
      !this.cgroup && unexplainedBytes > 0 && { kind: "unexplainedReads", bytes: unexplainedBytes },
      other !== undefined && { kind: "othersSharedMemory", bytes: other },
      warmUpSeconds > 0 && warmUpSeconds >= this.seconds && { kind: "warmUpTooLong", seconds: this.seconds },
      missing.length > 0 && { kind: "windowsMissing", windows: missing },
      this.holdsUs && { kind: "ownMemoryLeftOut" },
      measured.length > 0 && { kind: "referencedBitsCleared" },
    ];
    return [...this.added, ...all.filter((warning) => !!warning)];
  }

  /** What its processes read is hidden, but its cgroup's cache bounds that. */
  private get countsAllCache(): boolean {
    return !!this.setup.isCold && !!this.cgroup && this.unreadable.all.length > 0;
  }

  /** How much more it held before it was first read. */
  private get fallFromPeak(): number {
    return Math.max(this.cgroup?.fallFromPeak ?? 0, ...this.processes.processes.map((each) => each.fallFromPeak));
  }

  /** The counters of the new cgroup and its processes have nothing to do with those before. */
  private restart(at: number): void {
    const { setup, seconds } = this;
    const { count = 0, afterKills = 0 } = this.restarts ?? {};
    this.restarts = { count: count + 1, afterKills: afterKills + Number(this.kills.isInThisLife), lastSeconds: at };
    this.history.addDowntime(seconds, at, setup.warmUpSeconds < seconds ? setup.warmUpSeconds : 0);
    this.processes = new ProcessMeter(setup);
    this.cgroup &&= new CgroupMeter(setup);
  }

  private intervalAfter(level: number, addedBytes: number, gap: number): number {
    const room = (1 + UNSEEN_SHARE) * this.history.floorBytes - level;
    const secondsToFill = addedBytes > 0 ? (room / addedBytes) * gap : USUAL_INTERVAL;
    const soFar = this.setup.method === "native" ? this.seconds / LEAST_SAMPLES : USUAL_INTERVAL;
    return Math.min(USUAL_INTERVAL, soFar, secondsToFill);
  }
}
