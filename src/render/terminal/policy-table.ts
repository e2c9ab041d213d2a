import type { Curve } from "../../model/result.js";
import { outcomeOf } from "../../results/costs.js";
import { indexAt, lruCurve } from "../../results/curves.js";
import { formatCount, formatPercent } from "../../support/units.js";
import { curveTitle, policyTitle, slowdownPhrase } from "../phrases.js";
import { faultCell, faultsOf, fits, sizeColumns, sizesToShow } from "./fault-cells.js";
import { type Column, type Style, table, wrap } from "./layout.js";
import { ranking } from "./ranking.js";
import type { View } from "./view.js";

export const MAX_POLICIES = 6;
/** The number of default policies. Up to this many keep their columns even on a narrow screen. */
export const FEW_POLICIES = 4;

/** A table with a column for each policy, or a ranking if there are too many policies for that. */
export function policyTable(view: View, style: Style): string[] {
  const { length } = view.result.curves;
  if (length > MAX_POLICIES) return ranking(view, style);
  const lines = bySize(view, style);
  return length <= FEW_POLICIES || fits(lines, style) ? lines : ranking(view, style);
}

function bySize(view: View, style: Style): string[] {
  const { result, headline } = view;
  const { curves, advice } = result;
  const sizes = sizesToShow(view);
  const column = (title: string, cell: (frames: number) => string, optional = false): Column => ({
    title,
    cells: sizes.map(cell),
    optional,
  });
  const opt = curves.find((curve) => curve.policy === "opt");
  // Rates and write-backs are for the first policy that has them.
  const main = curves.find((curve) => curve.writeBacks) ?? lruCurve(result);
  const written = (curve: Curve, frames: number): number => curve.writeBacks?.[indexAt(curve, frames)] ?? 0;
  const outcome = (frames: number): ReturnType<typeof outcomeOf> =>
    outcomeOf(result, faultsOf(main, frames), written(main, frames), advice.costs);
  const writers = curves.filter((curve) => curve.writeBacks?.some((count) => count > 0));
  const columns = [
    ...sizeColumns(view, sizes),
    ...curves.map((curve) =>
      column(curveTitle(curve), (frames) => faultCell(curve, frames, curve === opt ? undefined : opt, style)),
    ),
    // Prefetching avoids some cold faults, so the re-faults are unknown, and slowdown cannot be computed.
    ...(main.usefulPrefetches || !headline.isTimed
      ? []
      : [column(`${policyTitle(main.policy)} slowdown`, (frames) => slowdownPhrase(outcome(frames).slowdown), true)]),
    column(`${policyTitle(main.policy)} hits`, (frames) => formatPercent(outcome(frames).hitRate), true),
    ...writers.map((curve) =>
      column(`${policyTitle(curve.policy)} write-backs`, (frames) => formatCount(written(curve, frames)), true),
    ),
  ];
  const caption = `Faults, cold ones included${opt && curves.length > 1 ? ", and their multiple of OPT's" : ""}${curves.some(({ estimate }) => estimate) ? ". ~ marks an estimate" : ""}`;
  return [...wrap(caption, style.width).map(style.colors.dim), ...table(columns, style)];
}
