// Processes are read one after the other, and go on running meanwhile. So their Pss does not add up as it should.
import { sumOf } from "../../support/arrays.js";
import type { ProcessReading } from "../readings.js";
import type { Pss } from "./pss.js";

type WithPss = Pick<ProcessReading, "status" | "sharedChange"> & { pss: Pss };

/**
 * A fork that started after the processes were listed has a part of its family's pages, which was not read.
 * But a family holds at least all that its largest process has resident.
 */
export function addUnlistedForks(family: WithPss[]): void {
  const wholes = family.map(({ status, pss }) => (status.anonymous ?? 0) - pss.lazyFree);
  const most = Math.max(...wholes);
  const missing = most - sumOf(family, ({ pss }) => pss.anonymous);
  family[wholes.indexOf(most)].pss.anonymous += Math.max(0, missing);
}

/**
 * A shared page that one process maps just after another was read counts in full there, and in part here again.
 * So only what is certain is kept. `hasMemoryFiles` says that a status counts files which the Pss leaves out.
 */
export function removeDoubleCounts(processes: WithPss[], hasMemoryFiles: boolean): void {
  const total = sumOf(processes, ({ pss }) => pss.shared);
  const certain = Math.max(
    total - sumOf(processes, ({ sharedChange = 0 }) => sharedChange),
    ...processes.map(({ status, pss }) => Math.max(pss.shared, hasMemoryFiles ? 0 : (status.shared ?? 0))),
  );
  if (certain < total) for (const { pss } of processes) pss.shared = Math.round((pss.shared * certain) / total);
}
