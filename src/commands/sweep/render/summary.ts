// The sentences that a sweep's screen and its report share.

import { caveats, mergedCaveats } from "../../../render/phrases.js";
import { groupBy } from "../../../support/arrays.js";
import { printable } from "../../../support/errors.js";
import { formatBytes, formatCount, formatDuration, plural } from "../../../support/units.js";
import type { Sweep } from "../types.js";
import type { Group } from "./groups.js";

const STATUS_WORDS = { done: "run", reused: "already up to date", failed: "failed", stopped: "stopped" } as const;

export function tallySentence({ jobs }: Sweep): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const { length } = jobs.filter((job) => job.status === status);
    return length > 0 ? `${formatCount(length)} ${words}` : [];
  });
  return `${plural(jobs.length, "job")}: ${counts.join(", ")}.`;
}

/** Names every failed job. Those of one trace that failed for one reason share a sentence. */
export function failureSentences({ jobs }: Sweep): string[] {
  const failed = jobs.filter(({ status }) => status === "failed");
  return groupBy(failed, ({ trace, error }) => `${trace}\0${error}`).map((alike) => {
    const [{ trace, error }] = alike;
    const names = groupBy(alike, ({ pageSize }) => pageSize).map(
      (some) => `${formatBytes(some[0].pageSize)} pages, ${some.map(({ policy }) => policy).join(", ")}`,
    );
    return printable(`${plural(alike.length, "job")} for ${trace} failed (${names.join("; ")}): ${error}`);
  });
}

/** The results' caveats. One that does not hold for every trace names its own. */
export function sweepCaveats(groups: Group[]): string[] {
  const partial = groups.flatMap(({ label, merged }) =>
    merged?.partial ? `Partial: ${printable(label)} was not read to its end.` : [],
  );
  const finished = groups.flatMap(({ label, merged }) =>
    merged ? [{ label, caveats: caveats({ ...merged, partial: false }) }] : [],
  );
  return [...new Set(partial), ...mergedCaveats(finished)];
}

/** Notes on how to read the tables, what they assume, and what the trace readers had to guess. */
export function sweepNotes(groups: Group[]): string[] {
  const views = groups.flatMap(({ view }) => view ?? []);
  if (views.length === 0) return [];
  const hasOpt = views.some(({ result }) => result.curves.some(({ policy }) => policy === "opt"));
  const { faultTime, writeTime, accessTime, runTime } = views[0].result.advice.costs;
  const pace = runTime === null ? `${formatDuration(accessTime)} a reference` : `a run of ${formatDuration(runTime)}`;
  const costs = `${formatDuration(faultTime)} a fault, ${formatDuration(writeTime)} a write-back and ${pace}`;
  const guesses = groups.flatMap(({ label, merged }) =>
    (merged?.input.notes ?? []).map((note) => printable(`${label}: ${note}`)),
  );
  return [
    `The tables give faults, cold ones included${hasOpt ? ", and their multiple of OPT's" : ""}. They show up to ` +
      "three sizes, chosen where the policies differ unless you gave three or fewer.",
    ...(views.some(({ headline }) => headline.isTimed)
      ? [`Assumes ${costs} (--backing, --fault-time, --write-time, --access-time, --run-time).`]
      : []),
    ...new Set(guesses),
  ];
}
