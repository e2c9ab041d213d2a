// Reads each process, and remembers enough not to read again what cannot have changed.
import type { Proc, ProcessStat, ProcessStatus } from "../../process/proc.js";
import { familiesOf, isSameProgram, type ProcessReading, type Reading } from "../readings.js";

/** MADV_FREE and mlock change no counter. So a process is read again after this share of the time since it last changed. */
const RECHECK = { share: 0.25, leastSeconds: 0.04 };

/** A child of vfork has had no time for more faults than this. */
const VFORK_FAULTS = 256;

interface Known extends ProcessReading {
  isBorrower?: boolean;
  changedAt: number;
  readAt: number;
  /** Its Pss may have changed since it was last read. */
  isStale: boolean;
}

type Details = Pick<Reading, "processes" | "ending" | "partlyRead">;

export class ProcessReader {
  private byPid = new Map<number, Known>();
  /** A process has gone or called exec since the Pss was last read, so others may have taken over its pages. */
  private someLeft = false;

  constructor(private readonly proc: Proc) {}

  /** Those that have no memory are ending. */
  readCounters(
    stats: ProcessStat[],
    at: number,
  ): Pick<Reading, "processes" | "borrowers"> & { ending: ProcessStat[]; someEnded: boolean } {
    const before = this.byPid;
    this.byPid = new Map();
    for (const stat of stats) {
      const known = before.get(stat.pid);
      const now = this.follow(stat, known?.stat.startTime === stat.startTime ? known : undefined, at);
      if (now) this.byPid.set(stat.pid, now);
    }
    const someEnded = [...before].some(([pid, { stat }]) => this.byPid.get(pid)?.stat.startTime !== stat.startTime);
    this.someLeft ||= someEnded;
    const all = [...this.byPid.values()];
    for (const each of all) if (each.readAt === at) each.isBorrower = this.borrows(each, before.get(each.stat.pid));
    const borrowers = all.filter(({ isBorrower, stat }) => isBorrower && this.byPid.has(stat.parent));
    const owners = all.filter((each) => !borrowers.includes(each));
    const processes = owners.map(({ stat, status, program }) => ({ stat, status, program }));
    const ending = stats.filter(({ pid }) => !this.byPid.has(pid));
    return { processes, borrowers: borrowers.map(({ stat }) => stat), ending, someEnded };
  }

  readMappings(reading: Reading): Details {
    return this.read(reading, new Set(reading.processes), () => true);
  }

  /** Of the processes that may have changed. A rollup does not say which pages are locked, or belong to a memory file. */
  readPss(reading: Reading, hasMemoryFiles: boolean): Details {
    const { processes } = reading;
    const stale = processes.filter(({ stat }) => this.byPid.get(stat.pid)?.isStale);
    // One process's Pss depends on all the others that map its pages, so those are read together.
    const sharers = familiesOf(processes).flatMap((family) =>
      family.filter(({ stat, status }) => family.length > 1 || stat.isFork || status.shared),
    );
    const chosen = new Set(stale);
    if (this.someLeft || sharers.some((each) => chosen.has(each))) for (const each of sharers) chosen.add(each);
    return this.read(reading, chosen, ({ status }) => !!status.locked || (hasMemoryFiles && !!status.shared));
  }

  private follow(listed: ProcessStat, known: Known | undefined, at: number): Known | undefined {
    const isSame = known?.stat.faults === listed.faults && known.stat.residentPages === listed.residentPages;
    const changedAt = isSame ? known.changedAt : at;
    if (isSame && at - known.readAt < Math.max(RECHECK.leastSeconds, RECHECK.share * (at - changedAt)))
      return { ...known, stat: listed };
    const { stat, status } = this.withStatus(listed);
    const hasNewProgram = !known || !isSameProgram(known.stat, stat);
    this.someLeft ||= !!known && hasNewProgram;
    const program = hasNewProgram ? this.proc.program(stat.pid) : known.program;
    return status && { stat, status, program, changedAt, readAt: at, isStale: true };
  }

  /** An exec between the two reads would pair the old program's faults with the new one's peak, and so hide the old peak. */
  private withStatus(stat: ProcessStat): { stat: ProcessStat; status: ProcessStatus | undefined } {
    const { proc } = this;
    const status = proc.status(stat);
    const hasShrunk = status && status.resident < (stat.residentPages * proc.pageSize) / 2;
    const again = hasShrunk ? proc.stat(stat.pid) : undefined;
    return again?.startTime === stat.startTime ? { stat: again, status: proc.status(again) } : { stat, status };
  }

  /**
   * Whether it has its parent's address space, as after vfork or CLONE_VM. Its counts are then its parent's, so they lie
   * between two readings of those. A true fork starts with hardly any of its parent's file pages mapped.
   */
  private borrows({ stat, status }: Known, before: Known | undefined): boolean {
    const parent = stat.isFork ? this.byPid.get(stat.parent) : undefined;
    if (parent?.stat.stackStart !== stat.stackStart) return false;
    if (!(Math.abs(Number(parent.status.fileBytes) - Number(status.fileBytes)) < 2 ** 18)) return false;
    const [first, own, last] = [parent.stat, stat, parent.stat].map((each) => this.proc.status(each));
    const isBetween = (name: "fileBytes" | "anonymous"): boolean =>
      (Number(own?.[name]) - Number(first?.[name])) * (Number(own?.[name]) - Number(last?.[name])) <= 0;
    if (!first || !own || !last) return !!before?.isBorrower || stat.faults < VFORK_FAULTS;
    return isBetween("fileBytes") && (isBetween("anonymous") || !!before?.isBorrower || stat.faults < VFORK_FAULTS);
  }

  private read(
    { processes: all, ending = [] }: Reading,
    chosen: Set<ProcessReading>,
    needsMappings: (each: ProcessReading) => boolean,
  ): Details {
    const { proc } = this;
    const processes = all.map((each): ProcessReading => {
      if (!chosen.has(each)) return each;
      const { thread } = each.status;
      const whole = needsMappings(each) ? undefined : proc.rollup(thread);
      // Nor does it say how many processes share the pages that were given back.
      const rollup = whole?.lazyFree && whole.anonymousPss < 0.99 * Number(each.status.anonymous) ? undefined : whole;
      const mappings = rollup ? undefined : proc.mappings(thread);
      // A page that was given back comes into use again with no fault.
      (this.byPid.get(each.stat.pid) as Known).isStale = (mappings ?? [rollup]).some((part) => part?.lazyFree);
      return {
        ...each,
        rollup,
        mappings,
        isDenied: each.isDenied || (!rollup && !mappings && !proc.mayInspect(thread)) || undefined,
      };
    });
    const statusAfter = new Map([...chosen].map(({ stat }) => [stat, proc.status(stat)]));
    // The pages of one that ended meanwhile may have been counted for it, and again for those that were read later.
    const ended = new Set([...statusAfter].flatMap(([stat, status]) => (status ? [] : [stat])));
    this.someLeft = ended.size > 0;
    if (all.length === 1) return { processes: this.someLeft ? all : processes };
    const whole = processes
      .filter(({ stat }) => !ended.has(stat))
      .map((each) => {
        const sharedChange = Math.abs(Number(statusAfter.get(each.stat)?.shared) - Number(each.status.shared));
        return sharedChange > 0 ? { ...each, sharedChange } : each;
      });
    const partlyRead = processes.filter(({ stat }) => ended.has(stat));
    return { processes: whole, partlyRead, ending: [...ending, ...ended] };
  }
}
