// pagecurve on an emulated arm64 machine. docs/accuracy.md has the results.
import { Guest } from "../../guest/guest.js";
import { unmetNeeds } from "../../guest/host.js";
import { commands } from "../arm64/commands.js";
import { inGuest } from "../kernel/answers.js";
import { comparisonRows } from "../kernel/compare.js";
import { HOST_TOOLS } from "../kernel/needs.js";
import { choosePrograms, withPrograms } from "../kernel/programs.js";

const PACKAGES = "gcc libc6-dev mawk python3 sqlite3 valgrind xz-utils".split(" ");
/** Valgrind is very slow under emulation, so these are a few of the short ones. */
const PROGRAMS = ["database", "pool", "perl", "tmpfs", "readers"];

function* rows(programs, data) {
  const system = { architecture: "arm64", packages: PACKAGES, data };
  const guest = new Guest(system);
  try {
    yield* commands(guest);
    yield* comparisonRows(programs, inGuest(guest), system);
  } finally {
    guest.stop();
  }
}

export function* arm64() {
  const missing = unmetNeeds(HOST_TOOLS, "arm64");
  if (missing) return yield { work: "arm64", missing };

  const programs = choosePrograms(PROGRAMS);
  yield* withPrograms("arm64", (data) => rows(programs, data));
}
