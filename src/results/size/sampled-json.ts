// The `sizing` of a sampled profile, and back.
import type { MemoryProfile, SampledMeasurements, Sampling } from "../../model/profile.js";
import type { Origin } from "../../model/result.js";
import type { SampledSizing } from "../../model/saved.js";
import { advised } from "./advice.js";
import { readExtras, savedExtras, savedVerdict } from "./extras-json.js";
import { hasSwap, limitTerms } from "./terms.js";
import { sampledCourses } from "./working-set.js";

/** The fields of `Sampling` that are saved as they are. */
const PLAIN_FIELDS = `source unseenBytes unseenIsUnknown fileBytesInUse rereadBytes lockedBytes current heldBackBytes
  earlierKills unaccountedBytes readsUnseenFiles countsAllCache isIdle warmUpSeconds growthBytesPerSecond earlierPeakBytes
  outOfMemory noWorkingSet mappingsRead restarts hasEnded`.split(/\s+/) as (keyof Sampling)[];

export function sampledSizing(profile: MemoryProfile & SampledMeasurements): SampledSizing {
  const { method, floorBytes, advice } = profile;
  const { workingSet, source, unseenBytes, ...sampling } = profile.sampling;
  const { at: peakSeconds, ...peak } = profile.peak;
  const { unit: _unit, end, at, ...timeline } = profile.timeline;
  const { costs, margin } = advice.terms;
  return {
    method,
    source,
    floorBytes,
    unseenBytes,
    neededBytes: advice.reasons.some(({ kind }) => kind === "killed" || kind === "neverSeen")
      ? null
      : advice.neededBytes,
    ...savedVerdict(profile),
    margin,
    backing: costs.backing,
    usesSwap: hasSwap(costs),
    seconds: end,
    ...savedExtras(profile),
    ...sampling,
    peak: { seconds: peakSeconds, ...peak },
    timeline: { seconds: at, ...timeline },
    workingSet: workingSet
      ? {
          seconds: workingSet.windows,
          meanBytes: workingSet.meanBytes,
          meanFromSeconds: workingSet.meanFrom,
          peakBytes: workingSet.courses.map(({ peakBytes }) => peakBytes),
          mostMeanBytes: workingSet.mostMeanBytes,
          mostPeakBytes: workingSet.mostPeakBytes,
          unusedBytes: workingSet.unusedBytes,
          timelines: workingSet.courses.map(({ at, bytes }) => ({ seconds: at, bytes })),
        }
      : null,
  };
}

export function readSampled(origin: Origin, sizing: SampledSizing): MemoryProfile {
  const { method, floorBytes, workingSet: set, margin, backing } = sizing;
  const { seconds: peakAt, ...peak } = sizing.peak;
  const { seconds: at, ...timeline } = sizing.timeline;
  const workingSet = set && {
    windows: set.seconds,
    meanBytes: set.meanBytes,
    meanFrom: set.meanFromSeconds ?? olderMeansFrom(set),
    mostMeanBytes: set.mostMeanBytes,
    mostPeakBytes: set.mostPeakBytes,
    unusedBytes: set.unusedBytes,
    courses: sampledCourses(
      set.timelines.map(({ seconds, bytes }, index) => ({ window: set.seconds[index], at: seconds, bytes })),
    ),
  };
  const plain = Object.fromEntries(PLAIN_FIELDS.map((name) => [name, sizing[name]])) as unknown as Sampling;
  const measured: SampledMeasurements = {
    ...readExtras(sizing, origin),
    method,
    floorBytes,
    peak: { at: peakAt, ...peak },
    timeline: { unit: "seconds", end: sizing.seconds, at, ...timeline },
    sampling: { ...plain, workingSet: workingSet ?? undefined },
  };
  return advised(
    { ...measured, origin },
    limitTerms({ margin, backing, maxSlowdown: sizing.confirmation?.maxSlowdown }),
  );
}

/** An older result does not say where its means start. They left out the rounds before the first that took a second. */
function olderMeansFrom({ seconds: windows, timelines }: NonNullable<SampledSizing["workingSet"]>): number[] {
  const starts = timelines.map(({ seconds }, index) => Math.max(0, seconds[0] - windows[index]));
  const first = starts[windows.findIndex((window) => window >= 1)] ?? 0;
  return starts.map((start) => Math.max(start, first));
}
