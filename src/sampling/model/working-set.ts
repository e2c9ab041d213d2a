// The working set, from the pages that the processes have used since their referenced bits were cleared.
import type { MemoryTimeline, NoWorkingSetCause, SampledWorkingSet } from "../../model/profile.js";
import type { Mapping } from "../../process/smaps.js";
import { type Life, sampledCourses, withMissedRise } from "../../results/size/working-set.js";
import { groupBy, sumOf } from "../../support/arrays.js";
import { PeakSeries } from "../../support/peak-series.js";
import { mappingsOf, type Reading, USUAL_ROUND } from "../readings.js";
import { leastDistinct, mostDistinct } from "./distinct-pages.js";
import { EndedForks } from "./ended-forks.js";
import type { History } from "./history.js";
import { pssIn } from "./pss.js";

interface WindowFigures {
  course: PeakSeries<number>;
  /** Each reading is weighed by the length of its round. */
  weighedBytes: number;
  /** The same sum, and the peak, at the most that they can have been. */
  weighedMostBytes: number;
  mostBytes: number;
  weight: number;
  /** When the first window that counts in the mean began. */
  meanFrom: number;
  unusedBytes: number;
}

export class WorkingSet {
  private readonly byWindow = new Map<number, WindowFigures>();
  private readonly endedForks = new EndedForks();
  private cause: NoWorkingSetCause = "short";
  private last = { at: 0, seconds: 0, bytes: 0 };

  /** `history` has this reading too. */
  add(reading: Reading, history: Pick<History, "growthSince">): void {
    const { at, window, noWindow, processes } = reading;
    this.endedForks.add(reading);
    this.cause = noWindow ?? this.cause;
    if (!window) return;
    // gVisor says that every page was used. It also has no count of anonymous pages.
    if (processes.some(({ status }) => status.anonymous === undefined)) {
      this.cause = "unsupported";
      return;
    }
    const { seconds, roundSeconds: weight } = window;
    const withLostForks = processes.filter((each) => this.endedForks.hasLostFork(each, at - seconds));
    const used = referencedIn(mappingsOf(processes), new Set(mappingsOf(withLostForks)));
    // What a shorter window of this round saw was used in this one too, even if it has been freed since. So was new memory.
    const { risen, freedAgain } = history.growthSince(at - seconds);
    const isSameRound = this.last.seconds < seconds && this.last.at > at - seconds;
    const bytes = Math.max(used.bytes, isSameRound ? this.last.bytes : 0, used.bytes && risen);
    this.last = { at, seconds, bytes };
    if (bytes === 0) {
      if (processes.some(({ isDenied }) => isDenied)) this.cause = "denied";
      else if (processes.some(({ mappings }) => mappings?.length)) this.cause = "unused";
      return;
    }
    const figures = this.byWindow.get(seconds) ?? {
      course: new PeakSeries<number>(Number),
      weighedBytes: 0,
      weighedMostBytes: 0,
      mostBytes: 0,
      weight: 0,
      meanFrom: 0,
      unusedBytes: 0,
    };
    this.byWindow.set(seconds, figures);
    figures.course.add(at, bytes);
    // The short rounds of a start count in the mean only until there is a usual one.
    if (weight >= USUAL_ROUND && figures.weight < USUAL_ROUND)
      figures.weighedBytes = figures.weighedMostBytes = figures.weight = 0;
    if (figures.weight === 0) figures.meanFrom = Math.max(0, Number((at - seconds).toFixed(4)));
    figures.weighedBytes += weight * bytes;
    const mostBytes = Math.max(bytes, used.mostBytes + freedAgain);
    figures.weighedMostBytes += weight * mostBytes;
    figures.mostBytes = Math.max(figures.mostBytes, mostBytes);
    figures.weight += weight;
    figures.unusedBytes = used.unusedBytes;
  }

  get whyNone(): NoWorkingSetCause | undefined {
    return this.byWindow.size === 0 ? this.cause : undefined;
  }

  get windows(): number[] {
    return [...this.byWindow.keys()];
  }

  /** `unmappedBytes` of files may have been used in any window. */
  measured(timeline: MemoryTimeline, life: Life, unmappedBytes: number): SampledWorkingSet {
    const entries = [...this.byWindow].sort(([a], [b]) => a - b);
    const readings = entries.map(([window, { course }]) => {
      return { window, at: course.points.map(({ at }) => at), bytes: course.points.map(({ value }) => value) };
    });
    const courses = sampledCourses(readings.map((each) => withMissedRise(each, timeline, life)));
    return {
      windows: entries.map(([window]) => window),
      meanBytes: entries.map(([, { weighedBytes, weight }]) => Math.round(weighedBytes / weight)),
      meanFrom: entries.map(([, { meanFrom }]) => meanFrom),
      courses,
      mostMeanBytes: entries.map(
        ([, { weighedMostBytes, weight }]) => Math.round(weighedMostBytes / weight) + unmappedBytes,
      ),
      mostPeakBytes: courses.map(({ peakBytes }, index) =>
        Math.max(peakBytes, ...entries.slice(0, index + 1).map(([, { mostBytes }]) => mostBytes + unmappedBytes)),
      ),
      unusedBytes: entries.at(-1)?.[1].unusedBytes ?? 0,
    };
  }
}

/**
 * `mappings` are those of all the processes. `bytes` takes them to have used the same shared pages, and `mostBytes` to have
 * used different ones, and all the anonymous pages of the `doubtful`. `unusedBytes` is the anonymous and shared memory that
 * went unused in either case.
 */
export function referencedIn(
  mappings: Mapping[],
  doubtful = new Set<Mapping>(),
): { bytes: number; mostBytes: number; unusedBytes: number } {
  const total = { bytes: 0, mostBytes: 0, unusedBytes: 0 };
  const usedIn = ({ referenced = 0 }: Mapping): number => referenced;
  const mostIn = (each: Mapping): number => usedIn(each) + (doubtful.has(each) ? each.anonymous : 0);
  for (const same of groupBy(mappings, ({ key }) => key)) {
    const most = mostDistinct(same, mostIn, ({ resident }) => resident);
    const held = sumOf(same.map(pssIn), ({ anonymous, shared }) => anonymous + shared);
    total.bytes += leastDistinct(same, usedIn);
    total.mostBytes += most;
    total.unusedBytes += Math.max(0, Math.round(held - most));
  }
  return total;
}
