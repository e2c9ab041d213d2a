// Prints rows, and judges them against their targets.
import { basename } from "node:path";
import { ratio } from "./measure.js";

const MEETS = {
  "<=": (a, b) => a <= b,
  "<": (a, b) => a < b,
  ">=": (a, b) => a >= b,
  "1 ±": (a, b) => Math.abs(a - 1) <= b,
};
const OVER_RELEASE = ["<=", 1.1];
const WORK_COLUMNS = 66;

/** Returns the work of each row that missed its target. */
export function judge(rows, print) {
  const missed = [];
  for (const { work, value, target = [], unit = "x", detail = "", missing } of withReleases(rows)) {
    if (missing) {
      print(`  ${work.padEnd(WORK_COLUMNS)} not run: ${missing}`);
      continue;
    }
    const [relation = "", bound = ""] = target;
    const verdict = relation && (MEETS[relation](value, bound) ? "met" : "MISSED");
    const figures = `${Number(value.toPrecision(3))}${unit}`.padStart(9) + `${relation} ${bound}`.padStart(9);
    print(`  ${work.padEnd(WORK_COLUMNS)}${figures}  ${verdict.padEnd(7)}${detail}`);
    if (verdict === "MISSED") missed.push(work.trim());
  }
  return missed;
}

/** Each run that a row is made from is also compared, once, with the faster of the releases that ran it. */
function* withReleases(rows) {
  const compared = new Set();
  for (const row of rows) {
    yield row;
    for (const run of row.runs ?? []) {
      const [fastest] = Object.entries(run.releases ?? {}).sort(([, a], [, b]) => a.seconds - b.seconds);
      if (!fastest || compared.has(run)) continue;
      compared.add(run);
      yield ratio(`  ${shortened(run.command)}, over ${fastest[0]}`, run, fastest[1], OVER_RELEASE);
    }
  }
}

/** The words that pagecurve is given, without folders or scripts. */
function shortened(command) {
  const words = command.slice(command.findIndex((word) => word.includes("pagecurve.js")) + 1);
  const text = words.flatMap((word) => (/\s/.test(word) ? [] : basename(word))).join(" ");
  return text || "from a pipe";
}
