import type { Worker } from "node:worker_threads";
import { DEBUG_HINT, isDebugging } from "../../support/debug.js";
import { causeOf, PagecurveError } from "../../support/errors.js";
import { load } from "../../support/load.js";
import { packageFile } from "../../support/package.js";
import { type Failure, toError } from "./failure.js";
import type { TaskRunner } from "./task-runner.js";

export interface Call {
  method: keyof TaskRunner;
  args: unknown[];
}

export type Reply = { value: unknown } | { failure: Failure };

/** A runner on a worker thread. Once the worker fails, in any way, every call to it fails, so nothing waits for ever. */
export class WorkerClient {
  /** True after the worker's first reply, which shows that it has started. */
  ready = false;
  private readonly worker: Worker;
  private readonly waiting: { resolve(value: unknown): void; reject(error: Error): void }[] = [];
  private failure: Error | undefined;

  constructor(script = packageFile("dist/worker.js")) {
    const { Worker } = load("node:worker_threads");
    // The worker must not inherit Node's flags: some, such as --eval and --input-type, would stop it from starting.
    this.worker = new Worker(script, { execArgv: isDebugging() ? ["--enable-source-maps"] : [] });
    this.worker
      .on("message", (reply: Reply) => {
        this.ready = true;
        if ("failure" in reply) this.fail(toError(reply.failure));
        else this.waiting.shift()?.resolve(reply.value);
      })
      .on("error", (cause) => {
        const message = `a worker thread failed: ${causeOf(cause)}. Try --threads 1. ${DEBUG_HINT}`;
        this.fail(new PagecurveError(message, { cause }));
      })
      .on("exit", (code) =>
        this.fail(new PagecurveError(`a worker thread stopped with status ${code}. Try --threads 1.`)),
      );
  }

  get backlog(): number {
    return this.waiting.length;
  }

  call<Method extends keyof TaskRunner>(
    method: Method,
    ...args: Parameters<TaskRunner[Method]>
  ): Promise<ReturnType<TaskRunner[Method]>> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.worker.postMessage({ method, args } satisfies Call);
      this.waiting.push({ resolve, reject });
    });
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}
