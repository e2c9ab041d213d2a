// What the `sizing` of a saved result must hold. It follows model/saved.ts field by field.
import { check, nullable, optional, pipe } from "valibot";
import { type CallStacks, FRAME_ROLES, STACK_COLUMNS } from "../../model/call-stacks.js";
import { CLIENTS } from "../../model/clients.js";
import { HUGE_PAGE_MODES } from "../../model/events.js";
import type { LoadResult, MeasuredCurve, Trial } from "../../model/experiment.js";
import {
  type CurrentLimit,
  ENGINES,
  type HeapOptions,
  NO_WORKING_SET_CAUSES,
  type Peak,
  type Restarts,
} from "../../model/profile.js";
import type { SampledSizing, Sizing } from "../../model/saved.js";
import { type Setting, VERDICTS } from "../../model/verdict.js";
import { BACKINGS } from "../costs.js";
import { amount, count, counts, flag, is, list, object, oneOf, parallel, positive, rising, text } from "../shape.js";
import { NO_SWAP } from "./terms.js";

/** It is empty if every size that was asked for is below the floor. */
const noSwap = object<Sizing["noSwap"]>(
  { bytes: counts, fileRefaults: counts },
  parallel("bytes", "fileRefaults"),
  check(({ bytes }) => bytes.every((size, i) => i === 0 || size > bytes[i - 1]), "has sizes that do not rise"),
);
const swap = object<Sizing["swap"]>(
  { bytes: rising, swapIns: counts, swapOuts: counts, fileRefaults: counts },
  parallel("bytes", "swapIns", "swapOuts", "fileRefaults"),
);
const refaultLimit = object({ bytes: count, usesSwap: flag });
const stacks = object<CallStacks>(
  {
    frames: list(object({ name: text, place: text, library: text, role: optional(oneOf(...FRAME_ROLES)) })),
    parent: is(
      "a list of whole numbers",
      { type: "array", items: { type: "integer" } },
      (value) => Array.isArray(value) && value.every(Number.isSafeInteger),
    ),
    frame: counts,
    bytes: counts,
    coldBytes: counts,
    refaults: counts,
    ownedRefaults: counts,
    refaultsAt: refaultLimit,
    otherRefaults: optional(counts),
    otherOwnedRefaults: optional(counts),
    otherRefaultsAt: optional(refaultLimit),
    unsupportedRuntimes: optional(list(text)),
  },
  parallel("parent", "frame", "bytes", "coldBytes", "refaults", "ownedRefaults"),
  check(
    (tree) => !tree.otherRefaultsAt || STACK_COLUMNS.every((name) => tree[name]?.length === tree.parent.length),
    "has lists of different lengths",
  ),
  check(
    ({ parent, frame, frames }) =>
      parent.every((caller, node) => caller >= -1 && caller < node && frame[node] < frames.length),
    "is not a tree",
  ),
);
const peakParts = {
  anonymousBytes: amount,
  sharedBytes: amount,
  kernelBytes: amount,
  fileBytes: amount,
  processes: list(
    object({ pid: nullable(amount), name: text, bytes: amount, anonymousBytes: amount, kernelBytes: amount }),
  ),
  mappings: list(object({ kind: oneOf("anonymous", "shared", "kernel", "files"), name: text, bytes: amount })),
};
const bands = { anonymousBytes: counts, sharedBytes: counts, kernelBytes: counts, fileBytes: counts };
const BANDS = Object.keys(bands) as (keyof typeof bands)[];

const trial = object<Trial>({
  limitBytes: nullable(count),
  heapBytes: optional(count),
  environment: optional(object({})),
  finished: flag,
  killed: flag,
  stalled: flag,
  stopped: optional(flag),
  seconds: positive,
  majorFaults: amount,
  pageFaults: optional(amount),
  waitingSeconds: optional(amount),
  waitingShare: optional(amount),
  diskBytes: optional(amount),
  failure: optional(text),
  memoryError: optional(text),
  rate: optional(positive),
  errorShare: optional(amount),
  start: optional(count),
  stepped: optional(flag),
  cpuSeconds: optional(amount),
  floorBytes: optional(amount),
  usageBytes: optional(amount),
  loadDiskBytes: optional(amount),
});
const curve = object<MeasuredCurve>(
  {
    bytes: rising,
    slowdown: list(amount),
    uncertainty: list(nullable(amount)),
    diskBytesPerSecond: list(nullable(amount)),
    kneeBytes: nullable(count),
  },
  parallel("bytes", "slowdown", "uncertainty", "diskBytesPerSecond"),
);
const load = object<LoadResult>({
  command: text,
  seconds: amount,
  rate: optional(positive),
  errorShare: optional(amount),
  stopped: optional(flag),
});
const extras = {
  verdict: optional(oneOf(...VERDICTS)),
  reasons: optional(list(object({ kind: text, cause: text, remedy: text }))),
  settings: optional(list(object<Setting>({ system: text, lines: list(text), note: optional(text) }))),
  environment: optional(object({})),
  curve: optional(curve),
  load: optional(load),
  runtime: optional(oneOf("java", "go", "node")),
  heapOptions: optional(
    object<HeapOptions>({
      variable: optional(text),
      isSet: optional(flag),
      isYoungSet: optional(flag),
      share: optional(positive),
      leastBytes: optional(amount),
      isOutOfReach: optional(flag),
    }),
  ),
  cores: optional(count),
  client: optional(oneOf(...Object.keys(CLIENTS))),
  engine: optional(oneOf(...ENGINES)),
  isEndUnseen: optional(flag),
  runFloorBytes: optional(list(amount, 1)),
  temporaryFiles: optional(oneOf("disk", "tmpfs")),
  trials: optional(
    pipe(
      list(trial, 1),
      check((trials) => (trials as Trial[])[0]?.limitBytes === null, "does not start with a run with no limit"),
    ),
  ),
  confirmation: optional(
    object({
      mode: oneOf("verify", "search", "squeeze"),
      isFixedLength: optional(flag),
      adaptsToLimit: optional(flag),
      sharedCodeBytes: optional(amount),
      usesSwap: flag,
      cache: oneOf("cold", "warm"),
      maxSlowdown: optional(amount),
    }),
  ),
};

