// Takes cache from a running service with memory.reclaim. That keeps no state, so nothing is left if pagecurve is killed.
import { accessSync, constants, existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Trial } from "../../model/experiment.js";
import { type Cgroup, pidsIn } from "../../process/cgroup.js";
import { REAL_CLOCK } from "../../sampling/budget.js";
import { attempt } from "../../support/attempt.js";
import { causeOf, InputError, printable } from "../../support/errors.js";
import { MIB } from "../../support/units.js";
import { DiskReads } from "./disk-reads.js";
import { Usage } from "./usage.js";

/** In milliseconds. Looking takes processor time from the service, so it is frequent only while the service grows back. */
const POLL = { growing: 50, quiet: 250 };
/** A hold ends early once the service has waited this long, or has read this much where waiting is not counted. */
const COSTLY = { seconds: 0.4, bytes: 2 * MIB };
/** One write asks for no more, so that a cost is seen before more is taken. */
const MOST_AT_ONCE = 64 * MIB;
/** A service that stays this far above the size was not held at it. */
const SLACK = { share: 1.03, bytes: MIB };
/** Only root may open memory.reclaim for reading too. */
const WRITE_ONLY = { flag: constants.O_WRONLY };

export class Reclaimer {
  private readonly reads: DiskReads;

  private constructor(
    private readonly cgroup: Cgroup,
    private readonly option: string,
  ) {
    this.reads = new DiskReads(cgroup);
  }

  /** `mayTakeAnonymous` says that the kernel cannot be told to take only cached files. */
  static async of(cgroup: Cgroup, usesSwap: boolean): Promise<{ reclaimer: Reclaimer; mayTakeAnonymous: boolean }> {
    const path = join(cgroup.folder, "memory.reclaim");
    if (!existsSync(path))
      throw new InputError(
        "--squeeze needs memory.reclaim, which came with Linux 5.19 and cgroups of version 2. Use --search --load.",
      );
    if (!attempt(() => accessSync(path, constants.W_OK) ?? true))
      throw new InputError(`--squeeze may not write to ${printable(path)}. Run pagecurve as root, on the host.`);
    // An older kernel refuses the option.
    const option = " swappiness=0";
    const filesOnly =
      !usesSwap &&
      (await writeFile(path, `0${option}`, WRITE_ONLY).then(
        () => true,
        () => false,
      ));
    return { reclaimer: new Reclaimer(cgroup, filesOnly ? option : ""), mayTakeAnonymous: !filesOnly };
  }

  /** `usualWaiting` is the share of its time that the service waits when it is left alone. */
  async hold(bytes: number | null, seconds: number, usualWaiting: number, shouldStop: () => boolean): Promise<Trial> {
    const { cgroup } = this;
    const kills = cgroup.oomKills();
    const usage = new Usage(cgroup, this.reads);
    let [used, least] = [usage.soFar, Number.POSITIVE_INFINITY];
    const taken = { bytes: 0, cpuSeconds: 0 };
    const endsAt = performance.now() + 1000 * seconds;
    while (bytes === null && performance.now() < endsAt && !shouldStop()) await sleep(POLL.quiet);
    if (bytes === null) used = usage.soFar;
    for (let isCostly = false; bytes !== null && used.seconds < seconds && !isCostly && !shouldStop(); ) {
      const excess = used.usageBytes - bytes;
      if (excess > 0) {
        const amount = Math.min(MOST_AT_ONCE, excess);
        taken.cpuSeconds += await this.take(amount);
        taken.bytes += amount;
      }
      least = Math.min(least, cgroup.usageBytes() ?? least);
      await sleep(excess > 0 ? POLL.growing : POLL.quiet);
      used = usage.soFar;
      const { waitingShare, diskBytes } = used;
      isCostly =
        waitingShare === undefined
          ? diskBytes > COSTLY.bytes
          : (waitingShare - usualWaiting) * used.seconds > COSTLY.seconds;
    }
    const killed = Number(cgroup.oomKills()) > Number(kills);
    const failure =
      pidsIn(cgroup.folder).length === 0
        ? "The service has ended."
        : bytes !== null && least > SLACK.share * bytes + SLACK.bytes && "Linux could not take that much from it.";
    return {
      limitBytes: bytes,
      finished: !failure && !killed,
      killed,
      stalled: false,
      stopped: true,
      ...used,
      waitingShare: waitingUnderLimit(used, taken),
      ...(failure && { failure }),
    };
  }

  /** Returns the processor time that it took. */
  private async take(bytes: number): Promise<number> {
    const before = REAL_CLOCK.cpuSeconds();
    await writeFile(join(this.cgroup.folder, "memory.reclaim"), `${bytes}${this.option}`, WRITE_ONLY).catch((error) => {
      // Linux took less than was asked.
      if (error.code !== "EAGAIN") throw new InputError(`cannot write to memory.reclaim: ${causeOf(error)}.`);
    });
    return REAL_CLOCK.cpuSeconds() - before;
  }
}

/**
 * Under a limit, the service itself must evict a page for each one that it reads, and Linux counts that as waiting. Here we
 * did it for the service. On a fast disk, that is more than it waits for the reads.
 */
export function waitingUnderLimit(
  { waitingShare, diskBytes = 0, seconds }: Pick<Trial, "waitingShare" | "diskBytes" | "seconds">,
  taken: { bytes: number; cpuSeconds: number },
): number | undefined {
  if (waitingShare === undefined || taken.bytes === 0) return waitingShare;
  return waitingShare + (Math.min(1, diskBytes / taken.bytes) * taken.cpuSeconds) / seconds;
}
