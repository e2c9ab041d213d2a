// The answer that every output of a memory profile gives. All of render/size but html.ts and outputs.ts also runs in the
// browser, so it must not use Node.
import type { MemoryProfile, MemoryTimeline } from "../../model/profile.js";
import { evidenceFor } from "../../results/size/evidence.js";
import { candidateOf, roomForHeap, sampledExtras, searchedNeed } from "../../results/size/need.js";
import { meaningOf } from "../../results/size/reasons.js";
import { varyingFloors } from "../../results/size/reruns.js";
import { hasSwap, limitTerms, NO_SWAP } from "../../results/size/terms.js";
import { whyNotWhole } from "../../results/whole.js";
import { formatBytes, formatCount, formatDuration, MIB, plural } from "../../support/units.js";
import {
  capitalized,
  exactPercent,
  inputName,
  inputSentences,
  listPhrase,
  runPhrase,
  targetsPhrase,
  traceCaveats,
  warmUpCaveats,
} from "../phrases.js";
import { curveSentences } from "./curve-text.js";
import {
  BLIND_SPOTS,
  cacheSentences,
  loadSentences,
  presentLimitSentences,
  sampledNeed,
  samplingCaveats,
} from "./sampled-answer.js";
import { failureSentences, trialSentences } from "./trials.js";

/** A process that holds this share of the floor can change it, by when it runs. */
const WORKER_SHARE = 0.1;
/** A floor that may be this many times higher than was seen is given as a range. */
const DOUBTFUL_FLOOR = 1.05;

export interface Answer {
  headline: string;
  /** Sentences that go below the headline. */
  details: string[];
}

export function answerOf(profile: MemoryProfile): Answer {
  const { advice } = profile;
  const { targets, costs, margin } = advice.terms;
  const measured = [...curveSentences(profile), ...failureSentences(profile), ...loadSentences(profile)];
  if (advice.limitBytes === null) {
    const { headline, details } = noLimit(profile);
    return { headline, details: [...details, ...measured] };
  }
  const floor = floorSentence(profile);
  const swap = hasSwap(costs) ? `, with swap${costs.backing === "custom" ? "" : ` on ${costs.backing}`}` : "";
  const isUnshown = advice.reasons.some(
    ({ kind }) => kind === "tooNoisy" || kind === "speedUnknown" || kind === "noRate",
  );
  const needs =
    profile.sampling && !searchedNeed(profile, advice.terms)
      ? `${sampledNeed(profile, needPhrase(profile))} The`
      : `It needs ${needPhrase(profile)}${isUnshown ? "" : ` for ${targetsPhrase(targets)}`}, and the`;
  return {
    headline: `Set a memory limit of ${formatCount(advice.limitBytes / MIB)} MiB${swap}.`,
    details: [
      ...trialSentences(profile),
      ...measured,
      `${floor} ${needs} limit adds a margin of ${exactPercent(margin)}.`,
      ...sharedCodeSentences(profile),
      ...spreadSentences(profile),
      ...heapSentences(profile),
      ...swapSentences(profile),
      ...(profile.sampling ? [...cacheSentences(profile), ...presentLimitSentences(profile)] : []),
    ],
  };
}

function noLimit(profile: MemoryProfile): Answer {
  const { floorBytes, advice } = profile;
  const meanings = advice.reasons.map(meaningOf).filter(({ verdict }) => verdict === advice.verdict);
  const [{ cause, remedy }] = meanings;
  if (advice.verdict === "at-least") {
    return {
      headline: `No limit is advised: it needs at least ${formatBytes(advice.neededBytes)}.`,
      details: [
        ...meanings.map((each) => `${capitalized(each.cause)}. ${each.remedy}`),
        ...(profile.sampling ? presentLimitSentences(profile) : []),
      ],
    };
  }
  if (advice.reasons[0].kind === "targetsUnreachable") {
    return {
      headline: `No memory limit gives ${targetsPhrase(advice.terms.targets)}: cold faults prevent it.`,
      details: [`${floorSentence(profile)} Memory beyond ${formatBytes(advice.neededBytes)} changes nothing.`, remedy],
    };
  }
  const seen = `In the part that was seen, the program held up to ${formatBytes(floorBytes)} that Linux cannot evict without swap.`;
  return { headline: `No limit is advised: ${cause}.`, details: [...(floorBytes > 0 ? [seen] : []), remedy] };
}

/** Why there is no limit, for an output that does not give the whole answer. */
export function refusalSentences({ advice: { limitBytes, reasons } }: MemoryProfile): string[] {
  return limitBytes === null ? [`No limit is advised: ${meaningOf(reasons[0]).cause}.`] : [];
}

function floorSentence(profile: MemoryProfile): string {
  const { floorBytes, runFloorBytes = [], confirmation, surroundings } = profile;
  const { terms } = profile.advice;
  if (floorBytes === 0) return "It ended too soon to be seen.";
  const seen = Math.max(floorBytes, ...runFloorBytes);
  const floor = formatBytes(seen);
  // With no target, a run holds unless it fails.
  const { outcomes = [], held = Number.POSITIVE_INFINITY } =
    (!hasSwap(terms.costs) && evidenceFor(confirmation, { ...terms, targets: {} })) || {};
  const failed = outcomes.findLast(({ didWork }) => !didWork)?.limitBytes ?? 0;
  // A runtime that chooses its heap by the limit has no fixed floor.
  if (surroundings?.runtime || held < floorBytes || failed > 1.1 * floorBytes)
    return `With no limit, it held up to ${floor}.`;
  const { unseen = 0, earlier = 0 } = profile.sampling ? sampledExtras(profile) : {};
  const highest = Math.min(floorBytes + unseen + earlier, held);
  const doubt = highest > DOUBTFUL_FLOOR * seen ? `, and may do so at up to ${formatBytes(highest)}` : "";
  return `With no swap, Linux kills the program below ${floor}${doubt}.`;
}

