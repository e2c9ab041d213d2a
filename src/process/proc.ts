// Reads /proc, as proc(5) describes it. A process may end at any moment, so every answer can be undefined.

import { readdirSync, readlinkSync, statSync, writeFileSync } from "node:fs";
import { attempt } from "../support/attempt.js";
import { ask, decoded, isDenied, kilobytesAfter, numberAfter, readIfAllowed } from "./kernel-files.js";
import { isInMemory, mountsOf } from "./mounts.js";
import { type Mapping, parseMappings, parseRollup, parseSegments, type Rollup, type Segment } from "./smaps.js";

/** Pids are used again, but a pid and a start time together are unique. */
export interface ProcessId {
  pid: number;
  /** In clock ticks since boot. */
  startTime: number;
}

/** Linux reports processor time in hundredths of a second. */
export const TICKS_PER_SECOND = 100;

export interface ProcessStat extends ProcessId {
  name: string;
  parent: number;
  threads: number;
  /** It has forked, and has not called exec since. */
  isFork: boolean;
  /** The address of its first stack, which exec changes. It is 0 if we may not read it. */
  stackStart: number;
  /** The size of all its mappings. */
  virtualBytes: number;
  residentPages: number;
  /** Its own page faults, and those of the children that it has waited for. */
  faults: number;
  childFaults: number;
  /** Its first thread is running, or waits only for a processor or a disk. */
  isRunnable: boolean;
  isZombie: boolean;
  /** The processor time of all its threads, in clock ticks. */
  cpuTicks: number;
  childTicks: number;
}

/** In bytes. The counts of resident pages include those that other processes map too. gVisor has only the total. */
export interface ProcessStatus {
  /** A thread whose folder shows the process's memory. */
  thread: number;
  resident: number;
  /** The three kinds of resident pages. */
  anonymous?: number;
  shared?: number;
  fileBytes?: number;
  /** The most that was resident since its last exec. */
  peakResident?: number;
  swapped?: number;
  pageTables?: number;
  /** The size of its locked mappings, resident or not. */
  locked?: number;
  /** Reserved huge pages, which are in none of the other counts. */
  hugetlb?: number;
}

/** For the whole machine. */
export interface MachineCounters {
  hugeFaults?: number;
  oomKills?: number;
}

/** In bytes, with those of the children that it has waited for. The first two include pipes, and some uses of sockets. */
export interface IoCounters {
  read: number;
  written: number;
  fromDisk: number;
}

/** PF_FORKNOEXEC, among a task's flags. */
const FORKED_WITHOUT_EXEC = 0x40;

/** With that of the children that they have waited for. */
export function cpuSecondsOf(processes: ProcessStat[]): number {
  return processes.reduce((sum, { cpuTicks, childTicks }) => sum + cpuTicks + childTicks, 0) / TICKS_PER_SECOND;
}

export class Proc {
  private knownPageSize = 0;
  private readonly devices = new Set<string>();

  /** A test can give a folder of recorded files. */
  constructor(readonly root = "/proc") {}

  pids(): number[] {
    return this.numbersIn("");
  }

  /** Undefined also for a process that has ended, but that its parent has not waited for. */
  stat(pid: number): ProcessStat | undefined {
    const stat = this.statOfAny(pid);
    return stat?.isZombie ? undefined : stat;
  }

  statOfAny(pid: number): ProcessStat | undefined {
    const text = this.read(`${pid}/stat`, 1);
    if (!text) return undefined;
    // The name is the second field, and can hold any character.
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    const field = (number: number): number => Number(fields[number - 3]);
    const isRunnable = fields[0] === "R" || fields[0] === "D";
    return {
      pid,
      name: decoded(text.slice(text.indexOf("(") + 1, text.lastIndexOf(")"))),
      parent: field(4),
      startTime: field(22),
      threads: field(20),
      isFork: (field(9) & FORKED_WITHOUT_EXEC) !== 0,
      stackStart: field(28),
      virtualBytes: field(23),
      residentPages: field(24),
      faults: field(10) + field(12),
      childFaults: field(11) + field(13),
      isRunnable,
      // A leader whose other threads still run looks dead, but is not.
      isZombie: fields[0] === "Z" && field(20) <= 1,
      cpuTicks: field(14) + field(15),
      childTicks: field(16) + field(17),
    };
  }

  /** Undefined if it has no memory: it is ending, or is a thread of the kernel. */
  status({ pid, threads }: ProcessStat): ProcessStatus | undefined {
    const own = this.threadStatus(pid);
    // A leader that has ended shows no memory, but its other threads do.
    const other = own || threads <= 1 ? undefined : this.numbersIn(`${pid}/task`).find((thread) => thread !== pid);
    return other === undefined ? own : this.threadStatus(other);
  }

  /** The process that a thread belongs to. */
  leaderOf(thread: number): number | undefined {
    return numberAfter(this.read(`${thread}/status`), "Tgid:");
  }

  program(pid: number): string | undefined {
    return ask(() => readlinkSync(`${this.root}/${pid}/exe`)).value;
  }

  /** A process that sets its title overwrites these. */
  words(pid: number): string[] {
    return this.read(`${pid}/cmdline`)?.split("\0") ?? [];
  }

  /** Its NAME=VALUE pairs, as it was started with them. */
  variables(pid: number): string[] {
    return this.read(`${pid}/environ`)?.split("\0") ?? [];
  }

  /** How many it may run on. */
  cores(pid: number): number | undefined {
    const mask = /^Cpus_allowed:\s*(\S+)/m.exec(this.read(`${pid}/status`) ?? "")?.[1];
    return mask === undefined
      ? undefined
      : BigInt(`0x${mask.replaceAll(",", "")}`)
          .toString(2)
          .replaceAll("0", "").length;
  }

