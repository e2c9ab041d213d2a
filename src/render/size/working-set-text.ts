// What is said about a profile's working set.
import type { MemoryProfile, NoWorkingSetCause, Sampling } from "../../model/profile.js";
import { doubtfulPeaks, mainCourse, workingSetOf } from "../../results/size/working-set.js";
import { formatBytes, formatDuration, formatShortCount, MIB } from "../../support/units.js";
import { listPhrase } from "../phrases.js";
import type { TextTable } from "./text-table.js";

const WHY_NONE: Record<NoWorkingSetCause, string> = {
  short: "The watch ended before its first window did.",
  late: "Every reading came too late for its window, as with many processes or a busy machine. Give a longer --window, such as 10s.",
  denied: "pagecurve may not clear the referenced bits of its pages. Run it as root.",
  unused: "It used no page in any window that was read.",
  unsupported: "This system does not show which pages are used.",
};
/** An older result does not say why. */
const WHY_UNKNOWN = "No window was read in time. Watch for longer, or give a longer --window.";
const SHARING_DOUBT = { ratio: 1.1, bytes: 2 * MIB };
/** A mean of fewer readings can be far from that of the whole run. */
const FEW_READINGS = 4;
/** A mean below this share of a shorter window's needs explaining. */
const FALLING_MEAN = 0.95;

export function workingSetTables(profile: MemoryProfile): TextTable[] {
  const set = workingSetOf(profile);
  if (!set) return [];
  const starts = laterMeanStarts(profile);
  const rows = set.courses.map(({ window, peakBytes }, index) => [
    formatDuration(window),
    formatBytes(set.meanBytes[index]),
    formatBytes(peakBytes),
    ...(starts ? [formatDuration(starts[index])] : []),
  ]);
  return [{ head: ["Working set, by window", "Mean", "Peak", ...(starts ? ["Mean leaves out the first"] : [])], rows }];
}

/** When each mean starts, unless all start with the first window. */
export function laterMeanStarts(profile: MemoryProfile): number[] | undefined {
  const { windows = [], meanFrom } = workingSetOf(profile) ?? {};
  return meanFrom?.some((start) => start >= windows[0]) ? meanFrom : undefined;
}

/** Its peak, or why it has none. */
export function workingSetSentences(profile: MemoryProfile): string[] {
  const { sampling } = profile;
  const { window, peakBytes } = mainCourse(profile) ?? {};
  if (window === undefined || !peakBytes) {
    const why = sampling?.noWorkingSet ? WHY_NONE[sampling.noWorkingSet] : WHY_UNKNOWN;
    return sampling?.workingSet ? [`Working set: not measured. ${why}`] : [];
  }
  const peak = formatBytes(peakBytes);
  if (!sampling) return [`Working set: it used at most ${peak} within ${formatShortCount(window)} references.`];
  return [
    `Working set: it was seen to use up to ${peak} within ${formatDuration(window)}.${sharingDoubt(sampling, window)}`,
  ];
}

/** Only where it changes the figures. */
function sharingDoubt({ workingSet: set }: Sampling, window: number): string {
  if (!set?.mostMeanBytes || !set.mostPeakBytes) return "";
  const index = set.windows.indexOf(window);
  const [mean, peak] = [set.mostMeanBytes[index], set.mostPeakBytes[index]];
  const isAbove = (most: number, least: number): boolean => most > SHARING_DOUBT.ratio * least + SHARING_DOUBT.bytes;
  return isAbove(mean, set.meanBytes[index]) || isAbove(peak, set.courses[index].peakBytes)
    ? ` Linux does not show all use of memory that is shared or given back, so the peak may have been ${formatBytes(peak)}, and the mean ${formatBytes(mean)}.`
    : "";
}

/** They go below the table. */
export function workingSetNotes(profile: MemoryProfile): string[] {
  if (!profile.sampling?.workingSet) return [];
  const set = profile.sampling.workingSet;
  const { risen, borrowed, missed } = doubtfulPeaks(profile);
  const mayBeHigher = (windows: number[], cause: string): string | false =>
    windows.length > 0 && `The peak for ${listPhrase(windows.map(formatDuration))} ${cause}, so it may be higher.`;
  const doesFall = set.meanBytes.some((bytes, index) => bytes < FALLING_MEAN * set.meanBytes[index - 1]);
  const uncertain = set.courses
    .filter(({ at }, index) => at.filter((time) => time > (set.meanFrom?.[index] ?? 0)).length < FEW_READINGS)
    .map(({ window }) => formatDuration(window));
  return [
    doesFall && "A longer window has a lower mean here, because it was read at other times.",
    uncertain.length > 0 && `The mean for ${listPhrase(uncertain)} is of fewer than ${FEW_READINGS} readings.`,
    mayBeHigher(risen, "counts only the new memory that it took"),
    mayBeHigher(missed, "is less than the new memory that it took"),
    mayBeHigher(borrowed, "was read in a shorter window"),
    set.unusedBytes >= MIB &&
      `${formatBytes(set.unusedBytes)} went unused in the last window of ${formatDuration(set.windows[set.windows.length - 1])}. Only swap could free it.`,
  ].filter((note) => typeof note === "string");
}
