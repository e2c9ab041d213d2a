import type { Theme } from "../theme.js";
import { type Block, group, LINE_HEIGHT, label, type Mark, textWidth, wrapText } from "./marks.js";

export interface LegendEntry {
  text: string;
  /** A sample of the line, from x = 0 to SAMPLE_WIDTH at y = 0. */
  sample: Mark[];
}

export const SAMPLE_WIDTH = 22;
const INDENT = SAMPLE_WIDTH + 5;
const GAP = 16;

/** Entries wrap onto new rows like words, so that none is clipped. */
export function legend(entries: LegendEntry[], width: number, theme: Theme): Block {
  let [x, row] = [0, 0];
  const marks = entries.map(({ text, sample }) => {
    const lines = wrapText(text, width - INDENT);
    const length = INDENT + (lines.length > 1 ? width : textWidth(text));
    if (x > 0 && x + length > width) [x, row] = [0, row + 1];
    const words = lines.map((line, index) => label(line, INDENT, index * LINE_HEIGHT, theme.text));
    const entry = group(Math.round(x), (row + 0.5) * LINE_HEIGHT, [...sample, ...words]);
    x += length + GAP;
    row += lines.length - 1;
    return entry;
  });
  return { marks, height: entries.length === 0 ? 0 : (row + 1) * LINE_HEIGHT };
}
