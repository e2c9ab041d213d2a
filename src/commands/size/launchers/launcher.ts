// What differs between a program and a container: how it is started, and how its files are evicted.
import type { MemoryProfile } from "../../../model/profile.js";
import type { StartedProgram } from "../../../process/owned-program.js";
import type { Proc } from "../../../process/proc.js";
import type { Streams } from "../../../process/run-options.js";
import type { WatchTarget } from "../../../sampling/collect/collector.js";
import type { Place } from "../../../trials/runner.js";
import type { ContainerFacts } from "../surroundings.js";

export interface Launcher {
  /** Starts it with no limit, to be sampled. */
  launch(stdio: Streams, proc: Proc): Promise<Launched>;
  /** Throws if no limit can be set here. `flag` is the one that asks for trials. */
  trialStarter(flag: string): Place["start"];
  cacheOf(profile: MemoryProfile): FileCache;
}

export interface Launched {
  program: StartedProgram;
  target: Pick<WatchTarget, "cgroup" | "isCold" | "reapedFaults">;
  /** Ask once it has ended. */
  container?: () => ContainerFacts;
}

/** The cached pages of the files that it uses. */
export interface FileCache {
  /** Before a start. Returns whether the cache is cold. */
  evict(): Promise<boolean>;
  /** For files that a server is seen to use only later. Absent if `evict` misses none. */
  evictMore?: (paths: string[]) => void;
  /** A second chance, for a server that has started with a warm cache. */
  evictInRunning?: (pid: number | undefined) => void;
}
