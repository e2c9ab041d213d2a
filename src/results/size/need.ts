// From what was measured to the limit that it points to.

import type { Sizes } from "../../model/experiment.js";
import type { MemoryMeasurements, Paging, SampledMeasurements } from "../../model/profile.js";
import type { Candidate, LimitTerms } from "../../model/verdict.js";
import { maxOf, sumOf } from "../../support/arrays.js";
import { MIB } from "../../support/units.js";
import { type Evidence, evidenceFor, outcomeAt } from "./evidence.js";
import { HEAP_RULES, heapRangeOf, seenHeapBytes } from "./heap.js";
import { limitCosts } from "./paging.js";
import { varyingFloors } from "./reruns.js";
import { largestRise } from "./rise.js";
import { hasSwap } from "./terms.js";

type Need = Pick<Candidate, "neededBytes" | "meetsTargets">;

export const wholeMib = (bytes: number): number => MIB * Math.max(1, Math.ceil(bytes / MIB));

/** Two neighbours in the timeline of a long watch can be this share of it apart. */
const WIDEST_GAP = 1 / 128;

/** In MiB: Docker takes no smaller limit. */
export const DOCKER_LEAST = 6;

/** The smallest limit that can be tried. */
export function leastLimitOf({ surroundings }: MemoryMeasurements): number {
  return surroundings?.engine ? DOCKER_LEAST * MIB : 0;
}

export function candidateOf(measured: MemoryMeasurements, terms: LimitTerms): Candidate {
  const searched = searchedNeed(measured, terms);
  const need = searched ?? predictedNeed(measured, terms);
  const withMargin = (bytes: number, share: number): number => wholeMib(Math.round(bytes * (1 + share * terms.margin)));
  const heap = heapNeed(measured, terms, !!searched);
  // A heap that took all of its margin would leave the rest of the runtime none.
  return {
    ...need,
    candidateBytes: Math.max(leastLimitOf(measured), withMargin(need.neededBytes, 1)),
    ...(heap && { heapBytes: withMargin(heap, 0.5) }),
  };
}

function heapNeed(measured: MemoryMeasurements, terms: LimitTerms, wasSearched: boolean): number | undefined {
  const range = heapRangeOf(measured);
  const evidence = evidenceFor(measured.confirmation, terms);
  if (!range || isTriedWithoutHeap(measured, evidence)) return undefined;
  const { heapBytes, floorBytes = 0 } = (wasSearched && outcomeAt(evidence, evidence?.held ?? null)) || {};
  if (!heapBytes) return range.safeBytes;
  // A soft limit that the program cannot keep to only makes it collect garbage without end.
  return range.isSoft ? Math.max(heapBytes, floorBytes) : heapBytes;
}

export function sizesOf({ candidateBytes, heapBytes }: Candidate): Sizes {
  return { limitBytes: candidateBytes, heapBytes };
}

/** What is printed after trials is exactly what was tried. */
function isTriedWithoutHeap(
  { confirmation, surroundings }: MemoryMeasurements,
  evidence: Evidence | undefined,
): boolean {
  if (!evidence || confirmation?.mode === "squeeze") return false;
  return !!surroundings?.heapOptions?.isOutOfReach || evidence.all.some(({ heapBytes }) => heapBytes === undefined);
}

/** Undefined unless the need was found by running the program: in a search, or after the predicted one had failed. */
export function searchedNeed(measured: MemoryMeasurements, terms: LimitTerms): Need | undefined {
  const { confirmation, floorBytes, sampling } = measured;
  const evidence = evidenceFor(confirmation, terms);
  if (!confirmation || evidence?.held === undefined) return undefined;
  const isSearch = confirmation.mode !== "verify" && terms.targets.maxSlowdown !== undefined;
  const { failed = 0, heap, held } = evidence;
  if (!isSearch && heap.failed === undefined && failed < predictedNeed(measured, terms).neededBytes) return undefined;
  // Steps are taken while a server runs, so they say nothing about its start.
  const wasStepped = sampling && !confirmation.usesSwap && confirmation.trials.some(({ stepped }) => stepped);
  const peak = wasStepped ? Math.max(floorBytes + sampling.unseenBytes, sampling.earlierPeakBytes ?? 0) : 0;
  const least = Math.max(held, peak, varyingFloors(measured)?.most ?? 0);
  return { neededBytes: least + (confirmation.sharedCodeBytes ?? 0), meetsTargets: true };
}

