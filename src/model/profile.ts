// A memory profile: what `size` has found out about a program. Arrays in one object are parallel.
import type { CallStacks } from "./call-stacks.js";
import type { HugePageMode } from "./events.js";
import type { Confirmation, LoadResult } from "./experiment.js";
import type { Origin, PageSizeResult } from "./result.js";
import type { LimitAdvice } from "./verdict.js";

/** What the first release of `size` assumed. Its traces and results do not say. */
export const UNSTATED_HUGE_PAGES: HugePageMode = "madvise";

export type MemoryProfile = MeasuredRun & { advice: LimitAdvice };

export type MeasuredRun = MemoryMeasurements & { origin: Origin };

export type MemoryMeasurements = TracedMeasurements | SampledMeasurements;

export interface TracedMeasurements extends LiveMemory {
  method: "traced";
  paging: Paging;
  /** The system's setting for transparent huge pages that was assumed. */
  hugePages: HugePageMode;
  stacks?: CallStacks;
  sampling?: undefined;
}

export interface SampledMeasurements extends LiveMemory {
  /** Whether pagecurve started the program, or watched one that was running. */
  method: "native" | "attached";
  sampling: Sampling;
  /** The files and folders that it was seen to read. They are not saved. */
  readPaths?: string[];
  paging?: undefined;
  hugePages?: undefined;
  stacks?: undefined;
}

interface LiveMemory {
  /** The peak of the memory that cannot be evicted without swap. With no swap, Linux kills the program below this. */
  floorBytes: number;
  peak: Peak;
  timeline: MemoryTimeline;
  /** Present if the program was also run under real limits. */
  confirmation?: Confirmation;
  surroundings?: Surroundings;
  /** The load under which it was sampled. */
  load?: LoadResult;
  /** With --runs: the floor of each run, in order. The rest of the profile is of the highest. */
  runFloorBytes?: number[];
}

export type Runtime = "java" | "go" | "node";

export const ENGINES = ["docker", "podman"] as const;
export type Engine = (typeof ENGINES)[number];

/** What the settings to paste depend on. Each is absent where it is not known. */
export interface Surroundings {
  /** It chooses the size of its own heap. */
  runtime?: Runtime;
  heapOptions?: HeapOptions;
  /** How many cores it could run on. Pools and runtimes size themselves by that. */
  cores?: number;
  /** It ran in a container that this engine started for us. */
  engine?: Engine;
  /** That container's cgroup was removed long after our last look at it. */
  isEndUnseen?: true;
  /** The program that it had do its work elsewhere, such as "docker". */
  client?: string;
  /** Where /tmp is. On tmpfs, a temporary file counts in full. */
  temporaryFiles?: "disk" | "tmpfs";
}

/** What the user has already told the runtime about its heap. */
export interface HeapOptions {
  /** The present value of the variable that would set the heap. */
  variable?: string;
  /** The heap's largest size is set: in bytes, or as this share of the limit. */
  isSet?: boolean;
  share?: number;
  /** So is the size of the space for young objects. */
  isYoungSet?: boolean;
  /** The runtime would not start with a smaller heap. */
  leastBytes?: number;
  /** The program does not get that variable from us, as when a script sets it. */
  isOutOfReach?: boolean;
}

/** All but "files" need swap to be evicted, and "kernel" cannot be evicted at all. */
export type MemoryKind = "anonymous" | "shared" | "kernel" | "files";

/** The first moment with the most memory that cannot be evicted without swap. */
export interface Peak {
  /** In the timeline's unit. */
  at: number;
  /** These three add up to the floor. */
  anonymousBytes: number;
  sharedBytes: number;
  /** Page tables, kernel stacks and the like. */
  kernelBytes: number;
  /** The files that had been cached by then, if nothing was evicted. Samples of /proc see only those that are mapped. */
  fileBytes: number;
  /** The largest first. A page that a fork shares counts for the process that first wrote it. */
  processes: { pid: number | null; name: string; bytes: number; anonymousBytes: number; kernelBytes: number }[];
  /** The largest first, and then the largest files. A file's private copies are anonymous, under the file's name. */
  mappings: { kind: MemoryKind; name: string; bytes: number }[];
}

/** One point for each stretch of time: a moment at which the memory that cannot be evicted was highest. */
export interface MemoryTimeline {
  unit: "references" | "seconds";
  /** The length of the run. */
  end: number;
  at: number[];
  anonymousBytes: number[];
  sharedBytes: number[];
  kernelBytes: number[];
  fileBytes: number[];
}

/** Counts are in pages, and `bytes` rises. A value holds up to the next size. */
export interface PagingCurves {
  /** It has no size below the floor. */
  noSwap: { bytes: number[]; fileRefaults: number[] };
  swap: { bytes: number[]; swapIns: number[]; swapOuts: number[]; fileRefaults: number[] };
}

