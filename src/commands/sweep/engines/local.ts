// Runs each job as a child process, so that a job that runs out of memory does not end the others.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { availableParallelism, constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { causeOf, UsageError } from "../../../support/errors.js";
import { JOB_COMMAND } from "../job.js";
import { type Batch, type Engine, fileOf } from "./engine.js";

const INTERRUPTED = 128 + constants.signals.SIGINT;
/** How long after a job was interrupted the same Ctrl-C may still stop the sweep. */
const INTERRUPT_DELAY_MS = 2000;

export const local: Engine = {
  check({ sbatch }) {
    if (sbatch?.length) throw new UsageError("--sbatch has no use without --engine slurm.");
  },

  threadsEach(length, { jobs = length }) {
    return Math.max(1, Math.floor(availableParallelism() / Math.min(jobs, length)));
  },

  async run(batch, { jobs = availableParallelism(), signal }) {
    const running = new Set<ChildProcess>();
    const stopAll = (): void => {
      for (const child of running) child.kill();
    };
    let next = 0;
    const work = async (): Promise<void> => {
      while (next < batch.length && !signal?.aborted) {
        const index = next++;
        const endReason = await runOne(batch, index, running, signal).catch(
          (error) => `it could not start: ${causeOf(error)}.`,
        );
        if (!signal?.aborted) batch.ended(index, endReason);
      }
    };
    signal?.addEventListener("abort", stopAll);
    process.prependListener("exit", stopAll);
    try {
      await Promise.all(Array.from({ length: Math.min(jobs, batch.length) }, work));
    } finally {
      signal?.removeEventListener("abort", stopAll);
      process.off("exit", stopAll);
    }
  },
};

async function runOne(batch: Batch, index: number, running: Set<ChildProcess>, signal?: AbortSignal): Promise<string> {
  const [program, ...args] = JOB_COMMAND;
  const log = openSync(fileOf(batch, index, "log"), "w");
  const child = spawn(program, [...args, fileOf(batch, index, "json")], { stdio: ["ignore", log, log] });
  closeSync(log);
  running.add(child);
  const [status, endSignal] = await once(child, "exit").finally(() => running.delete(child));
  // Ctrl-C also reaches the jobs, and a job's exit event can arrive before our own SIGINT. Wait for that.
  if (status === INTERRUPTED || endSignal === "SIGINT") {
    await sleep(INTERRUPT_DELAY_MS, undefined, { signal }).catch(() => {});
  }
  if (endSignal === "SIGKILL") return "it was ended by SIGKILL. If memory ran out, lower --jobs or use --sample.";
  return endSignal ? `it was ended by ${endSignal}.` : `it exited with status ${status}.`;
}
