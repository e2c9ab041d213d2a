// The sentences of an answer that only samples have.
import type { MemoryProfile, Restarts, SampledMeasurements, Sampling } from "../../model/profile.js";
import { sampledExtras, searchedNeed } from "../../results/size/need.js";
import { presentLimit } from "../../results/size/standing.js";
import { sumOf } from "../../support/arrays.js";
import { quote } from "../../support/errors.js";
import { formatBytes, formatDuration, formatNumber, formatPercent, MIB, plural } from "../../support/units.js";
import { listPhrase } from "../phrases.js";

type Sampled = MemoryProfile & SampledMeasurements;

export const BLIND_SPOTS: Record<Sampling["source"], string> = {
  proc: "/proc, which hides socket and pipe buffers",
  cgroup1: "a cgroup of version 1, which shows only part of the kernel's memory, and no pipe buffers",
  cgroup2: "a cgroup, which does not show files that another had cached first",
};

const EXTRAS: Record<keyof ReturnType<typeof sampledExtras>, string> = {
  mapped: "of mapped files in use",
  reread: "of files that it reads again",
  unseen: "for a peak that the samples could have missed",
  earlier: "for its peak before the watch",
};

/** `need` is the phrase for the amount. */
export function sampledNeed(profile: Sampled, need: string): string {
  const extras = Object.entries(sampledExtras(profile)) as [keyof typeof EXTRAS, number][];
  const { neededBytes } = profile.advice;
  if (neededBytes < profile.floorBytes + sumOf(extras, ([, bytes]) => bytes)) {
    const { lockedBytes } = profile.sampling;
    const locked = lockedBytes ? `, and ${formatBytes(lockedBytes)} that is locked` : "";
    return `With swap it needs about ${formatBytes(neededBytes)}. That is an estimate, from its largest working set or its fastest growth${locked}.`;
  }
  const words = { ...EXTRAS, ...(profile.sampling.countsAllCache && { reread: "of files that it read or wrote" }) };
  const parts = extras.flatMap(([name, bytes]) => (bytes > 0 ? `${formatBytes(bytes)} ${words[name]}` : []));
  return `It needs ${need}${parts.length > 0 ? `, with ${listPhrase(parts)}` : ""}.`;
}

/** Only where the cache is a large part of the need. */
export function cacheSentences(profile: Sampled): string[] {
  const { mapped, reread } = sampledExtras(profile);
  const { neededBytes, terms } = profile.advice;
  const isLarge = reread >= Math.max(MIB, 0.05 * neededBytes) || mapped >= Math.max(16 * MIB, 0.25 * neededBytes);
  if (!isLarge || mapped + reread > neededBytes || searchedNeed(profile, terms)) return [];
  const flag = profile.method === "attached" ? "--squeeze" : "--search";
  const doubt = profile.sampling.countsAllCache
    ? "Only root can see which files the container reads again"
    : "Samples cannot tell how much of a file is hot";
  return [
    `${formatBytes(mapped + reread)} of the limit is cache. The program survives without it, but slowly. ` +
      `${doubt}, so less may do: ${flag} finds out.`,
  ];
}

export function loadSentences({ load, confirmation, advice, method }: MemoryProfile): string[] {
  if (!load) return [];
  const { command, seconds, rate, errorShare, stopped } = load;
  const parts = [
    `${confirmation ? "Its first run" : "It"} ${stopped ? "was stopped after" : "took"} ${formatDuration(seconds)}`,
    ...(rate === undefined ? [] : [`at a rate of ${formatNumber(rate)}`]),
    ...(errorShare ? [`and ${formatPercent(errorShare)} of its requests failed`] : []),
  ];
  const isUntried = !confirmation && advice.limitBytes !== null && method === "native";
  const untried = isUntried ? " The limit is predicted from this one run: --verify tries it." : "";
  return [`The load was ${quote(command)}. ${parts.join(", ")}.${untried}`];
}

export function presentLimitSentences(profile: Sampled): string[] {
  const { sampling, advice } = profile;
  const { limitBytes, waitingShare, isInherited } = sampling.current ?? {};
  const present = presentLimit(profile);
  if (present === undefined) return [];
  const name = `${formatBytes(present)}${present === limitBytes ? "" : " (memory.high)"}`;
  const start = `Its present limit${sampling.source === "proc" || isInherited ? ", which other processes share," : ""} is ${name}`;
  if (advice.limitBytes === null) {
    const waited =
      Number(waitingShare) >= 0.001
        ? `, and it waited for memory for ${formatPercent(Number(waitingShare))} of the time`
        : "";
    return [`${start}${waited}.`];
  }
  if (present < advice.neededBytes) return [`${start}. That is too tight: it is below the need.`];
  if (present < advice.limitBytes) return [`${start}. That is tight: it covers the need, but not the margin.`];
  const room = present - advice.limitBytes;
  return [`${start}. ${room < MIB ? "That fits." : `That has room: it is ${formatBytes(room)} above the advice.`}`];
}

export function restartsPhrase({ count, afterKills }: Restarts): string {
  const times = (number: number): string => (number === 1 ? "once" : plural(number, "time"));
  const killed = `, ${afterKills < count ? `${times(afterKills)} ` : ""}after a kill for lack of memory`;
  return `restarted ${times(count)}${afterKills > 0 ? killed : ""}`;
}

export function samplingCaveats({ method, timeline, sampling, confirmation }: Sampled): string[] {
  const { warmUpSeconds, earlierPeakBytes, isIdle, unseenIsUnknown, restarts } = sampling;
  const earlier = earlierPeakBytes
    ? ` Before that, it had reached about ${formatBytes(earlierPeakBytes)}. A limit must last through a restart, so that counts too.`
    : "";
  const covered =
    confirmation?.mode === "squeeze"
      ? "the work that it did during the watch and the squeeze"
      : `the ${formatDuration(timeline.end)} that were watched`;
  return [
    method === "attached" && `Attached: the answer covers only ${covered}.${earlier}`,
    restarts &&
      `Restarted: it ${restartsPhrase(restarts)}. The last restart was ${formatDuration(restarts.lastSeconds)} into the watch.`,
    isIdle &&
      "Idle: it did next to nothing during the watch. Under load it may need far more, so watch it at its busiest.",
    unseenIsUnknown && "No fault counts: this system does not show how high a peak between two samples was.",
    warmUpSeconds && `Warm-up: the working set leaves out the first ${formatDuration(warmUpSeconds)}.`,
  ].filter((caveat) => typeof caveat === "string");
}