/** What only a trace can show: the paging under every limit. `pages` counts each page that was ever made. */
export interface Paging
  extends PagingCurves,
    Pick<PageSizeResult, "pageSize" | "references" | "collapsedReferences" | "pages" | "warmUp" | "workingSet"> {
  /** With swap, no limit below this many pages can be advised. */
  exactFrom: number;
  /** The limits that the user asked to see, in bytes. Rising. */
  askedLimits?: number[];
}

/** A profile's working set in bytes. Windows and times are in the unit of the profile's timeline. */
export interface ProfileWorkingSet {
  windows: number[];
  meanBytes: number[];
  /** The time from which each mean counts, where that can be later than the start. */
  meanFrom?: number[];
  /** Its course over time, for some of the windows. Shortest window first. */
  courses: WorkingSetCourse[];
}

export interface WorkingSetCourse {
  window: number;
  /** The highest of `bytes`. */
  peakBytes: number;
  at: number[];
  bytes: number[];
}

export interface SampledWorkingSet extends ProfileWorkingSet {
  /** The anonymous and shared memory that went unused in the latest of the longest windows. */
  unusedBytes: number;
  /** Upper bounds for each window, since Linux does not show all use of shared pages. Older results have neither. */
  mostMeanBytes?: number[];
  mostPeakBytes?: number[];
}

/** Why a watch can have no working set. render/size/working-set-text.ts says what each means. */
export const NO_WORKING_SET_CAUSES = ["short", "late", "denied", "unused", "unsupported"] as const;
export type NoWorkingSetCause = (typeof NO_WORKING_SET_CAUSES)[number];

/** The limit that a program already has, and how it fares. Each is null where there is none, or it is unknown. */
export interface CurrentLimit {
  /** memory.max and memory.high, of its own cgroup or of one above it. */
  limitBytes: number | null;
  highBytes: number | null;
  /** The share of the watch in which it waited for memory. */
  waitingShare: number | null;
  /** Since its cgroup was made. */
  oomKills: number | null;
  /** Present if the lower limit is of a cgroup above its own, such as a slice or all of a node's pods. */
  isInherited?: true;
}

/** How often a service ended and started again during the watch. */
export interface Restarts {
  count: number;
  /** How many of them followed a kill for lack of memory. */
  afterKills: number;
  /** When the last one was seen. */
  lastSeconds: number;
}

/** What only samples of a running program show. */
export interface Sampling {
  source: "proc" | "cgroup1" | "cgroup2";
  /** How far above the floor a peak between two samples can have been. */
  unseenBytes: number;
  /** The most pages of mapped files that were in use, such as code. */
  fileBytesInUse: number;
  /** Present if the system counts no faults or peaks, as gVisor. `unseenBytes` then bounds nothing. */
  unseenIsUnknown?: true;
  /** The cache for files that it reads more than once. Samples cannot tell which parts are hot, so this is the safe figure. */
  rereadBytes?: number;
  /** Present if its reads were hidden. `rereadBytes` then has every file that it read or wrote. */
  countsAllCache?: true;
  /** The most memory that could not be swapped either, apart from the kernel's. */
  lockedBytes?: number;
  current?: CurrentLimit;
  /** Present if it thrashed or was throttled under its present limit: that limit. */
  heldBackBytes?: number;
  /** Present if Linux had killed processes in its cgroup before the watch. */
  earlierKills?: number;
  /** Present if shared memory that /proc does not show seems to have raised its peak by this much. */
  unaccountedBytes?: number;
  /** Present if it reads a stream of files, and nothing shows how many there are. */
  readsUnseenFiles?: true;
  /** Present if a service did next to nothing during the watch. */
  isIdle?: true;
  /** Absent if it was left out. It has a course for each window. */
  workingSet?: SampledWorkingSet;
  /** Present if the working set was not left out, and still has no window: why. */
  noWorkingSet?: NoWorkingSetCause;
  /** When the peak's mappings were read, and the memory that could not be evicted then. */
  mappingsRead?: { seconds: number; bytes: number };
  /** The working set and the growth leave out this much time at the start. */
  warmUpSeconds?: number;
  /** Present if memory was still rising when the watch ended. */
  growthBytesPerSecond?: number;
  /** Present if it had held more before the watch than it did during it. */
  earlierPeakBytes?: number;
  /** Present if Linux killed a process for lack of memory: when, and under which limit. */
  outOfMemory?: { seconds: number; limitBytes: number | null };
  restarts?: Restarts;
  /** Present if what was attached to had ended when the watch did. */
  hasEnded?: true;
}
