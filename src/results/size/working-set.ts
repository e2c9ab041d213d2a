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

type Readings = Omit<WorkingSetCourse, "peakBytes">;

/**
 * The courses of these readings, shortest window first. A window holds all that a shorter one does, but the longer ones
 * are not read in every round. So a course that missed the peak of a shorter one gets that reading too.
 */
export function sampledCourses(readings: Readings[]): WorkingSetCourse[] {
  let peak = { at: 0, bytes: 0 };
  return readings.map((each) => {
    const own = maxOf(each.bytes);
    if (own < peak.bytes) return { ...withPoint(each, peak), peakBytes: peak.bytes };
    peak = { at: each.at[each.bytes.indexOf(own)], bytes: own };
    return { ...each, peakBytes: own };
  });
}

/** New memory has been used. So readings that missed a rise get a point for it. */
export function withMissedRise(readings: Readings, timeline: MemoryTimeline, life: Life): Readings {
  const rise = largestRise(timeline, readings.window, startOf(life));
  return isMissed(rise.bytes, maxOf(readings.bytes)) ? withPoint(readings, rise) : readings;
}

function withPoint({ window, at, bytes }: Readings, point: { at: number; bytes: number }): Readings {
  const place = firstIndex(at.length, (index) => at[index] >= point.at);
  const replaced = Number(at[place] === point.at);
  return { window, at: at.toSpliced(place, replaced, point.at), bytes: bytes.toSpliced(place, replaced, point.bytes) };
}

const isMissed = (rise: number, peak: number): boolean => rise > MISSED_RISE.ratio * peak + MISSED_RISE.bytes;

/** A restart looks like a sudden rise, however long it took. */
const startOf = ({ warmUpSeconds = 0, restarts }: Life): number => Math.max(warmUpSeconds, restarts?.lastSeconds ?? 0);

/** The windows whose peak is a rise of memory, is the peak of a shorter window, or, in an older result, missed a rise. */
export function doubtfulPeaks({
  sampling,
  timeline,
}: SampledMeasurements): Record<"risen" | "borrowed" | "missed", number[]> {
  const { courses = [] } = sampling.workingSet ?? {};
  const times = courses.map(({ at, bytes, peakBytes }) => at[bytes.indexOf(peakBytes)]);
  const found: ReturnType<typeof doubtfulPeaks> = { risen: [], borrowed: [], missed: [] };
  for (const [index, { window, peakBytes }] of courses.entries()) {
    const rise = largestRise(timeline, window, startOf(sampling)).bytes;
    if (peakBytes === rise) found.risen.push(window);
    else if (isMissed(rise, peakBytes)) found.missed.push(window);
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
