import { onPath } from "../../../process/executables.js";
import { findCgroupSource, startInCgroup } from "../../../process/own-cgroup.js";
import { OwnedProgram } from "../../../process/owned-program.js";
import { reapedFaultsOf } from "../../../process/reaped-faults.js";
import { marked } from "../../../process/shell.js";
import { InputError } from "../../../support/errors.js";
import { Interruption } from "../../../support/interruption.js";
import { evict, filesIn } from "../../../trials/cache.js";
import type { FileCache, Launcher } from "./launcher.js";

const NO_CGROUP =
  "needs a cgroup of version 2 that it may set a memory limit on, and there is none. Log in where " +
  "systemd-run --user --scope works, or run it as root. With no systemd, run it inside a cgroup whose parent " +
  "you may write to, and that has memory in its cgroup.subtree_control.";

/** It is sampled in a cgroup of its own, where one can be had. */
export function programLauncher(command: readonly string[]): Launcher {
  return {
    async launch(stdio, proc) {
      const source = findCgroupSource();
      const inCgroup = source && (await startInCgroup(source, command, stdio).catch(unlessInterrupted));
      const program = inCgroup?.program ?? new OwnedProgram({ ...marked(command), stdio });
      return { program, target: { cgroup: inCgroup?.cgroup, reapedFaults: reapedFaultsOf(program, proc) } };
    },
    trialStarter(flag) {
      const source =
        process.platform === "linux" ? (findCgroupSource() ?? findCgroupSource({ keeps: "memory.max" })) : undefined;
      if (!source) throw new InputError(`${flag} ${NO_CGROUP}`);
      return ({ work, conditions }, stdio) => startInCgroup(source, work.command, stdio, conditions);
    },
    cacheOf(profile) {
      const [program, ...words] = command;
      const mapped = profile.peak.mappings.filter(({ kind }) => kind === "files").map(({ name }) => name);
      const read = (profile.sampling && profile.readPaths) || [];
      return cacheOfPaths([onPath(program) ?? program, ...words, ...mapped, ...read]);
    },
  };
}

function unlessInterrupted(error: unknown): undefined {
  if (error instanceof Interruption) throw error;
}

function cacheOfPaths(paths: string[]): FileCache {
  return {
    evict: async () => evict(filesIn(paths)),
    evictMore(more) {
      const evicted = new Set(filesIn(paths));
      paths.push(...more);
      evict(filesIn(more).filter((file) => !evicted.has(file)));
    },
  };
}
