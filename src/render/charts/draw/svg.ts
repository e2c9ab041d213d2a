import type { Figure } from "../figure.js";
import { FONT } from "../theme.js";
import type { Canvas, Drawing } from "./axes.js";
import { drawHeatmap } from "./heat.js";
import { type Block, FONT_SIZE, group, mark } from "./marks.js";
import { drawPlot } from "./plot.js";

export function drawFigure(figure: Figure, canvas: Canvas): Drawing {
  return figure.kind === "plot" ? drawPlot(figure, canvas) : drawHeatmap(figure, canvas);
}

export function toSvg(block: Block, innerWidth: number, padding = 0, background?: string): string {
  const [width, height] = [innerWidth + 2 * padding, Math.ceil(block.height) + 2 * padding];
  const root = { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` };
  const content = group(padding, padding, block.marks, { fill: "none", fontFamily: FONT, fontSize: FONT_SIZE });
  return mark("svg", root, [background ? mark("rect", { width, height, fill: background }) : "", content]);
}
