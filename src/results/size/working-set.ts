import type {
  MemoryProfile,
  MemoryTimeline,
  ProfileWorkingSet,
  SampledMeasurements,
  Sampling,
  WorkingSetCourse,
} from "../../model/profile.js";
import { firstIndex, maxOf } from "../../support/arrays.js";
import { MIB } from "../../support/units.js";
import { largestRise } from "./rise.js";

/** A rise of memory that is this many times the highest reading, and this much more, was missed by the readings. */
const MISSED_RISE = { ratio: 1.25, bytes: MIB };

/** What says from when on a rise of memory counts in the working set. */
export type Life = Pick<Sampling, "warmUpSeconds" | "restarts">;

export function workingSetOf({ paging, sampling }: MemoryProfile): ProfileWorkingSet | undefined {
  if (sampling) return sampling.workingSet?.windows.length ? sampling.workingSet : undefined;
  const { workingSet, pageSize } = paging;
  if (!workingSet) return undefined;
  const inBytes = (pages: number): number => pages * pageSize;
  const courses = workingSet.timelines.map(({ window, peakPages, at, pages }) => {
    return { window, peakBytes: inBytes(peakPages), at, bytes: pages.map(inBytes) };
  });
  return { windows: workingSet.windows, meanBytes: workingSet.meanPages.map(inBytes), courses };
}

/**
 * The courses of these readings, shortest window first. No window is read all the time, so a course may have missed its
 * peak. It then gets one more point: the peak of a shorter window, or the new memory that was taken within its own.
 */
export function sampledCourses(
  readings: Omit<WorkingSetCourse, "peakBytes">[],
  timeline: Pick<MemoryTimeline, "at" | "anonymousBytes">,
  life: Life,
): WorkingSetCourse[] {
  let peak = { at: 0, bytes: 0 };
  return readings.map(({ window, at, bytes }) => {
    const own = maxOf(bytes);
    if (own >= peak.bytes) peak = { at: at[bytes.indexOf(own)], bytes: own };
    const rise = largestRise(timeline, window, startOf(life));
    if (rise.bytes > MISSED_RISE.ratio * peak.bytes + MISSED_RISE.bytes) peak = rise;
    if (peak.bytes === own) return { window, peakBytes: own, at, bytes };
    const place = firstIndex(at.length, (index) => at[index] >= peak.at);
    const replaced = Number(at[place] === peak.at);
    return {
      window,
      peakBytes: peak.bytes,
      at: at.toSpliced(place, replaced, peak.at),
      bytes: bytes.toSpliced(place, replaced, peak.bytes),
    };
  });
}

/** A restart looks like a sudden rise, however long it took. */
const startOf = ({ warmUpSeconds = 0, restarts }: Life): number => Math.max(warmUpSeconds, restarts?.lastSeconds ?? 0);

/** The windows whose peak is not their own reading: it is a rise of memory, or the peak of a shorter window. */
export function unreadPeaks({ sampling, timeline }: SampledMeasurements): { risen: number[]; borrowed: number[] } {
  const { courses = [] } = sampling.workingSet ?? {};
  const times = courses.map(({ at, bytes, peakBytes }) => at[bytes.indexOf(peakBytes)]);
  const found = { risen: [] as number[], borrowed: [] as number[] };
  for (const [index, { window, peakBytes }] of courses.entries()) {
    if (peakBytes === largestRise(timeline, window, startOf(sampling)).bytes) found.risen.push(window);
    else if (times[index] === times[index - 1]) found.borrowed.push(window);
  }
  return found;
}

/** The course that a summary shows: of the middle window, or of the longest that most rounds of samples measured. */
export function mainCourse(profile: MemoryProfile): WorkingSetCourse | undefined {
  const { courses = [] } = workingSetOf(profile) ?? {};
  if (profile.paging) return courses[courses.length >> 1];
  const most = Math.max(...courses.map(({ at }) => at.length));
  return courses.findLast(({ at }) => 2 * at.length > most);
}

/** A course for each profile, so that they can be compared: of one window if they share a main one, or else each one's own. */
export function alikeCourses(profiles: readonly MemoryProfile[]): (WorkingSetCourse | undefined)[] {
  const own = profiles.map(mainCourse);
  const choices = own.map((main) =>
    profiles.map((profile) => workingSetOf(profile)?.courses.find(({ window }) => window === main?.window)),
  );
  return choices.find((courses) => courses.every(Boolean)) ?? own;
}
