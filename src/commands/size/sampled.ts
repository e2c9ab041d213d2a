// A memory profile from samples: of a program that is started for it, or of one that is running.
import type { Load } from "../../model/experiment.js";
import type { MemoryProfile } from "../../model/profile.js";
import { checkProgram, commandLine } from "../../process/executables.js";
import { OutputTail } from "../../process/output-tail.js";
import type { StartedProgram } from "../../process/owned-program.js";
import { Proc } from "../../process/proc.js";
import type { Streams } from "../../process/run-options.js";
import { warmUpJit } from "../../sampling/watch.js";
import { InputError, UsageError } from "../../support/errors.js";
import { Interruption } from "../../support/interruption.js";
import { servedBy } from "../../trials/load/server.js";
import { launcherOf } from "./launchers/choice.js";
import type { Launched } from "./launchers/launcher.js";
import { firstLoad, loadOf } from "./load.js";
import { type WatchedTarget, watchRunning, watchSeveral } from "./running.js";
import { checkSampledOptions, type SampledOptions, type SeveralOptions } from "./sampled-options.js";
import { watch } from "./watch.js";

export async function sampledProfile(
  input: readonly string[] | WatchedTarget,
  options: SampledOptions,
): Promise<MemoryProfile> {
  const proc = checkedProc(options);
  return "length" in input ? watchProgram(input, proc, options) : watchRunning(input, proc, options);
}

export function sampledProfiles(names: readonly string[], options: SeveralOptions): Promise<MemoryProfile[]> {
  return watchSeveral(names, checkedProc(options), options);
}

function checkedProc(options: SampledOptions): Proc {
  checkSampledOptions(options);
  const proc = new Proc();
  if (process.platform !== "linux" || !proc.stat(process.pid)) {
    throw new InputError(
      "sampling needs Linux, with /proc mounted. Run pagecurve on the machine or in the container that runs the program.",
    );
  }
  return proc;
}

async function watchProgram(command: readonly string[], proc: Proc, options: SampledOptions): Promise<MemoryProfile> {
  if (!command[0]) throw new UsageError("no program to run. Write: pagecurve size --native -- PROGRAM [ARG...]");
  checkProgram(command[0]);
  warmUpJit(proc);
  if (options.signal?.aborted) throw new Interruption();
  const load = loadOf(options);
  const [input, ...outputs] = options.stdio ?? ["inherit", "inherit", "inherit"];
  // Under a load, the server's output is passed on as error output, and its end is kept for a message.
  const tail = load && new OutputTail(outputs[1] === "inherit" ? 2 : outputs[1] === "ignore" ? undefined : outputs[1]);
  let program: StartedProgram | undefined;
  try {
    const stdio: Streams = tail ? [input, tail.descriptor, tail.descriptor] : [input, ...outputs];
    const started = await launcherOf(command, options.signal).launch(stdio, proc);
    program = started.program;
    return await watchStarted(command, started, proc, options, load && tail && { load, tail });
  } finally {
    await program?.close();
    await tail?.close();
  }
}

async function watchStarted(
  command: readonly string[],
  { program, target: parts, container }: Launched,
  proc: Proc,
  options: SampledOptions,
  driven?: { load: Load; tail: OutputTail },
): Promise<MemoryProfile> {
  // It has no tree if it could not be started, and `over` then says why.
  const processes = program.tree ?? ((await program.over) as never);
  const target = { method: "native", processes, ...parts } as const;
  program.stopOn(driven ? { ...options, duration: undefined, isServer: true } : options);
  const workDone = driven && firstLoad(servedBy(program), driven.load, options, driven.tail);
  let cutAt: number | undefined;
  const noteStop = (seconds: number): void => {
    if (program.stopping) cutAt ??= seconds;
  };
  const watching = watch(commandLine(command), target, program.over, proc, options, { onSample: noteStop, workDone });
  // In this order, the server is read once more before it is stopped. What it read at the end would otherwise be lost.
  const loaded = workDone?.finally(() => program.askToStop(options.onStopIgnored));
  loaded?.catch(() => {});
  const { model, profile } = await watching;
  const [, { load, findings = [] } = {}] = await Promise.all([program.over, loaded]);
  noteStop(model.seconds);
  return profile({
    findings: [...program.warnings, ...findings],
    run: program.summary(command, "none"),
    cutAt,
    load,
    container: container?.(),
  });
}
