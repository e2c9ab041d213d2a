// A bound on the peaks that fell between two samples.
//
// Each gap has a ceiling, as if all its page faults were held at once. That is far too high for a program that takes
// and gives back the same memory again and again, such as a loop of commands. Such a program does the same in every gap,
// so the ceilings of its shorter gaps hold for the longer ones too. What a gap gave back beyond the usual is
// added to that: beyond the usual rate, or beyond the usual amount for each process that ended.
import { sumOf } from "../../support/arrays.js";

export interface Gap {
  /** In seconds. */
  from: number;
  to: number;
  /** The memory at its start and at its end. */
  before: number;
  after: number;
  faultedBytes: number;
  /** What living processes gave back. */
  churnedBytes?: number;
  ceiling: number;
  /** The part of the ceiling that the kernel's own peak figures support, and that is never lowered. */
  firmCeiling: number;
  /** At most so many processes and threads ended in it. */
  ended?: number;
}

/** A gap is judged among this many others. */
const NEIGHBOURS = 256;
/** The usual rate is that of this much time on one side of a gap, or of a few such gaps. It may vary by this ratio. */
const RATE = { seconds: 0.3, gaps: 4, variation: 2 };
/** A ceiling is believed if so many gaps at or below it gave back this share of all that was given back. */
const EVIDENCE = { gaps: 3, share: 0.04 };

/** A process usually gives back no more than in this share of the gaps. */
const USUAL_PROCESS = 0.8;
const MANY_GAPS = 8;

const givenBackIn = ({ before, after, faultedBytes }: Gap): number => Math.max(0, before + faultedBytes - after);

/** What is usually given back for each process that ends. 0 if that is unknown. */
function usualOfProcess(gaps: Gap[]): number {
  const amounts = gaps.flatMap((gap) => (gap.ended ? givenBackIn(gap) / gap.ended : [])).sort((a, b) => a - b);
  return amounts.length < EVIDENCE.gaps ? 0 : amounts[Math.floor(USUAL_PROCESS * (amounts.length - 1))];
}

export class UnseenPeaks {
  private settled = 0;
  /** The first half of a full list is there only as evidence. */
  private gaps: Gap[] = [];
  private judged = 0;

  get ceiling(): number {
    return this.highest(this.gaps.slice(this.judged));
  }

  add(gap: Gap): void {
    this.settled = Math.max(this.settled, Math.min(gap.ceiling, gap.firmCeiling));
    if (this.gaps.push(gap) < 1.5 * NEIGHBOURS) return;
    this.settled = this.highest(this.gaps.slice(this.judged, NEIGHBOURS));
    this.gaps = this.gaps.slice(NEIGHBOURS / 2);
    this.judged = NEIGHBOURS / 2;
  }

  private highest(gaps: Gap[]): number {
    // What is never taken again, as at a program's end, is no sign of a loop.
    let toCome = sumOf(this.gaps, ({ faultedBytes }) => faultedBytes);
    const repeats = this.gaps
      .filter((gap) => {
        const isRepeat = givenBackIn(gap) > gap.faultedBytes / 2 && toCome >= givenBackIn(gap) / 2;
        toCome -= gap.faultedBytes;
        return isRepeat;
      })
      .sort((a, b) => a.ceiling - b.ceiling);
    return gaps.reduce(
      (most, gap) => (gap.ceiling > most ? Math.max(most, this.ceilingOf(gap, repeats)) : most),
      this.settled,
    );
  }

  /** `repeats` are the gaps that gave back most of what they took, by rising ceiling. */
  private ceilingOf(gap: Gap, repeats: Gap[]): number {
    const alike = repeats.filter((other) => other !== gap);
    const byOthers = sumOf(alike, givenBackIn);
    // The others must outweigh it, or it is a burst and not a repeat.
    if (byOthers < 2 * givenBackIn(gap)) return gap.ceiling;
    let left = EVIDENCE.share * byOthers;
    const usual = alike.find((other, index) => {
      left -= givenBackIn(other);
      return left <= 0 && index + 1 >= EVIDENCE.gaps;
    });
    if (!usual) return gap.ceiling;
    const ofProcess = usualOfProcess(alike);
    // Where no gap is short, many samples of small processes still show how many of them overlap.
    const seen =
      ofProcess > 0 && alike.length >= MANY_GAPS
        ? Math.max(...alike.map(({ before }) => before)) + 2 * ofProcess
        : usual.ceiling;
    // Processes that give back much while they live never hold all of it.
    const held = sumOf(alike, ({ churnedBytes = 0 }) => churnedBytes) < byOthers / 4 ? ofProcess : 0;
    const ceiling = Math.max(
      Math.max(Math.min(usual.ceiling, seen), held) + Math.max(0, this.beyondProcesses(gap, held)),
      gap.before + this.beyondRate(gap),
    );
    // If it began higher than the others do, and nothing explains that, they say nothing about it.
    const isUnlike =
      gap.before > 1.25 * ceiling && alike.filter(({ before }) => 1.25 * before >= gap.before).length < 2;
    return isUnlike ? gap.ceiling : Math.min(gap.ceiling, ceiling);
  }

  private beyondRate(gap: Gap): number {
    const seconds = gap.to - gap.from;
    const reach = Math.max(RATE.seconds, RATE.gaps * seconds);
    const rateIn = (from: number, to: number): number => {
      const some = this.gaps.filter((other) => other !== gap && other.to > from && other.from < to);
      return sumOf(some, givenBackIn) / (sumOf(some, (other) => other.to - other.from) || 1);
    };
    const rate = Math.max(rateIn(gap.from - reach, gap.from), rateIn(gap.to, gap.to + reach));
    return gap.faultedBytes - RATE.variation * rate * seconds;
  }

  /** Faults come at the same rate in one large process as in many small ones. Only their number tells them apart. */
  private beyondProcesses(gap: Gap, usual: number): number {
    if (!gap.ended || usual === 0) return 0;
    const beyond = (each: Gap): number => givenBackIn(each) - usual * (each.ended ?? 0);
    // A process that ends during a reading can have its end in one gap, and its faults in another.
    const index = this.gaps.indexOf(gap);
    const near = this.gaps.slice(Math.max(0, index - 2), index + 3).filter((other) => other !== gap);
    return (
      beyond(gap) -
      Math.min(
        usual,
        sumOf(near, (other) => Math.max(0, -beyond(other))),
      )
    );
  }
}
