import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { recordsOnly } from "../../../src/model/events.js";
import { Reading } from "../../../src/model/trace.js";
import { originOf } from "../../../src/results/origin.js";
import { ROOT } from "../../support/cli.js";

export const NEEDS = ["valgrind", "cc"];

/** Compiles test programs. Returns a function that names a file among them. */
export function workshop(...programs) {
  let folder = "";
  beforeAll(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), "pagecurve-test-")));
    for (const name of programs) {
      const source = join(ROOT, `fixtures/programs/${name}.c`);
      execFileSync("cc", ["-O1", "-static", "-pthread", "-o", join(folder, name), source]);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name) => join(folder, name);
}

/** Calls `visit(space, kind, address, size)` for each record, and returns what the reading found. */
export async function visitRecords(trace, visit) {
  const reading = new Reading(trace.name, {});
  for await (const { length, address, size, kind, space } of recordsOnly(trace.read(reading))) {
    for (let i = 0; i < length; i++)
      visit(space, "ILSM"[kind[i]], address[2 * i + 1] * 2 ** 32 + address[2 * i], size[i]);
  }
  return originOf(reading.summary, reading.findings.all);
}

export function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
