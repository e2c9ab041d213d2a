// What the tables of policies share: the sizes that they show, and how they show faults.

import type { Curve, PageSizeResult } from "../../model/result.js";
import { faultRatio, indexAt, shareAt } from "../../results/curves.js";
import { pickEvenly, sortedSet } from "../../support/arrays.js";
import { formatBytes, formatCount } from "../../support/units.js";
import { chosenFrames, sizesRun } from "../charts/subjects.js";
import { exactPercent } from "../phrases.js";
import { type Column, type Style, visibleLength } from "./layout.js";
import type { View } from "./view.js";

/** About how many of the default sizes (the ladder) a table shows. */
const MAX_RUNGS = 6;
const SHARES_OF_FOOTPRINT = [0.01, 0.1, 0.25, 0.5, 0.75, 1];
const MIB = 2 ** 20;

/** All the sizes that the user chose. Without those, a few default sizes: most of them near the advice, if that leads. */
export function sizesToShow({ result, headline }: View): number[] {
  const run = sizesRun(result);
  if (chosenFrames(result) || run.length <= MAX_RUNGS + 2) return run;
  if (headline.lead === "faults") return pickEvenly(run, MAX_RUNGS + 2);
  if (headline.lead === "hitRates") {
    const last = run[run.length - 1];
    return sortedSet(SHARES_OF_FOOTPRINT.map((share) => run.find((frames) => frames >= share * last) ?? last));
  }
  const centre = run.findIndex((frames) => frames >= (result.advice.frames ?? result.pages));
  const spread = [0, -1, 1, -2, 3, -4, 6, -7, -10, 10, -3, 2, -5].map((offset) => centre + offset);
  return sortedSet(spread.flatMap((index) => run[index] ?? []).slice(0, MAX_RUNGS));
}

/** The columns that name each row's size. */
export function sizeColumns({ result, inPages }: View, sizes: number[]): Column[] {
  const frames = { title: "Frames", cells: sizes.map(formatCount) };
  const memory = { title: "Memory", cells: sizes.map((size) => formatBytes(size * result.pageSize)) };
  const shares = result.shares ? [{ title: "Share", cells: sizes.map((size) => shareText(result, size)) }] : [];
  if (!inPages) return [...shares, memory, frames];
  // Whole mebibytes were probably asked for with --memory, so they are shown too.
  const isInMebibytes = chosenFrames(result)?.every((size) => (size * result.pageSize) % MIB === 0);
  return [...shares, frames, ...(isInMebibytes ? [memory] : [])];
}

/** The title of a size's column, with the share of the footprint that it was given as. */
export function sizeTitle({ result, size }: View, frames: number): string {
  const share = shareText(result, frames);
  return share ? `${size(frames)} (${share})` : size(frames);
}

function shareText(result: PageSizeResult, frames: number): string {
  const share = shareAt(result, frames);
  return share === undefined ? "" : exactPercent(share);
}

export function faultsOf(curve: Curve, frames: number): number {
  return curve.faults[indexAt(curve, frames)];
}

/** "1.12×", "35.0×" and "1,579×", for three digits. A percentage would not read at a glance over that range. */
export function multiplePhrase(ratio: number, digits = 3): string {
  return `${ratio < 100 ? ratio.toPrecision(digits) : formatCount(ratio)}×`;
}

/** Faults, and their multiple of OPT's. */
export function faultCell(curve: Curve, frames: number, opt: Curve | undefined, { colors }: Style): string {
  const faults = faultsOf(curve, frames);
  if (opt === undefined) return formatCount(faults);
  const multiple = opt === curve ? "" : multiplePhrase(faultRatio(faults, faultsOf(opt, frames)));
  return `${formatCount(faults)} ${colors.dim(multiple.padStart(5))}`;
}

export function fits(lines: string[], { width }: Style): boolean {
  return lines.every((line) => visibleLength(line) <= width);
}
