// The answer that every output of `analyze` and `run` leads with. This also runs in the browser, so it must not use Node.

import type { Curve, InputSummary, PageSizeResult, TraceResult } from "../model/result.js";
import { measuredPart } from "../results/costs.js";
import { faultsAt, lruCurve } from "../results/curves.js";
import { firstIndex, pickEvenly } from "../support/arrays.js";
import { formatBytes, formatCount, formatDuration, formatPercent, parseRatio, plural } from "../support/units.js";
import { chosenFrames, isInPages, isTextbook, relevanceOf, smallestFrames } from "./charts/subjects.js";
import {
  atMost,
  exactPercent,
  listPhrase,
  NOT_A_LIMIT,
  policyTitle,
  sizePhrase,
  slowdownPhrase,
  targetsPhrase,
} from "./phrases.js";

/** A sentence lists at most this many sizes, or this many policies. */
const MAX_LISTED = 6;
const HIGH_HIT_RATES = [0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999];
const HIT_RATE_STEPS = [20, 10, 5, 2, 1];
const HIT_RATES_SHOWN = 3;
/** The formats that are made for a program's addresses. The others may as well hold a disk's. */
const PROGRAM_FORMATS = ["lackey", "pct", "pin", "memtrace", "drmemtrace", "dinero", "perf", "qemu", "champsim"];

export interface Headline {
  /** What the answer gives: the advised size, the faults of a textbook's string, or a cache's sizes for hit rates. */
  lead: "advice" | "faults" | "hitRates";
  /** Whether run time means anything here. If not, an output leaves out slowdown and the assumed costs. */
  isTimed: boolean;
  answer: string;
  /** What the answer must not be taken for. It is shown as a part of the answer, but only once for all page sizes. */
  scope?: string;
  /** Goes below the answer. */
  detail: string;
}

/** `result` is one page size of `whole`. */
export function headlineOf(whole: TraceResult, result: PageSizeResult, approximate = whole.approximate): Headline {
  const { hasAdvice, isTimed } = relevanceOf(whole, result);
  const about = approximate ? "about " : "";
  if (hasAdvice) {
    const inPages = isInPages(whole, result);
    const { input } = whole;
    const answer = adviceSentence(input.run ? "Its accesses need" : "Needs", result, about, inPages);
    const detail = outcomeSentences(result, inPages, isTimed);
    const isSizeOfProgram = isOfProgram(input) && result.advice.frames !== null;
    return { lead: "advice", isTimed, answer, detail, ...(isSizeOfProgram && { scope: NOT_A_LIMIT }) };
  }
  return isTextbook(whole.input, result)
    ? { lead: "faults", isTimed: false, answer: faultSentences(result), detail: coldFaultSentence(whole, result) }
    : { lead: "hitRates", isTimed: false, ...hitRateSentences(result, about) };
}

function isOfProgram({ run, unit, format }: InputSummary): boolean {
  return run !== undefined || (unit === "address" && format.split(", ").some((name) => PROGRAM_FORMATS.includes(name)));
}

/** Formats `ratio` with enough digits that it does not round up to `target`. */
function percentBelow(ratio: number, target: number): string {
  const short = formatPercent(ratio);
  return parseRatio(short) < target ? short : `${Math.floor(ratio * 1e10) / 1e8}%`;
}

function adviceSentence(needs: string, result: PageSizeResult, about: string, inPages: boolean): string {
  const { advice, pageSize } = result;
  const targets = targetsPhrase(advice.targets);
  if (advice.frames === null) {
    const best = advice.unmet.map(({ target, best }) => percentBelow(best, Number(advice.targets[target])));
    return `No memory size gives ${targets}: cold faults hold the best hit rate to ${listPhrase(best)}.`;
  }
  const bytes = formatBytes(advice.frames * pageSize);
  const size = inPages
    ? `${plural(advice.frames, "frame")} (${bytes})`
    : `${bytes} (${plural(advice.frames, "page")} of ${formatBytes(pageSize)})`;
  return `${needs} ${about || atMost(result, advice.frames)}${size} for ${targets}.`;
}

function outcomeSentences({ advice, pages, pageSize }: PageSizeResult, inPages: boolean, isTimed: boolean): string {
  const { refaults, writeBacks, hitRate, slowdown, amat } = advice.outcome;
  const hits = `${formatPercent(hitRate)} hits`;
  return (
    `It touches ${inPages ? plural(pages, "page") : sizePhrase(pages, pageSize)}. ` +
    `${advice.frames === null ? "With all of that" : "At the advised size"}, LRU has ` +
    `${plural(refaults, "re-fault")} and ${plural(writeBacks, "write-back")}: ` +
    (isTimed ? `${slowdownPhrase(slowdown)} slowdown, ${hits}, mean access time ${formatDuration(amat)}.` : `${hits}.`)
  );
}

