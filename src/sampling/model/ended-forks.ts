// A fork's referenced bits end with it. So nothing shows which of its family's anonymous pages it has used.
import type { ProcessStat } from "../../process/proc.js";
import type { ProcessReading, Reading } from "../readings.js";

export class EndedForks {
  private forks: ProcessStat[] = [];
  /** By family: when one of its forks was last found to have ended. */
  private readonly endedAt = new Map<ProcessStat["stackStart"], number>();

  add({ at, processes }: Reading): void {
    const stats = processes.map(({ stat }) => stat);
    const pids = new Set(stats.map(({ pid }) => pid));
    const families = new Set(stats.map(({ stackStart }) => stackStart));
    for (const { pid, stackStart } of this.forks) if (!pids.has(pid)) this.endedAt.set(stackStart, at);
    for (const family of this.endedAt.keys()) if (!families.has(family)) this.endedAt.delete(family);
    this.forks = stats.filter(({ isFork }) => isFork);
  }

  hasLostFork({ stat }: ProcessReading, since: number): boolean {
    return Number(this.endedAt.get(stat.stackStart)) > since;
  }
}