  /** Its soft limit on file locks. Anyone may read that. */
  lockLimit(pid: number): number | undefined {
    return numberAfter(this.read(`${pid}/limits`), "Max file locks");
  }

  /** False if Linux refuses to show us its mappings. */
  mayInspect(pid: number): boolean {
    return !isDenied(`${this.root}/${pid}/smaps`);
  }

  /** Linux refuses to show us what it reads, and not only because it is ending. */
  hidesReads(pid: number): boolean {
    return isDenied(`${this.root}/${pid}/io`) && Number(this.stat(pid)?.residentPages) > 0;
  }

  /** It is there, but /proc is mounted to show us nothing of it. */
  isHidden(pid: number): boolean {
    return isDenied(`${this.root}/${pid}/stat`);
  }

  rollup(pid: number): Rollup | undefined {
    return parseRollup(this.read(`${pid}/smaps_rollup`));
  }

  mappings(pid: number): Mapping[] | undefined {
    const smaps = this.read(`${pid}/smaps`);
    const sizeOf = (path: string): number | undefined =>
      attempt(() => statSync(`${this.root}/${pid}/root${path}`).size);
    return smaps === undefined ? undefined : parseMappings(smaps, this.memoryDevices(pid), sizeOf);
  }

  segments(pid: number): Segment[] {
    const maps = this.read(`${pid}/maps`);
    return maps ? parseSegments(maps, this.memoryDevices(pid)) : [];
  }

  /** All the pages of its file, mapped or not. Undefined without CAP_SYS_ADMIN or CAP_CHECKPOINT_RESTORE. */
  segmentBytes(pid: number, { range }: Segment): number | undefined {
    return ask(() => 512 * statSync(`${this.root}/${pid}/map_files/${range}`).blocks).value;
  }

  /** The only write to another process. Linux then takes its pages to be unused, until each is used again. */
  clearReferenced(pid: number): boolean {
    return "value" in ask(() => writeFileSync(`${this.root}/${pid}/clear_refs`, "1", { flag: "r+" }));
  }

  io(pid: number): IoCounters | undefined {
    const text = this.read(`${pid}/io`, 1);
    const [read, written, fromDisk = 0] = ["rchar:", "wchar:", "read_bytes:"].map((label) => numberAfter(text, label));
    return read === undefined || written === undefined ? undefined : { read, written, fromDisk };
  }

  machineCounters(): MachineCounters {
    const text = this.read("vmstat");
    return { hugeFaults: numberAfter(text, "thp_fault_alloc "), oomKills: numberAfter(text, "oom_kill ") };
  }

  /** The most memory that all programs have taken by page faults. NaN if that is not counted. */
  machineFaultedBytes(): number {
    const text = this.read("vmstat");
    return (
      Number(numberAfter(text, "pgfault ")) * this.pageSize + (numberAfter(text, "thp_fault_alloc ") ?? 0) * 2 ** 21
    );
  }

  /** `shared` is all shared memory and tmpfs files, and `cached` the files from disks. */
  machineMemory(): { shared?: number; cached?: number; swap?: number } {
    const text = this.read("meminfo", 1);
    const [shared, cached, swap] = ["Shmem:", "Cached:", "SwapTotal:"].map((label) => kilobytesAfter(text, label));
    return { shared, cached: cached && cached - (shared ?? 0), swap };
  }

  /** The pid that was given out last. */
  lastPid(): number | undefined {
    return numberAfter(this.read("loadavg", 1)?.split(" ")[4], "");
  }

  get pageSize(): number {
    this.knownPageSize ||= kilobytesAfter(readIfAllowed(`${this.root}/self/smaps`, 1), "KernelPageSize:") || 4096;
    return this.knownPageSize;
  }

  descriptors(pid: number): number[] {
    return this.numbersIn(`${pid}/fd`);
  }

  /** What a descriptor is open on. */
  target(pid: number, descriptor: number): string | undefined {
    return ask(() => readlinkSync(`${this.root}/${pid}/fd/${descriptor}`)).value;
  }

  /** A short file comes whole in one of the `reads`. */
  private read(path: string, reads?: number): string | undefined {
    return readIfAllowed(`${this.root}/${path}`, reads);
  }

  private threadStatus(thread: number): ProcessStatus | undefined {
    const text = this.read(`${thread}/status`);
    const bytes = (label: string): number | undefined => kilobytesAfter(text, label);
    const resident = bytes("VmRSS:");
    if (resident === undefined) return undefined;
    return {
      thread,
      resident,
      anonymous: bytes("RssAnon:"),
      shared: bytes("RssShmem:"),
      fileBytes: bytes("RssFile:"),
      swapped: bytes("VmSwap:"),
      peakResident: bytes("VmHWM:"),
      pageTables: bytes("VmPTE:"),
      locked: bytes("VmLck:"),
      hugetlb: bytes("HugetlbPages:"),
    };
  }

  /** Those of the first process that is asked about. The processes of one program nearly always have the same mounts. */
  private memoryDevices(pid: number): Set<string> {
    // A process that is ending refuses to list its mounts.
    const mounts = this.devices.size > 0 ? [] : attempt(() => mountsOf(pid, this.root));
    for (const mount of mounts ?? []) if (isInMemory(mount)) this.devices.add(mount.device);
    return this.devices;
  }

  private numbersIn(folder: string): number[] {
    return (ask(() => readdirSync(`${this.root}/${folder}`)).value ?? []).map(Number).filter(Number.isInteger);
  }
}
