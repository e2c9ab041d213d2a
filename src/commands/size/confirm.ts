// --verify and --search: the program is run again, under real limits.

import type { Trial } from "../../model/experiment.js";
import type { MemoryProfile } from "../../model/profile.js";
import { Proc } from "../../process/proc.js";
import { hasSwap, limitTerms } from "../../results/size/terms.js";
import { sumOf } from "../../support/arrays.js";
import { InputError, UsageError } from "../../support/errors.js";
import { Interruption } from "../../support/interruption.js";
import { checkRepeatable } from "../../trials/input.js";
import { LiveServer } from "../../trials/load/server.js";
import { confirmedUnderLoad } from "../../trials/load/steps.js";
import { confirmed, withHeap } from "../../trials/plan.js";
import type { Preparation } from "../../trials/prepare.js";
import { runTrial } from "../../trials/runner.js";
import { launcherOf } from "./launchers/choice.js";
import { loadOf } from "./load.js";
import type { SampledOptions } from "./sampled-options.js";
import type { TracedOptions } from "./traced.js";

export interface ConfirmOptions {
  /** Run the program again under the advised limit, and raise the limit until it holds. */
  verify?: boolean;
  /** Find the smallest limit that meets `maxSlowdown`, by running the program under several. */
  search?: boolean;
  /** A shell command that resets the program's state before each run. */
  prepare?: string;
  /** Called once it is known that the program can be run again, and then after each such run. */
  onReruns?: () => void;
  /** Under a load, `secondsLeft` is an upper estimate. */
  onTrial?: (trial: Trial, secondsLeft?: number) => void;
}

/** Refuses, before any long work, what could not be confirmed. Returns the function that confirms a profile. */
export function confirmer(
  command: readonly string[],
  options: ConfirmOptions & TracedOptions & SampledOptions,
  preparation: Preparation,
): (profile: MemoryProfile) => Promise<MemoryProfile> {
  const { search, duration, signal, stdio: [input] = ["inherit"] } = options;
  const mode = search ? "search" : "verify";
  if (search && (options.hitRate ?? options.maxRefaults) !== undefined) {
    throw new UsageError("--search measures time, so its only target is --max-slowdown.");
  }
  const load = loadOf(options);
  if (load && duration !== undefined)
    throw new UsageError(`--${mode} repeats the whole load, so --duration has no use. Give the load its own length.`);
  checkRepeatable(command, input, `--${mode}`);
  const launcher = launcherOf(command, signal);
  const place = { start: launcher.trialStarter(`--${mode}`), input, signal };
  if (hasSwap(limitTerms(options).costs) && !new Proc().machineMemory().swap) {
    throw new InputError(`--${mode} cannot try a limit with swap, because this machine has none. Leave out --backing.`);
  }
  options.onReruns?.();

  return (profile) => {
    const cache = launcher.cacheOf(profile);
    /** Returns whether the cache is cold. */
    const beforeRun = async (): Promise<boolean> => {
      if (signal?.aborted) throw new Interruption();
      await preparation.run();
      return cache.evict();
    };
    if (!load) {
      return confirmed(profile, mode, { command, duration }, async (experiment) => {
        const isCold = await beforeRun();
        const trial = await runTrial(experiment, place);
        if (trial) options.onTrial?.(withHeap(trial, experiment.conditions));
        return trial && { trial, isCold };
      });
    }
    const times: number[] = [];
    return confirmedUnderLoad(
      profile,
      mode,
      { command },
      {
        async start(experiment) {
          const isCold = await beforeRun();
          const onFiles = experiment.conditions.limitBytes ? undefined : cache.evictMore;
          const server = await LiveServer.start(experiment, load, place, onFiles);
          if (!isCold) cache.evictInRunning?.(server.served.processes()[0]?.pid);
          return { isCold, server };
        },
        onTrial(trial, loadsLeft) {
          times.push(trial.seconds);
          options.onTrial?.(trial, (loadsLeft * sumOf(times, Number)) / times.length);
        },
      },
    );
  };
}
