// What every figure has around its data: the two axes and their titles.
import type { Theme } from "../theme.js";
import { type Block, group, LINE_HEIGHT, label, type Mark, mark, textWidth, wrapText } from "./marks.js";
import type { Scale } from "./scales.js";

/** How a figure is to be drawn. `height` is that of the data's area alone. */
export interface Canvas {
  width: number;
  height: number;
  theme: Theme;
  /** Otherwise a line for labels is kept above the data, so that figures side by side are level. */
  isCompact?: boolean;
}

/** A drawn figure. `area` and `x` let the report turn a pointer position into a value. */
export interface Drawing extends Block {
  area: { left: number; top: number; width: number; height: number };
  x: Scale;
}

export const RIGHT_MARGIN = 22;
const TICK = 4;
const TITLE_WIDTH = 26;
/** From the bottom of the data area to the middle of the first line of the title. */
const TITLE_DROP = 33;
/** A title may be this much longer than its axis before it wraps. */
const TITLE_OVERHANG = 16;

function titleLines(title: string, axisLength: number): string[] {
  return wrapText(title, axisLength + TITLE_OVERHANG);
}

export function leftMargin(labels: string[], title: string, height: number): number {
  const titleWidth = TITLE_WIDTH + (titleLines(title, height).length - 1) * LINE_HEIGHT;
  return Math.ceil(titleWidth + Math.max(34, ...labels.map((text) => textWidth(text))) + 6);
}

export function bottomMargin(title: string, width: number): number {
  return TITLE_DROP - 6 + titleLines(title, width).length * LINE_HEIGHT;
}

export function scaleTitle(title: string, { type }: Scale): string {
  return type === "linear" ? title : `${title}, log scale`;
}

interface AxesLayout {
  area: Drawing["area"];
  x: Scale;
  y: Scale;
  titles: [x: string, y: string];
  grid: boolean;
}

/** Draws axes around `marks`, whose coordinates start at the top left corner of the data area. */
export function withAxes({ area, x, y, titles, grid }: AxesLayout, marks: Mark[], theme: Theme): Mark {
  // A line at a whole pixel looks the same wherever it is.
  const [across, down] = [x, y].map(({ ticks, place }) => ticks.map((tick) => Math.round(place(tick))));
  const lines = (bottom: number, left: number): string =>
    [...across.map((at) => `M${at},${area.height}V${bottom}`), ...down.map((at) => `M0,${at}H${left}`)].join("");
  const xLabels = x.ticks.map((tick, index) => label(x.labels[index], x.place(tick), area.height + 13, theme.faint));
  const yLabels = y.ticks.map((tick, index) => label(y.labels[index], -2 * TICK, y.place(tick), theme.faint));
  const xTitle = titleLines(titles[0], area.width).map((line, row) =>
    label(line, area.width / 2, area.height + TITLE_DROP + row * LINE_HEIGHT, theme.text),
  );
  const yTitle = titleLines(titles[1], area.height).map((line, row) =>
    label(line, -area.height / 2, 8 + row * LINE_HEIGHT - area.left, theme.text, { transform: "rotate(-90)" }),
  );
  return group(area.left, area.top, [
    grid ? mark("path", { d: lines(0, area.width), stroke: theme.grid }) : "",
    mark("path", { d: `M0,0V${area.height}H${area.width}${lines(area.height + TICK, -TICK)}`, stroke: theme.rule }),
    mark("g", { class: "tick-labels", textAnchor: "middle" }, xLabels),
    mark("g", { class: "tick-labels", textAnchor: "end" }, yLabels),
    ...marks,
    mark("g", { textAnchor: "middle" }, [...xTitle, ...yTitle]),
  ]);
}