function predictedNeed(measured: MemoryMeasurements, terms: LimitTerms): Need {
  const need = seenNeed(measured, terms);
  return { ...need, neededBytes: need.neededBytes + roomForHeap(measured, terms) };
}

export function seenNeed(measured: MemoryMeasurements, terms: LimitTerms): Need {
  const need = measured.paging ? tracedNeed(measured.paging, terms) : sampledNeed(measured, terms);
  const higherPeak = Math.max(0, (varyingFloors(measured)?.most ?? 0) - measured.floorBytes);
  return { ...need, neededBytes: need.neededBytes + higherPeak };
}

/** What a limit must add to the need that was seen, so that a heap which is large enough fits in it. */
export function roomForHeap(measured: MemoryMeasurements, terms: LimitTerms): number {
  const { runtime, heapOptions } = measured.surroundings ?? {};
  if (!runtime) return 0;
  const [seen, { room = 1 }] = [seenHeapBytes(measured), HEAP_RULES[runtime]];
  if (heapOptions?.share)
    return Math.max(0, Math.ceil((room * seen) / heapOptions.share) - seenNeed(measured, terms).neededBytes);
  return !hasSwap(terms.costs) && heapNeed(measured, terms, false) ? Math.ceil((room - 1) * seen) : 0;
}

function tracedNeed(paging: Paging, { targets, costs }: LimitTerms): Need {
  const curve = limitCosts(paging, costs);
  const index = curve.firstMeeting(targets);
  return { neededBytes: curve.sizeAt(Math.min(index, curve.length - 1)).bytes, meetsTargets: index < curve.length };
}

/** The parts of a sampled need with no swap, beside the floor. */
export function sampledExtras({ floorBytes, sampling }: SampledMeasurements) {
  const { unseenBytes, earlierPeakBytes = 0, unaccountedBytes = 0, fileBytesInUse, rereadBytes = 0 } = sampling;
  const unseen = unseenBytes + unaccountedBytes;
  return {
    mapped: fileBytesInUse,
    reread: rereadBytes,
    unseen,
    earlier: Math.max(0, earlierPeakBytes - floorBytes - unseen),
  };
}

/** Samples give no cost for a smaller limit. So the need is a size at which nothing that is in use has to be evicted. */
function sampledNeed(measured: SampledMeasurements, { costs }: LimitTerms): Need {
  const { floorBytes, timeline, sampling } = measured;
  const { lockedBytes = 0, rereadBytes = 0, heldBackBytes = 0, earlierKills, current } = sampling;
  const withoutSwap = floorBytes + sumOf(Object.values(sampledExtras(measured)), Number);
  const inUse = hasSwap(costs) ? mostInUse(measured) : undefined;
  // Locked memory cannot be swapped. The working set does not show what is used through `read`, on a disk or in shared memory.
  const unwatched = lockedBytes + rereadBytes + maxOf(timeline.sharedBytes);
  const need = inUse ? Math.min(withoutSwap, inUse + maxOf(timeline.kernelBytes) + unwatched) : withoutSwap;
  // A limit that has hurt it is known to be too little.
  return { neededBytes: Math.max(need, heldBackBytes, (earlierKills && current?.limitBytes) || 0), meetsTargets: true };
}

/** The largest that the working set can have been, or the memory that a peak took between its readings. Undefined with no working set. */
function mostInUse(measured: SampledMeasurements): number | undefined {
  const { timeline, sampling } = measured;
  const { courses = [], mostPeakBytes = [] } = sampling.workingSet ?? {};
  if (courses.length === 0) return undefined;
  const { mapped, unseen, earlier } = sampledExtras(measured);
  const within = Math.max(courses[courses.length - 1].window, WIDEST_GAP * timeline.end);
  return Math.max(
    ...courses.map(({ peakBytes }) => peakBytes),
    ...mostPeakBytes.map((bytes) => bytes + unseen),
    largestRise(timeline, within).bytes + unseen + earlier,
    // Swap makes no room for files.
    mapped,
  );
}
