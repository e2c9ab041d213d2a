// The released shape of both kinds of result. Only results/size/json.ts reads and writes `sizing`.
import type { HugePageMode } from "./events.js";
import type { Confirmation, LoadResult, MeasuredCurve, Trial } from "./experiment.js";
import type {
  MemoryTimeline,
  PagingCurves,
  Peak,
  SampledMeasurements,
  Sampling,
  Surroundings,
  TracedMeasurements,
} from "./profile.js";
import type { TraceResult } from "./result.js";
import type { LimitAdvice, Reason } from "./verdict.js";

/** A result as it is saved, and as the library returns it. With `sizing`, it holds a memory profile. */
export interface Result extends TraceResult {
  sizing?: Sizing;
}

/** The result of `size` for a program that was not traced. Its `results` is empty. */
export interface SampledResult extends TraceResult {
  sizing: SampledSizing;
}

export type AnyResult = Result | SampledResult;

/** The results of one watch of several cgroups. */
export interface TargetsResult extends Pick<TraceResult, "version"> {
  targets: SampledResult[];
}

/** Whatever a saved file can hold. */
export type SavedResult = AnyResult | TargetsResult;

/** What a profile of any method may have. */
export interface SavedExtras extends Surroundings, Partial<Pick<LimitAdvice, "verdict" | "settings" | "environment">> {
  /** These and the three above are absent only from an older file. `parseResult` adds them. */
  reasons?: (Reason & { cause: string; remedy: string })[];
  /** Both are present if the program was run under real limits. `maxSlowdown` is their target. */
  trials?: Trial[];
  confirmation?: Omit<Confirmation, "trials"> & { maxSlowdown?: number };
  /** After a search or a squeeze. It is computed from the trials. */
  curve?: MeasuredCurve;
  load?: LoadResult;
  runFloorBytes?: number[];
}

/** Its curves list only the sizes at which they change, unless sizes were asked for. */
export interface Sizing
  extends Pick<TracedMeasurements, "floorBytes" | "peak" | "stacks">,
    Pick<LimitAdvice, "neededBytes" | "meetsTargets">,
    PagingCurves,
    SavedExtras {
  /** These two are absent from the results of the first release of `size`. */
  method?: "traced";
  hugePages?: HugePageMode;
  /** Set it only if the verdict is "tried" or "predicted". It is null if a run under it failed. */
  limitBytes: number;
  margin: number;
  /** The advice is for a machine with swap. The targets and costs are those in the result's own advice. */
  usesSwap: boolean;
  /** The curves at every size, where those above are at the sizes that were asked for. */
  allSizes?: PagingCurves;
  /** In references. */
  timeline: Omit<MemoryTimeline, "unit" | "end">;
}

/** Times are in seconds since the watch began. */
export interface SampledSizing
  extends Pick<SampledMeasurements, "method" | "floorBytes">,
    Omit<Sampling, "workingSet">,
    SavedExtras {
  /**
   * Set the limit only if the verdict is "tried" or "predicted". Both are null if the program was killed for lack of
   * memory or never seen, and the limit also if a run under it failed.
   */
  neededBytes: number | null;
  limitBytes: number | null;
  margin: number;
  /** "none", or the kind of swap that the limit is for. */
  backing: string;
  usesSwap: boolean;
  /** The length of the watch. */
  seconds: number;
  peak: Omit<Peak, "at"> & { seconds: number };
  timeline: Omit<MemoryTimeline, "unit" | "end" | "at"> & { seconds: number[] };
  /** Null if it was left out. `seconds` are the windows, and the other arrays are parallel to it. */
  workingSet: {
    seconds: number[];
    meanBytes: number[];
    /** The time from which each mean counts. Older results do not have it. */
    meanFromSeconds?: number[];
    peakBytes: number[];
    /** Upper bounds, since Linux does not show all use of shared pages. Older results have neither. */
    mostMeanBytes?: number[];
    mostPeakBytes?: number[];
    timelines: { seconds: number[]; bytes: number[] }[];
    unusedBytes: number;
  } | null;
}
