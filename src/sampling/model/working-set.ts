// The working set, from the pages that the processes have used since their referenced bits were cleared.
import type { MemoryTimeline, NoWorkingSetCause, SampledWorkingSet } from "../../model/profile.js";
import type { Mapping } from "../../process/smaps.js";
import { type Life, sampledCourses } from "../../results/size/working-set.js";
import { groupBy, sumOf } from "../../support/arrays.js";
import { PeakSeries } from "../../support/peak-series.js";
import { type Reading, USUAL_ROUND } from "../readings.js";
import type { History } from "./history.js";
import { pssIn } from "./pss.js";

interface WindowFigures {
  course: PeakSeries<number>;
  /** Each reading is weighed by the length of its round. */
  weighedBytes: number;
  weight: number;
  /** When the first window that counts in the mean began. */
  meanFrom: number;
  unusedBytes: number;
}

export class WorkingSet {
  private readonly byWindow = new Map<number, WindowFigures>();
  private cause: NoWorkingSetCause = "short";
  private last = { at: 0, seconds: 0, bytes: 0 };

  /** `history` has this reading too. */
  add({ at, window, noWindow, processes }: Reading, history: Pick<History, "riseSince">): void {
    this.cause = noWindow ?? this.cause;
    if (!window) return;
    // gVisor says that every page was used. It also has no count of anonymous pages.
    if (processes.some(({ status }) => status.anonymous === undefined)) {
      this.cause = "unsupported";
      return;
    }
    const { seconds, roundSeconds: weight } = window;
    const { bytes: referenced, unusedBytes } = referencedIn(processes.flatMap(({ mappings = [] }) => mappings));
    // What a shorter window of this round saw was used in this one too, even if it has been freed since. So was new memory.
    const isSameRound = this.last.seconds < seconds && this.last.at > at - seconds;
    const bytes = Math.max(
      referenced,
      isSameRound ? this.last.bytes : 0,
      referenced && history.riseSince(at - seconds),
    );
    this.last = { at, seconds, bytes };
    if (bytes === 0) {
      if (processes.some(({ isDenied }) => isDenied)) this.cause = "denied";
      else if (processes.some(({ mappings }) => mappings?.length)) this.cause = "unused";
      return;
    }
    const figures = this.byWindow.get(seconds) ?? {
      course: new PeakSeries<number>(Number),
      weighedBytes: 0,
      weight: 0,
      meanFrom: 0,
      unusedBytes,
    };
    this.byWindow.set(seconds, figures);
    figures.course.add(at, bytes);
    // The short rounds of a start count in the mean only until there is a usual one.
    if (weight >= USUAL_ROUND && figures.weight < USUAL_ROUND) figures.weighedBytes = figures.weight = 0;
    if (figures.weight === 0) figures.meanFrom = Math.max(0, Number((at - seconds).toFixed(4)));
    figures.weighedBytes += weight * bytes;
    figures.weight += weight;
    figures.unusedBytes = unusedBytes;
  }

  get whyNone(): NoWorkingSetCause | undefined {
    return this.byWindow.size === 0 ? this.cause : undefined;
  }

  get windows(): number[] {
    return [...this.byWindow.keys()];
  }

  measured(timeline: MemoryTimeline, life: Life): SampledWorkingSet {
    const entries = [...this.byWindow].sort(([a], [b]) => a - b);
    const courses = entries.map(([window, { course }]) => {
      return { window, at: course.points.map(({ at }) => at), bytes: course.points.map(({ value }) => value) };
    });
    return {
      windows: entries.map(([window]) => window),
      meanBytes: entries.map(([, { weighedBytes, weight }]) => Math.round(weighedBytes / weight)),
      meanFrom: entries.map(([, { meanFrom }]) => meanFrom),
      courses: sampledCourses(courses, timeline, life),
      unusedBytes: entries.at(-1)?.[1].unusedBytes ?? 0,
    };
  }
}

/**
 * `mappings` are those of all the processes. A page that several of them map and use counts once. `unusedBytes` is the
 * anonymous and shared memory that was not used.
 */
export function referencedIn(mappings: Mapping[]): { bytes: number; unusedBytes: number } {
  const total = { bytes: 0, unusedBytes: 0 };
  for (const same of groupBy(mappings, ({ key }) => key)) {
    // Linux does not say whether two processes used the same pages. Each one's part is weighed by its Pss.
    const weighed = sumOf(same, ({ referenced = 0, pss, resident }) => referenced && (referenced * pss) / resident);
    const used = Math.max(weighed, ...same.map(({ referenced = 0 }) => referenced));
    const held = sumOf(same.map(pssIn), ({ anonymous, shared }) => anonymous + shared);
    total.bytes += Math.round(used);
    total.unusedBytes += Math.max(0, Math.round(held - used));
  }
  return total;
}
