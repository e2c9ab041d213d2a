// Live memory and the working set over time, drawn on the terminal.
import type { MemoryKind, MemoryProfile } from "../../model/profile.js";
import { stepAt } from "../../results/curves.js";
import { mainCourse } from "../../results/size/working-set.js";
import { BYTES } from "../charts/units.js";
import { lineThrough } from "../terminal/charts.js";
import { type Colors, packLines, type Style, sideBySide } from "../terminal/layout.js";
import { linearTicks, plot, ROWS, type TextPlot } from "../terminal/plot.js";
import { bandsOf, chartCeiling, kindTitle } from "./bands.js";
import { timeAxis } from "./guides.js";

/** On a screen narrower than this, one chart goes below the other. */
const TWO_CHARTS_WIDTH = 76;
const CHART_WIDTH = 100;
const GAP = 3;
const PEAK_SIGN = "▲";

const FILLS: Record<MemoryKind, { mark: string; color: keyof Colors }> = {
  anonymous: { mark: "█", color: "cyan" },
  shared: { mark: "▓", color: "yellow" },
  kernel: { mark: "▒", color: "red" },
  files: { mark: "░", color: "dim" },
};

/** Memory by kind, and beside it the working set, on the same scales. */
export function timeCharts(profile: MemoryProfile, { width, colors }: Style): string[] {
  const { end, unit } = profile.timeline;
  const ceiling = rowAlignedCeiling(profile);
  if (ceiling === 0) return [];
  const { tick } = timeAxis(profile).unit;
  // Ticks are whole numbers, so those of seconds are chosen in milliseconds.
  const scale = unit === "seconds" ? 1000 : 1;
  const x = { min: 0, max: end, ticks: linearTicks(end * scale, 10).map((at) => at / scale), format: tick };
  const y = { min: 0, max: ceiling, ticks: [0, profile.floorBytes, ...linearTicks(ceiling, 2)], format: BYTES.tick };
  const by = unit === "seconds" ? "over time" : "by reference";
  const { fills, stacked } = bandsOnScreen(profile, colors);
  const signs = [{ at: profile.peak.at, sign: PEAK_SIGN }];
  const key = packLines(fills, "   ", width);
  const memory = (columns: number): string[] => [
    `${colors.bold(`Live memory ${by}`)} (${PEAK_SIGN} peak)`,
    ...plot({ x, y, lines: [], stacked, signs }, columns),
  ];
  const course = mainCourse(profile);
  if (!course) return [...memory(Math.min(width, CHART_WIDTH)), ...key];

  const line = lineThrough(course.at, course.bytes);
  // A sampled working set is known only from its first reading to its last.
  const [first, last] = profile.sampling ? [course.at[0], course.at[course.at.length - 1]] : [0, end];
  const range: typeof line = (from, to) => (to < first || from > last ? undefined : line(from, to));
  const each = width < TWO_CHARTS_WIDTH ? width : Math.floor((width - GAP) / 2);
  const workingSet = [
    colors.bold(`Working set (window of ${tick(course.window)})`),
    ...plot({ x, y, lines: [{ range, paint: colors.magenta }] }, each),
  ];
  return each === width
    ? [...memory(each), ...key, "", ...workingSet]
    : [...sideBySide(memory(each), workingSet, each + GAP), ...key];
}

/** The top of the chart, raised until the peak is at the top of a row. Its label then stands beside the peak's blocks. */
function rowAlignedCeiling(profile: MemoryProfile): number {
  const ceiling = chartCeiling(profile);
  const rows = Math.min(ROWS, Math.floor((ROWS * profile.floorBytes) / ceiling));
  return rows > 0 ? (ROWS * profile.floorBytes) / rows : ceiling;
}

function bandsOnScreen(profile: MemoryProfile, colors: Colors): { fills: string[]; stacked: TextPlot["stacked"] } {
  const { at } = profile.timeline;
  const bands = bandsOf(profile.timeline);
  const pinned = at.map((_, index) =>
    bands.reduce((sum, { kind, bytes }) => sum + (kind === "files" ? 0 : bytes[index]), 0),
  );
  /** Of the points in a column, the one that is nearest to being killed. */
  const worstIn = (from: number, to: number): number => {
    let worst = Math.max(0, stepAt(at, from));
    for (let index = worst + 1; at[index] <= to; index++) if (pinned[index] >= pinned[worst]) worst = index;
    return worst;
  };
  const fills = bands.map(({ kind }) => colors[FILLS[kind].color](FILLS[kind].mark));
  const stacked = (from: number, to: number) =>
    bands.map(({ bytes }, band) => ({ height: bytes[worstIn(from, to)], fill: fills[band] }));
  return {
    fills: bands.map(
      ({ kind }, band) =>
        `${fills[band]} ${kindTitle(profile, kind)}${kind === "files" ? " (on top of the peak)" : ""}`,
    ),
    stacked,
  };
}