function sharedCodeSentences(profile: MemoryProfile): string[] {
  const bytes = profile.confirmation?.sharedCodeBytes;
  if (!bytes || !searchedNeed(profile, profile.advice.terms)) return [];
  return [
    `The need includes ${formatBytes(bytes)} for Node's own code, which the runs shared with pagecurve. To measure that too, run the program with a copy of node.`,
  ];
}

function spreadSentences(profile: MemoryProfile): string[] {
  const { runFloorBytes: floors, peak, confirmation, method } = profile;
  const varying = varyingFloors(profile);
  if (varying)
    return [
      `Its floor varies from run to run, from ${formatBytes(varying.least)} to ${formatBytes(varying.most)}. The limit is for the highest.`,
    ];
  if (floors && floors.length > 1) {
    const [least, most] = [Math.min(...floors), Math.max(...floors)].map((bytes) => formatBytes(bytes));
    const spread = least === most ? `${most} each time` : `from ${least} to ${most}. The limit is for the highest`;
    return [`In ${floors.length} runs, its floor was ${spread}.`];
  }
  const workers = peak.processes.filter(({ bytes }) => bytes >= WORKER_SHARE * profile.floorBytes);
  return workers.length > 1 && !confirmation && method !== "attached"
    ? ["This is one run. Processes can overlap more in another: --runs 5 measures that."]
    : [];
}

function heapSentences(profile: MemoryProfile): string[] {
  const { surroundings: { runtime, heapOptions } = {}, advice } = profile;
  const room = searchedNeed(profile, advice.terms) ? 0 : roomForHeap(profile, advice.terms);
  if (room > 0) {
    const why = heapOptions?.share
      ? `since its own options make the heap ${exactPercent(heapOptions.share)} of the limit`
      : "which must be larger than its data";
    return [`${formatBytes(room)} of the need is room for the heap, ${why}. Much less may do: --search finds out.`];
  }
  if (!runtime || advice.heapBytes) return [];
  if (heapOptions?.isSet || heapOptions?.leastBytes)
    return [
      "Its own options size the heap, so none is given. A heap that is larger than the limit can outgrow it under more work.",
    ];
  return [];
}

/** It follows the floor, whose figure it does not repeat. */
function needPhrase({ floorBytes, advice: { neededBytes } }: MemoryProfile): string {
  const need = formatBytes(neededBytes);
  if (need !== formatBytes(floorBytes)) return need;
  return neededBytes > floorBytes ? "only a little more" : "no more than that";
}

/** Why swap raises the limit, where it does. */
function swapSentences(profile: MemoryProfile): string[] {
  const { paging, confirmation, advice } = profile;
  if (!paging || confirmation || !hasSwap(advice.terms.costs)) return [];
  const terms = limitTerms({ backing: NO_SWAP }, advice.terms);
  const without = candidateOf(profile, terms);
  if (!without.meetsTargets || without.candidateBytes >= advice.candidateBytes) return [];
  const smallest = paging.exactFrom * paging.pageSize;
  const reason =
    advice.neededBytes <= smallest
      ? `the trace cannot tell what less than ${formatBytes(smallest)} costs`
      : advice.terms.costs.faultTime > terms.costs.faultTime
        ? "every fault is taken to be as slow as that device"
        : "Linux also evicts the program's own pages, which must be written out and read back";
  return [`With no swap, ${formatBytes(without.candidateBytes)} would do. With swap, ${reason}.`];
}

export function assumptions({ paging, sampling, advice, hugePages, surroundings }: MemoryProfile): string {
  const { costs } = advice.terms;
  const where = surroundings?.temporaryFiles;
  const temporary = where ? [`temporary files on ${where === "disk" ? "a disk" : where}`] : [];
  if (sampling) {
    return `Assumes ${listPhrase([hasSwap(costs) ? "swap" : "no swap", ...temporary])}. Sampled from ${BLIND_SPOTS[sampling.source]}.`;
  }
  const fault = formatDuration(costs.faultTime);
  const machine = hasSwap(costs) ? `${fault} to swap a page` : `no swap, ${fault} to read a file's page again`;
  const run = runPhrase({ ...paging, advice: advice.terms });
  return `Assumes ${[machine, ...temporary, `huge pages set to ${hugePages}`].join(", ")}, and ${run}.`;
}

/** What a reader must know before trusting the figures. */
export function profileCaveats(profile: MemoryProfile): string[] {
  const { origin, load } = profile;
  // A server is always stopped once its load has ended, and nothing is missed by that.
  const wasStopped = origin.input.run?.stopped && !whyNotWhole(origin) && (!load || load.stopped);
  return [
    ...traceCaveats(origin),
    ...(wasStopped ? ["Stopped: the program was asked to stop. The answer covers only the run up to then."] : []),
    ...(profile.sampling ? samplingCaveats(profile) : warmUpCaveats(profile.paging.warmUp)),
  ];
}

function lengthPhrase({ unit, end }: MemoryTimeline): string {
  return unit === "seconds" ? formatDuration(end) : plural(end, "reference");
}

/** "./app: 3,350,572 references." */
export function sourceSentence({ origin, timeline }: MemoryProfile): string {
  return `${inputName(origin.input)}: ${lengthPhrase(timeline)}.`;
}

export function provenanceSentences(
  { origin: { input }, timeline, sampling }: MemoryProfile,
  nameLength?: number,
): string[] {
  return inputSentences(
    input,
    [plural(input.records, sampling ? "sample" : "record"), lengthPhrase(timeline)],
    nameLength,
  );
}
