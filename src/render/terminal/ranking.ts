// Many policies at once: a row for each, best first.

import type { Curve, PageSizeResult } from "../../model/result.js";
import { outcomeOf } from "../../results/costs.js";
import { indexAt } from "../../results/curves.js";
import { pickEvenly } from "../../support/arrays.js";
import { formatCount, formatPercent, plural } from "../../support/units.js";
import { sizesRun } from "../charts/subjects.js";
import { curveTitle } from "../phrases.js";
import { faultCell, faultsOf, fits, multiplePhrase, sizesToShow, sizeTitle } from "./fault-cells.js";
import { type Column, type Style, table, wrap } from "./layout.js";
import type { View } from "./view.js";

const MAX_COLUMNS = 5;
/** Good policies can differ by less than 1%. */
const MEAN_DIGITS = 4;
const LEADERS = 3;

/** In a memory that holds the whole footprint, every policy has only cold faults. */
function belowFootprint(sizes: number[], pages: number): number[] {
  return sizes[0] < pages ? sizes.filter((frames) => frames < pages) : sizes;
}

/** The policies by their mean faults, fewest first. `baseline` is OPT's mean, or else the best one. */
function rank(result: PageSizeResult) {
  const sizes = belowFootprint(sizesRun(result), result.pages);
  const opt = result.curves.find(({ policy }) => policy === "opt");
  // The geometric mean gives every size equal weight, although small memories have far more faults.
  const meanFaults = (curve: Curve): number =>
    Math.exp(sizes.reduce((sum, frames) => sum + Math.log(faultsOf(curve, frames) || 1), 0) / sizes.length);
  const rows = result.curves.map((curve) => ({ curve, mean: meanFaults(curve) })).sort((a, b) => a.mean - b.mean);
  return { sizes, opt, rows, baseline: opt ? meanFaults(opt) : rows[0].mean };
}

/** The top of a ranking, without the policies that need to know the future. A long ranking scrolls its top away. */
export function leaders(result: PageSizeResult): string[] {
  const { opt, rows, baseline } = rank(result);
  const items = rows
    .filter(({ curve }) => !["opt", "belady"].includes(curve.policy))
    .slice(0, LEADERS)
    .map(({ curve, mean }) => `${curveTitle(curve)} ${multiplePhrase(mean / baseline, MEAN_DIGITS)}`);
  return [...items, `(faults over ${opt ? "OPT" : "the best"})`];
}

export function ranking(view: View, style: Style): string[] {
  const { result, inPages, size } = view;
  const { sizes, opt, rows, baseline } = rank(result);
  const column = (title: string, cell: (curve: Curve) => string, optional = false): Column => ({
    title,
    cells: rows.map(({ curve }) => cell(curve)),
    optional,
  });
  const [only] = sizes;
  const details = (): Column[] => [
    column("Faults", (curve) => formatCount(faultsOf(curve, only))),
    column(
      "Hits",
      (curve) => formatPercent(outcomeOf(result, faultsOf(curve, only), 0, result.advice.costs).hitRate),
      true,
    ),
    column(
      "Write-backs",
      (curve) => (curve.writeBacks ? formatCount(curve.writeBacks[indexAt(curve, only)]) : "-"),
      true,
    ),
  ];
  const fixed: Column[] = [
    { title: "Rank", cells: rows.map(({ mean }) => String(rows.findIndex((row) => row.mean === mean) + 1)) },
    { ...column("Policy", curveTitle), left: true },
    {
      title: opt ? "Over OPT" : "Over best",
      cells: rows.map(({ mean }) => multiplePhrase(mean / baseline, MEAN_DIGITS)),
    },
  ];
  const bySize = (count: number): Column[] =>
    pickEvenly(belowFootprint(sizesToShow(view), result.pages), count).map((frames) =>
      column(sizeTitle(view, frames), (curve) => faultCell(curve, frames, opt, style)),
    );
  // Fewer sizes are shown on a narrow screen, still spread over the range.
  const attempts = Array.from({ length: MAX_COLUMNS }, (_, fewer) =>
    table([...fixed, ...(sizes.length === 1 ? details() : bySize(MAX_COLUMNS - fewer))], style),
  );
  const [from, to] = [only, sizes[sizes.length - 1]].map((frames) => size(frames));
  const caption =
    sizes.length === 1
      ? `Policies ranked by faults, cold ones included, at ${from}${inPages ? "" : ` (${plural(only, "frame")})`}`
      : `Faults, cold ones included, ranked by their geometric mean at ${plural(sizes.length, "size")} from ${from} to ${to}`;
  return [
    ...wrap(caption, style.width).map(style.colors.dim),
    ...(attempts.find((lines) => fits(lines, style)) ?? attempts[MAX_COLUMNS - 1]),
  ];
}
