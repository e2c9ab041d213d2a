// A draft is an output file under its temporary name. A process that is killed outright cannot remove its own.

import { lstatSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { attempt } from "../support/attempt.js";
import { load } from "../support/load.js";
import { temporaryName } from "../support/temporary.js";

const DRAFT = /^\.pagecurve-(\d+)-[0-9a-z]*(?:\.([0-9a-f]{8}))?\.tmp$/;
/** On a shared disk, a draft may belong to a process that cannot be seen from here. Only its age shows that it is left over. */
const ABANDONED_MILLISECONDS = 7 * 24 * 3600 * 1000;

const tidied = new Set<string>();

/** A path for a new draft in `folder`. The first call for a folder removes the drafts that others have left there. */
export function draftIn(folder: string): string {
  const machine = machineId();
  if (!tidied.has(folder)) removeLeftovers(folder, machine);
  tidied.add(folder);
  return join(folder, `.${temporaryName(`${machine}.tmp`)}`);
}

/** The same for all processes that see the same pids. A container has its own. */
function machineId(): string {
  const pids = attempt(() => readlinkSync("/proc/self/ns/pid")) ?? "";
  return load("node:crypto").createHash("sha256").update(`${hostname()} ${pids}`).digest("hex").slice(0, 8);
}

function removeLeftovers(folder: string, machine: string): void {
  // Tidying must never make a write fail.
  for (const name of attempt(() => readdirSync(folder)) ?? []) {
    const [draft, pid, writer] = DRAFT.exec(name) ?? [];
    if (draft === undefined) continue;
    const path = join(folder, name);
    attempt(() => {
      const isOld = Date.now() - lstatSync(path).mtimeMs > ABANDONED_MILLISECONDS;
      if (writer === machine ? !isRunning(Number(pid)) : isOld) rmSync(path);
    });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
