// `pagecurve size` against a real kernel. PAGECURVE_BENCH_PROGRAMS=xz,perl chooses from kernel/programs/programs.tsv.
import { unmetNeeds } from "../../guest/host.js";
import { onThisMachine } from "../kernel/answers.js";
import { comparisonRows } from "../kernel/compare.js";
import { GUEST_PACKAGES, HOST_TOOLS } from "../kernel/needs.js";
import { choosePrograms, withPrograms } from "../kernel/programs.js";

export function* kernel() {
  const missing = unmetNeeds(HOST_TOOLS);
  if (missing) return yield { work: "A real kernel", missing };

  const programs = choosePrograms();
  yield* withPrograms("amd64", (data) =>
    comparisonRows(programs, onThisMachine(data), { architecture: "amd64", packages: GUEST_PACKAGES, data }),
  );
}
