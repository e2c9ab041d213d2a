import type { ContainerRun } from "../../../process/container/command.js";
import { OwnedContainer } from "../../../process/container/owned-container.js";
import { Interruption } from "../../../support/interruption.js";
import { evictInContainer, evictInRunning } from "../../../trials/container-cache.js";
import type { Launcher } from "./launcher.js";

export function containerLauncher(run: ContainerRun, signal: AbortSignal | undefined): Launcher {
  return {
    async launch(stdio, proc) {
      // It starts cold, so that its cgroup counts its files, even where its processes are hidden from us.
      const isCold = await evictInContainer(run, stdio[2]);
      if (signal?.aborted) throw new Interruption();
      const { program } = await OwnedContainer.start(run, stdio, undefined, signal);
      const cgroup = program.wasSeen ? program.cgroup : undefined;
      cgroup?.follow(proc);
      return {
        program,
        target: { cgroup, isCold },
        container: () => ({
          engine: run.engine,
          environment: program.environment,
          isEndUnseen: !program.stopping && !!cgroup?.isEndUnseen,
        }),
      };
    },
    trialStarter() {
      return ({ conditions }, stdio) => OwnedContainer.start(run, stdio, conditions, signal);
    },
    cacheOf: () => ({ evict: () => evictInContainer(run), evictInRunning }),
  };
}
