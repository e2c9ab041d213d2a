import { containerRunIn } from "../../../process/container/command.js";
import { containerLauncher } from "./container.js";
import type { Launcher } from "./launcher.js";
import { programLauncher } from "./program.js";

export function launcherOf(command: readonly string[], signal: AbortSignal | undefined): Launcher {
  const run = containerRunIn(command);
  return run ? containerLauncher(run, signal) : programLauncher(command);
}
