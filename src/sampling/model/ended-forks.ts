// A fork's referenced bits end with it. So nothing shows which of its family's anonymous pages it has used.
import type { ProcessStat } from "../../process/proc.js";
import type { ProcessReading, Reading } from "../readings.js";

export class EndedForks {
  private before: ProcessStat[] = [];
  /** By family: when one of its forks was last found to have ended. */
  private readonly endedAt = new Map<ProcessStat["stackStart"], number>();

  add({ at, processes }: Reading): void {
    const byPid = new Map(processes.map(({ stat }) => [stat.pid, stat]));
    const families = new Set(processes.map(({ stat }) => stat.stackStart));
    for (const { pid, stackStart, isFork, childFaults } of this.before) {
      const now = byPid.get(pid);
      // A child may come and go unseen. Then only its parent's count shows it, and it is taken to have been a fork.
      if (now ? now.childFaults > childFaults : isFork) this.endedAt.set(stackStart, at);
    }
    for (const family of this.endedAt.keys()) if (!families.has(family)) this.endedAt.delete(family);
    this.before = [...byPid.values()];
  }

  hasLostFork({ stat }: ProcessReading, since: number): boolean {
    return Number(this.endedAt.get(stat.stackStart)) > since;
  }
}
