// What a peak is made of, by process and by mapping.

import type { ByKind } from "../../model/by-kind.js";
import type { MemoryKind, Peak, Sampling } from "../../model/profile.js";
import { groupBy, sumOf } from "../../support/arrays.js";
import { type Interest, mappingsOf, type Reading } from "../readings.js";
import { taskBytesOf } from "./process-memory.js";
import type { ProcessMeter } from "./process-meter.js";
import { cachedBytesIn, pssIn } from "./pss.js";

type Part = Peak["mappings"][number];

const MAX_LISTED = 200;
/** The mappings are read again once the peak has grown by this share. */
const MAPPINGS_STEP = 0.01;
const NAMES: Record<string, string> = { "": "anonymous", "[heap]": "heap", "[stack]": "stack" };

export class PeakParts {
  /** At the peak so far, the largest first. */
  processes: Peak["processes"] = [];
  mappingsRead: Sampling["mappingsRead"];
  private mappings: Part[] = [];

  /** `level` is the reading's unevictable memory. Returns how much it would help to read the mappings next. */
  add(reading: Reading, meter: ProcessMeter, level: number, floor: number, isPeak: boolean): Interest["mappings"] {
    if (meter.processes.length === 0) return undefined;
    if (isPeak) this.processes = processParts(meter);
    const isNearPeak = level >= (1 - MAPPINGS_STEP) * floor;
    const mappings = isNearPeak && reading.hasMappings ? mappingParts(reading, meter) : [];
    if (mappings.some(({ kind }) => kind !== "kernel"))
      [this.mappings, this.mappingsRead] = [mappings, { seconds: reading.at, bytes: level }];
    const levelAtRead = this.mappingsRead?.bytes ?? 0;
    if (!isNearPeak || level <= (1 + MAPPINGS_STEP) * levelAtRead) return undefined;
    // While memory grows, each reading is soon out of date.
    return isPeak && level < 1.25 * levelAtRead ? "useful" : "urgent";
  }

  /** The mappings were read near the peak, and not at it. None of their kinds may come to more than the peak has. */
  within(peak: ByKind): Pick<Peak, "processes" | "mappings"> {
    const scaleOf = (kind: MemoryKind): number =>
      Math.min(1, peak[kind] / sumOf(this.mappings, (part) => (part.kind === kind ? part.bytes : 0)));
    const mappings = this.mappings.map((part) => ({ ...part, bytes: Math.floor(part.bytes * scaleOf(part.kind)) }));
    return { processes: this.processes, mappings: mappings.filter(({ bytes }) => bytes > 0) };
  }
}

function largest<T extends { bytes: number }>(items: T[]): T[] {
  return items
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, MAX_LISTED);
}

function processParts({ processes }: ProcessMeter): Peak["processes"] {
  return largest(
    processes.map(({ stat: { pid, name }, estimatedAnonymous: anonymousBytes, kernelBytes }) => {
      return { pid, name, bytes: anonymousBytes + kernelBytes, anonymousBytes, kernelBytes };
    }),
  );
}

function mappingParts({ processes }: Reading, meter: ProcessMeter): Part[] {
  const { files, isCountedWhole, unmappedBytes, processes: own } = meter;
  const mappings = mappingsOf(processes);
  const held = mappings.flatMap((mapping): Part[] => {
    const { anonymous, shared } = pssIn(mapping);
    const name = nameOf(mapping.name);
    return [
      { kind: "anonymous", name, bytes: anonymous },
      { kind: "shared", name, bytes: isCountedWhole(mapping.file) ? 0 : shared },
    ];
  });
  const cached = groupBy(mappings, ({ key }) => key).map((same): Part => {
    return { kind: "files", name: nameOf(same[0].name), bytes: Math.max(...same.map(cachedBytesIn)) };
  });
  const parts: Part[] = [
    ...held,
    ...files.map(({ name, bytes }): Part => ({ kind: "shared", name: nameOf(name), bytes })),
    { kind: "shared", name: "shared, in no page table", bytes: unmappedBytes },
    { kind: "kernel", name: "page tables", bytes: sumOf(own, ({ status }) => status.pageTables ?? 0) },
    { kind: "kernel", name: "kernel stacks and tasks", bytes: sumOf(own, ({ stat }) => taskBytesOf(stat)) },
    ...cached,
  ];
  const totals = groupBy(parts, ({ kind, name }) => `${kind} ${name}`).map((same) => {
    return { ...same[0], bytes: sumOf(same, ({ bytes }) => bytes) };
  });
  return [true, false].flatMap((isPinned) => largest(totals.filter(({ kind }) => (kind !== "files") === isPinned)));
}

function nameOf(name: string): string {
  return name.startsWith("/dev/zero") ? "shared anonymous" : (NAMES[name] ?? name.replace(/ \(deleted\)$/, ""));
}
