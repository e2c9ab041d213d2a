// What the collector gives to the model. It is plain data, so a watch can be recorded and replayed.
// Sizes are in bytes, and times in seconds since the watch began. Whatever was not read is absent.
import type { SampledMeasurements, Sampling } from "../model/profile.js";
import type { CgroupCounters } from "../process/cgroup.js";
import type { MemoryFile, ReadFile } from "../process/open-files.js";
import type { IoCounters, MachineCounters, ProcessStat, ProcessStatus } from "../process/proc.js";
import type { Mapping, Rollup } from "../process/smaps.js";
import { groupBy } from "../support/arrays.js";

export interface WatchOptions {
  /** Rising. False leaves the working set out, so that the processes are only read. */
  windows?: number[] | false;
  warmUpSeconds: number;
}

/** The memory.max and memory.high that the processes are under. */
export interface Limits {
  limitBytes?: number;
  highBytes?: number;
  /** The lower one is of a cgroup above the watched one. */
  isInherited?: true;
}

/** What holds for a whole watch, and the limits at its start. */
export interface Setup extends WatchOptions, Limits {
  method: SampledMeasurements["method"];
  source: Sampling["source"];
  /** None of its files were cached at its start, so its cgroup counts all that it reads. */
  isCold?: boolean;
  pageSize: number;
  /** Every program gets huge pages, without asking. */
  alwaysHuge: boolean;
  chargesHugetlb?: boolean;
}

export interface Reading {
  at: number;
  /** It had ended, and this is the first reading since it started again. */
  isRestart?: boolean;
  /** They are read again now and then. */
  limits?: Limits;
  processes: ProcessReading[];
  /** Those that have no memory of their own, but use their parent's, as after vfork. */
  borrowers?: ProcessStat[];
  /** Those that have lost their memory, but that their parent has not waited for yet. */
  ending?: ProcessStat[];
  /** Of the `ending`, those that were read in part before they ended. */
  partlyRead?: ProcessReading[];
  /** The pids of those that are there, but that /proc does not show. */
  hidden: number[];
  /** The pid that Linux gave out last, to any program. */
  lastPid?: number;
  /** Nothing is left to watch. */
  isOver: boolean;
  /** We ourselves, as the parent of a program that we started. Its faults show here once we have waited for it. */
  starter?: Pick<ProcessStat, "pid" | "childFaults">;
  cgroup?: CgroupCounters;
  /** pagecurve itself, if it runs in that cgroup. */
  self?: ProcessReading;
  /** `cgroupKills` is of the nearest cgroup, which may hold other processes too. */
  events?: MachineCounters & { cgroupKills?: number };
  /** It comes with `events`. The first two are of the cgroup with the tightest limit, and the others of the nearest one. */
  health?: { usage?: number; limitHits?: number; stalledSeconds?: number; refaults?: number };
  /** The memfds and tmpfs files that the processes have written to. */
  memoryFiles?: MemoryFile[];
  /** The other shared memory that they have mapped for writing. Only root is told the `bytes` that each one holds. */
  segments?: { file: string; size: number; bytes?: number }[];
  /** All the shared memory of the machine and of the nearest cgroup, and all cached files. */
  machineSharedBytes?: number;
  enclosingSharedBytes?: number;
  machineCachedBytes?: number;
  /** The mappings of every process were asked for. */
  hasMappings?: boolean;
  /** The mappings show what was used in this window. */
  window?: Window;
  /** A window ended, but was read too late. Or none could start, because no referenced bits could be cleared. */
  noWindow?: "late" | "denied";
}

export interface ProcessReading {
  stat: ProcessStat;
  status: ProcessStatus;
  /** The file that it runs. */
  program?: string;
  io?: IoCounters;
  /** Present if it has read much since these were last looked at. */
  readFiles?: ReadFile[];
  /** Its standard input is a pipe. It comes with `readFiles`. */
  readsPipe?: boolean;
  /** These two walk its page tables, so they are read only now and then. */
  rollup?: Rollup;
  mappings?: Mapping[];
  /** How much shared memory it mapped or unmapped while those were read, from it and from the others. */
  sharedChange?: number;
  /** One of them was refused, or its `io` was. */
  isDenied?: boolean;
}

/** A shorter round says too little about which files are in use. */
export const USUAL_ROUND = 1;

export interface Window {
  seconds: number;
  /** The longest window since the referenced bits were cleared. */
  roundSeconds: number;
}

/** What the model would like of the next reading. The collector follows it as far as the budget allows. */
export interface Interest {
  /** How soon. */
  seconds: number;
  isNearPeak: boolean;
  pss: boolean;
  mappings?: "useful" | "urgent";
  hugeFaults: boolean;
}

/** A fork keeps the address of its parent's stack until it calls exec. Only such a family can share anonymous pages. */
export function familiesOf<T extends Pick<ProcessReading, "stat">>(processes: T[]): T[][] {
  return groupBy(processes, ({ stat }) => stat.stackStart);
}

export function mappingsOf(processes: ProcessReading[]): Mapping[] {
  return processes.flatMap(({ mappings = [] }) => mappings);
}

export function isSameProgram(before: ProcessStat, now: ProcessStat): boolean {
  return before.stackStart === now.stackStart && before.isFork === now.isFork;
}