/** Every policy at one or two chosen sizes. With more sizes, the first policy alone. */
function faultSentences(result: PageSizeResult): string {
  const { curves } = result;
  const chosen = chosenFrames(result);
  if (chosen && chosen.length <= 2 && curves.length > 1)
    return chosen.map((size) => faultsByPolicy(curves, size)).join(" ");
  const [first] = curves;
  // The sizes at which the faults change are enough to give the whole curve.
  const sizes = chosen ?? first.frames.filter((_, index) => first.faults[index] !== first.faults[index - 1]);
  const items = pickEvenly(sizes, MAX_LISTED).map((size, index) => {
    const count = Number(faultsAt(first, size));
    return index === 0
      ? `${plural(count, "fault")} with ${plural(size, "frame")}`
      : `${formatCount(count)} with ${formatCount(size)}`;
  });
  return `${policyTitle(first.policy)} has ${listPhrase(items)}.`;
}

function faultsByPolicy(curves: Curve[], frames: number): string {
  const counts = curves.map((curve) => ({ title: policyTitle(curve.policy), count: Number(faultsAt(curve, frames)) }));
  const ranked = counts.toSorted((a, b) => a.count - b.count);
  const [fewest, most] = [ranked[0], ranked[ranked.length - 1]].map(
    ({ title, count }) => `${formatCount(count)} (${title})`,
  );
  const list =
    counts.length > MAX_LISTED
      ? `from ${fewest} to ${most}`
      : counts.map(({ title, count }) => `${title} ${formatCount(count)}`).join(", ");
  return `Faults with ${plural(frames, "frame")}: ${list}.`;
}

function coldFaultSentence({ input }: TraceResult, result: PageSizeResult): string {
  const { references, coldFaults } = measuredPart(result);
  const size = input.unit === "address" ? ` of ${formatBytes(result.pageSize)}` : "";
  return (
    `It has ${plural(references, "reference")}, and touches ${plural(result.pages, "page")}${size}. ` +
    `Each count includes ${plural(coldFaults, "cold fault")}.`
  );
}

/** The smallest LRU memory with at least this hit rate, if there is one. */
export function framesForHitRate(result: PageSizeResult, rate: number): number | undefined {
  const { frames } = lruCurve(result);
  return frames[firstIndex(frames.length, (index) => lruHitRate(result, index) >= rate)];
}

function lruHitRate(result: PageSizeResult, index: number): number {
  const { references } = measuredPart(result);
  return (references - lruCurve(result).faults[index]) / references;
}

function hitRateSentences(result: PageSizeResult, about: string): Pick<Headline, "answer" | "detail"> {
  const framesFor = (rate: number): number => Math.max(smallestFrames(result), Number(framesForHitRate(result, rate)));
  const best = lruHitRate(result, lruCurve(result).frames.length - 1);
  const touches = `It touches ${about}${plural(result.pages, "page")}`;
  if (best <= 0)
    return { answer: "No memory size gives any hits.", detail: `${touches}, and uses none of them again.` };

  // Where one size reaches several rates, only the highest is worth saying.
  const rates = roundHitRates(best).filter(
    (rate, index, all) => index === all.length - 1 || framesFor(rate) < framesFor(all[index + 1]),
  );
  const items = rates.map((rate, index) =>
    index === 0
      ? `${about}${plural(framesFor(rate), "frame")} for a hit rate of ${exactPercent(rate)}`
      : `${formatCount(framesFor(rate))} for ${exactPercent(rate)}`,
  );
  const bestSentence = `The best hit rate is ${about}${formatPercent(best)}, with ${plural(framesFor(best), "frame")} or more.`;
  const cause = `${touches}, and the first use of each is a miss.`;
  return items.length === 0
    ? { answer: bestSentence, detail: cause }
    : { answer: `LRU needs ${listPhrase(items)}.`, detail: `${bestSentence} ${cause}` };
}

/** The highest few round hit rates that are at most `best`. */
function roundHitRates(best: number): number[] {
  const multiples = (step: number): number[] =>
    Array.from({ length: 100 / step }, (_, index) => ((index + 1) * step) / 100);
  const choices = [HIGH_HIT_RATES, ...HIT_RATE_STEPS.map(multiples)].map((rates) =>
    rates.filter((rate) => rate <= best),
  );
  return (choices.find(({ length }) => length >= HIT_RATES_SHOWN) ?? choices[choices.length - 1]).slice(
    -HIT_RATES_SHOWN,
  );
}
