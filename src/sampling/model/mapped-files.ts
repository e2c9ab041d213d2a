// The pages of files on a disk that the processes have mapped, and how many of those they use.
import type { Mapping } from "../../process/smaps.js";
import { groupBy, sumOf } from "../../support/arrays.js";
import { mappingsOf, type ProcessReading, type Reading, type Setup, USUAL_ROUND } from "../readings.js";
import { leastDistinct, mostDistinct } from "./distinct-pages.js";
import { cachedBytesIn } from "./pss.js";
import { RemappedFiles } from "./remapped-files.js";

/** The mappings are read again once the processes have mapped this much more. */
const STEP = { share: 0.02, bytes: 2 ** 20 };

/** From the counters alone. The processes that run one program are taken to map the same pages, so the largest counts. */
export function mappedBytes(processes: ProcessReading[], leftOut = new Map<number, number>()): number {
  return sumOf(
    groupBy(processes, ({ program, stat }) => program ?? stat.name),
    (some) =>
      Math.max(0, ...some.map(({ stat, status: { fileBytes = 0 } }) => fileBytes - (leftOut.get(stat.pid) ?? 0))),
  );
}

const usedBytesIn = (mapping: Mapping): number =>
  Math.min(cachedBytesIn(mapping), mapping.referenced ?? mapping.resident);

export class MappedFiles {
  /** Only the mappings can tell whether the processes have mapped different pages since they were last read. */
  wantsMappings = false;
  readonly remapped = new RemappedFiles();
  private mostMapped = 0;
  private mostUsed: number | undefined;
  /** By pid: its pages that are locked, which are in the floor; and those too that went unused in the latest round. */
  private readonly locked = new Map<number, number>();
  private idle: Map<number, number> | undefined;
  private totalAtLastRead = 0;

  constructor(private readonly setup: Setup) {}

  /** Until the working set has shown which files are idle, all that are mapped count. So do those of a start-up. */
  get bytesInUse(): number {
    return (this.mostUsed ?? this.mostMapped) + this.remapped.bytes;
  }

  add(reading: Reading, faultedBytes: number): void {
    const { at, processes, window, hasMappings } = reading;
    const { method, warmUpSeconds, pageSize } = this.setup;
    this.remapped.add(reading, faultedBytes / pageSize);
    const mappings = hasMappings ? mappingsOf(processes) : [];
    const apartFrom = (bytesIn: (mapping: Mapping) => number, { status, mappings = [] }: ProcessReading): number =>
      (status.fileBytes ?? 0) - sumOf(mappings, bytesIn);
    for (const each of processes)
      if (each.status.locked && each.mappings) this.locked.set(each.stat.pid, apartFrom(cachedBytesIn, each));
    for (const pid of this.locked.keys())
      if (!processes.some(({ stat, status }) => stat.pid === pid && status.locked)) this.locked.delete(pid);
    const endsRound =
      mappings.length > 0 && window?.seconds === window?.roundSeconds && Number(window?.seconds) >= USUAL_ROUND;
    if (endsRound)
      this.idle = new Map(processes.map((each) => [each.stat.pid, each.mappings ? apartFrom(usedBytesIn, each) : 0]));

    const counted = mappedBytes(processes, this.idle ?? this.locked);
    const ranges = groupBy(mappings, ({ key }) => key);
    const mapped = sumOf(ranges, (same) => leastDistinct(same, cachedBytesIn));
    this.mostMapped = Math.max(this.mostMapped, counted, mapped);
    if ((method === "attached" || warmUpSeconds > 0) && this.idle && at >= warmUpSeconds) {
      const used = endsRound ? sumOf(ranges, (same) => mostDistinct(same, usedBytesIn, cachedBytesIn)) : 0;
      this.mostUsed = Math.max(this.mostUsed ?? 0, counted, used);
    }

    const total = sumOf(processes, ({ status }) => status.fileBytes ?? 0);
    this.totalAtLastRead = hasMappings ? total : Math.min(total, this.totalAtLastRead);
    this.wantsMappings =
      this.mostUsed === undefined &&
      total > Math.max(this.mostMapped, this.totalAtLastRead) * (1 + STEP.share) + STEP.bytes;
  }
}
