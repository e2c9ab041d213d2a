import { chmodSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ARCHITECTURES } from "../../guest/architectures.js";
import { CACHE } from "../cache.js";
import { here, run } from "../measure.js";
import { PATH } from "./needs.js";

const SOURCES = here("kernel/programs");

export const sourceFiles = () => readdirSync(SOURCES, { recursive: true }).map((name) => join(SOURCES, name));

/** The programs that PAGECURVE_BENCH_PROGRAMS names, or else the `usual` ones, or else all. */
export function choosePrograms(usual) {
  const lines = readFileSync(join(SOURCES, "programs.tsv"), "utf8").match(/^[^#\n].*/gm);
  const commands = new Map(lines.map((line) => line.split("\t")));
  const names = process.env.PAGECURVE_BENCH_PROGRAMS?.match(/[^,\s]+/g) ?? usual ?? [...commands.keys()];
  return names.map((name) => {
    if (!commands.has(name)) throw new Error(`No program "${name}". There are: ${[...commands.keys()].join(", ")}.`);
    return { name, command: commands.get(name), reset: `sh reset ${name}` };
  });
}

/** The command that runs `words` in `folder`, with the environment that the guest gives its programs. */
export function inFolder(folder, words) {
  return ["env", "-i", "-C", folder, `PATH=${PATH}`, `HOME=${folder}`, `TMPDIR=${folder}`, ...words];
}

export const runIn = (folder, words) => run(inFolder(folder, words));

/** The rows of `rowsFor`, which gets a folder with the programs and their inputs. Those in C are built for `architecture`. */
export function* withPrograms(architecture, rowsFor) {
  // On a disk, and where a user other than root can reach it.
  const folder = mkdtempSync("/var/tmp/pagecurve-programs-");
  try {
    cpSync(SOURCES, folder, { recursive: true });
    chmodSync(folder, 0o1777); // It is also the TMPDIR of a program that does not run as root.
    runIn(folder, [`CC=${ARCHITECTURES[architecture].compiler}`, "sh", "prepare", join(CACHE, "go")]);
    yield* rowsFor(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
