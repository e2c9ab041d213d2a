// Short ways to write SVG. Only `label` takes text from outside the program, and it escapes that text.
import { printable } from "../../../support/errors.js";
import { wordsOf } from "../../phrases.js";

export const FONT_SIZE = 12;
export const LINE_HEIGHT = 17;
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** An SVG element, as text. */
export type Mark = string;
type Attributes = Record<string, string | number | undefined>;

/** `strokeWidth` stands for the attribute stroke-width, and so on. */
export function mark(tag: string, attributes: Attributes, content: Mark[] = []): Mark {
  const written = Object.entries(attributes).map(([key, value]) => {
    const name = key === "viewBox" ? key : key.replace(/[A-Z]/g, "-$&").toLowerCase();
    return value === undefined ? "" : ` ${name}="${typeof value === "number" ? rounded(value) : value}"`;
  });
  return `<${tag}${written.join("")}${content.length === 0 ? "/>" : `>${content.join("")}</${tag}>`}`;
}

const rounded = (pixels: number): number => Math.round(100 * pixels) / 100;

/** `y` is the middle of the line of text. */
export function label(text: string, x: number, y: number, fill: string, style: Attributes = {}): Mark {
  // XML cannot represent lone surrogates, U+FFFE or U+FFFF, even when escaped.
  const safe = printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>]/g, (character) => ESCAPES[character]);
  return mark("text", { x, y: y + Math.round(0.3 * Number(style.fontSize ?? FONT_SIZE)), fill, ...style }, [safe]);
}

export const moved = (x: number, y: number): string => `translate(${rounded(x)},${rounded(y)})`;

export function group(x: number, y: number, marks: Mark[], style: Attributes = {}): Mark {
  return mark("g", { transform: moved(x, y), ...style }, marks);
}

/** Widths in ems by kind of character, each a little over Arial's. There is no font to measure outside a browser. */
const WIDTHS: [RegExp, number][] = [
  [/[ijl.,:;'|! fIt/]/, 0.28],
  [/[r()\-"]/, 0.35],
  [/[mMW%@…]/, 0.9],
  [/[A-Zw&]/, 0.73],
  [/[\u2e80-\u{10ffff}]/u, 1],
];

export function textWidth(text: string, fontSize = FONT_SIZE): number {
  let ems = 0;
  for (const character of printable(text)) ems += WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 0.56;
  return ems * fontSize;
}

/** Breaks between words but not before a unit, and inside any word that is too long for a line. */
export function wrapText(text: string, width: number, fontSize = FONT_SIZE): string[] {
  const fits = (line: string): boolean => textWidth(line, fontSize) <= width;
  const lines = [""];
  for (const word of wordsOf(text).map((each) => `${each} `)) {
    for (const piece of fits(word) ? [word] : word) {
      if (fits((lines[lines.length - 1] + piece).trimEnd())) lines[lines.length - 1] += piece;
      else lines.push(piece);
    }
  }
  return lines.map((line) => line.trimEnd());
}

/** Marks that take up `height` pixels from the top. */
export interface Block {
  marks: Mark[];
  height: number;
}

export function paragraph(text: string, width: number, fill: string, fontSize = FONT_SIZE, bold = false): Block {
  const lines = wrapText(text, bold ? width / 1.07 : width, fontSize);
  const step = Math.round((fontSize * LINE_HEIGHT) / FONT_SIZE);
  const style = { fontSize, fontWeight: bold ? "bold" : undefined };
  return {
    marks: lines.map((line, row) => label(line, 0, (row + 0.5) * step, fill, style)),
    height: lines.length * step,
  };
}

export function stack(blocks: Block[], gap = 0): Block {
  let top = 0;
  const marks = blocks.map(({ marks, height }) => {
    const placed = group(0, top, marks);
    top += height + gap;
    return placed;
  });
  return { marks, height: Math.max(0, top - gap) };
}