export const sizing = object<Sizing>(
  {
    method: optional(oneOf("traced")),
    hugePages: optional(oneOf(...HUGE_PAGE_MODES)),
    ...extras,
    floorBytes: count,
    neededBytes: count,
    limitBytes: nullable(count),
    margin: amount,
    usesSwap: flag,
    meetsTargets: flag,
    noSwap,
    swap,
    allSizes: optional(object({ noSwap, swap })),
    stacks: optional(stacks),
    peak: object<Peak>({ at: amount, ...peakParts }),
    timeline: object<Sizing["timeline"]>({ at: list(amount, 1), ...bands }, parallel("at", ...BANDS)),
  },
  check(
    ({ allSizes, noSwap, floorBytes }) => (allSizes?.noSwap ?? noSwap).bytes[0] === floorBytes,
    "has no curve from its floor up",
  ),
);

type SampledSet = NonNullable<SampledSizing["workingSet"]>;

const course = object<SampledSet["timelines"][0]>(
  { seconds: list(amount, 1), bytes: counts },
  parallel("seconds", "bytes"),
);

export const sampledSizing = object<SampledSizing>({
  method: oneOf("native", "attached"),
  source: oneOf("proc", "cgroup1", "cgroup2"),
  ...extras,
  floorBytes: amount,
  unseenBytes: amount,
  unseenIsUnknown: optional(flag),
  fileBytesInUse: amount,
  rereadBytes: optional(amount),
  lockedBytes: optional(amount),
  current: optional(
    object<CurrentLimit>({
      limitBytes: nullable(amount),
      highBytes: nullable(amount),
      waitingShare: nullable(amount),
      oomKills: nullable(amount),
      isInherited: optional(flag),
    }),
  ),
  heldBackBytes: optional(amount),
  earlierKills: optional(count),
  unaccountedBytes: optional(amount),
  readsUnseenFiles: optional(flag),
  countsAllCache: optional(flag),
  isIdle: optional(flag),
  noWorkingSet: optional(oneOf(...NO_WORKING_SET_CAUSES)),
  mappingsRead: optional(object({ seconds: amount, bytes: amount })),
  neededBytes: nullable(amount),
  limitBytes: nullable(count),
  margin: amount,
  backing: oneOf(NO_SWAP, ...Object.keys(BACKINGS)),
  usesSwap: flag,
  seconds: positive,
  warmUpSeconds: optional(amount),
  growthBytesPerSecond: optional(positive),
  earlierPeakBytes: optional(amount),
  outOfMemory: optional(object({ seconds: amount, limitBytes: nullable(amount) })),
  restarts: optional(object<Restarts>({ count, afterKills: amount, lastSeconds: amount })),
  hasEnded: optional(flag),
  peak: object<SampledSizing["peak"]>({ seconds: amount, ...peakParts }),
  timeline: object<SampledSizing["timeline"]>({ seconds: list(amount, 1), ...bands }, parallel("seconds", ...BANDS)),
  workingSet: nullable(
    object<SampledSet>(
      {
        seconds: list(positive),
        meanBytes: counts,
        meanFromSeconds: optional(list(amount)),
        peakBytes: counts,
        mostMeanBytes: optional(counts),
        mostPeakBytes: optional(counts),
        timelines: list(course),
        unusedBytes: amount,
      },
      parallel("seconds", "meanBytes", "meanFromSeconds", "peakBytes", "mostMeanBytes", "mostPeakBytes", "timelines"),
    ),
  ),
});
