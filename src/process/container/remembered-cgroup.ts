// An engine removes a container's cgroup as soon as its last process has ended, and the counters go with it.
import { MIB } from "../../support/units.js";
import { Cgroup, type CgroupCounters } from "../cgroup.js";
import type { Proc } from "../proc.js";

/** It is looked at this often, unless that would take more than this share of a core. */
const LOOK = { milliseconds: 4, share: 0.03 };
/** A change of its usage by this share has all the counters read. */
const CHANGE = 0.02;
/** Its end is unseen if it went unread for this long, and the machine meanwhile took more new memory than an engine does. */
const UNSEEN = { milliseconds: 50, bytes: 32 * MIB };
/** So it is if it was growing at the last look, fast enough to have added this much since, and this share. */
const GROWTH = { bytes: 4 * MIB, share: 0.05 };

/** Once it has been removed, it gives the last figures that were read. */
export class RememberedCgroup extends Cgroup {
  isEndUnseen = false;
  private readonly last = new Map<string, unknown>();
  private timer: NodeJS.Timeout | undefined;

  constructor({ folder, version }: Cgroup) {
    super(folder, version);
  }

  /** It reads the figures that are asked for only at the end, too. */
  override counters(): CgroupCounters | undefined {
    this.oomKills();
    this.stalledSeconds();
    this.diskBytes();
    return this.remembered("counters", super.counters());
  }

  override usageBytes(): number | undefined {
    return this.remembered("usage", super.usageBytes());
  }

  override oomKills(): number | undefined {
    return this.remembered("kills", super.oomKills());
  }

  override stalledSeconds(resource: "memory" | "io" = "memory"): number | undefined {
    return this.remembered(resource, super.stalledSeconds(resource));
  }

  override cpuSeconds(): number | undefined {
    return this.remembered("cpu", super.cpuSeconds());
  }

  override diskBytes(): number | undefined {
    return this.remembered("disk", super.diskBytes());
  }

  /** For a kill that ended the container, and so was never read. */
  noteKill(): void {
    this.last.set("kills", Math.max(1, this.oomKills() ?? 0));
  }

  /** Until `stopFollowing`, reads its peak after each change, so that one just before the end is kept too. */
  follow(proc: Proc): void {
    let [usageAtRead, isEnding] = [0, false];
    let seen = { at: performance.now(), usage: Number.NaN, bytesPerMillisecond: 0 };
    let machine = { at: seen.at, bytes: proc.machineFaultedBytes() };
    const look = (): void => {
      const [at, usage] = [performance.now(), super.usageBytes()];
      const gap = at - seen.at;
      if (usage === undefined) {
        const isLittle = proc.machineFaultedBytes() - machine.bytes <= UNSEEN.bytes;
        const wasGrowing = seen.bytesPerMillisecond * gap > Math.max(GROWTH.bytes, GROWTH.share * seen.usage);
        this.isEndUnseen = !isEnding && (wasGrowing || (gap > UNSEEN.milliseconds && !isLittle));
        return;
      }
      if (Math.abs(usage - usageAtRead) > CHANGE * usageAtRead)
        [usageAtRead, isEnding] = [usage, this.counters()?.stat.anon === 0];
      if (at - machine.at > UNSEEN.milliseconds) machine = { at, bytes: proc.machineFaultedBytes() };
      seen = { at, usage, bytesPerMillisecond: (usage - seen.usage) / gap };
      this.timer = setTimeout(look, Math.max(LOOK.milliseconds, Math.min(performance.now() - at, 1) / LOOK.share));
    };
    look();
  }

  stopFollowing(): void {
    clearTimeout(this.timer);
  }

  private remembered<T>(name: string, value: T | undefined): T | undefined {
    if (value !== undefined) this.last.set(name, value);
    return this.last.get(name) as T | undefined;
  }
}
