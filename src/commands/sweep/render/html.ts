// A sweep's report: one file with no script, in the style of a result's report.
import { readFileSync } from "node:fs";
import { escaped } from "../../../render/report/html.js";
import { type Column, styleFor } from "../../../render/terminal/layout.js";
import { packageFile } from "../../../support/package.js";
import type { Sweep } from "../types.js";
import { type Group, groupsOf } from "./groups.js";
import type { Gallery } from "./pictures.js";
import { failureSentences, sweepCaveats, sweepNotes, tallySentence } from "./summary.js";
import { tableOf } from "./tables.js";

const EXTRA_STYLE = `
.scroll { max-height: 70vh }
.tables td { white-space: pre; font-family: ui-monospace, monospace }
.left { text-align: left }
figure svg { display: block; max-width: 100%; height: auto; margin: auto }
figure.wide { flex-basis: 100% }`;

/** A picture wider than this has several panels, and takes a row to itself. */
const WIDE_PIXELS = 800;

export function renderSweepHtml(sweep: Sweep, galleries: Gallery[]): string {
  const groups = groupsOf(sweep);
  const caveats = [...failureSentences(sweep), ...sweepCaveats(groups), ...sweep.warnings];
  const sections = galleries.map(
    ({ title, pictures }) =>
      `<section>${text("h2", title)}<div class="cards">${pictures.map(figure).join("")}</div></section>`,
  );
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    text("title", `${sweep.folder} - pagecurve sweep`),
    `<style>${readFileSync(packageFile("dist/page/style.css"), "utf8")}${EXTRA_STYLE}</style>`,
    `<main><header><p><strong>pagecurve sweep</strong> ${text("span", sweep.folder)}</p></header>`,
    text("h1", tallySentence(sweep)),
    ...caveats.map((caveat) => text("p", caveat, "caveat")),
    ...sweepNotes(groups).map((note) => text("p", note, "note")),
    `<div class="tables">${groups.map(summary).join("\n")}</div>`,
    ...sections,
    "</main>\n</html>\n",
  ].join("\n");
}

/** Every string must enter the page through here, to be escaped. The text in pictures is escaped already. */
function text(tag: string, content: string, kind?: string): string {
  return `<${tag}${kind ? ` class="${kind}"` : ""}>${escaped(content)}</${tag}>`;
}

function summary(group: Group): string {
  const { heading, answer, columns } = tableOf(group, styleFor({}));
  return `<section>${text("h2", heading)}${answer ? text("p", answer) : ""}${table(columns, heading)}</section>`;
}

function table(columns: Column[], name: string): string {
  const row = (tag: string, cellOf: (column: Column) => string): string =>
    `<tr>${columns.map((column) => text(tag, cellOf(column), column.left ? "left" : undefined)).join("")}</tr>`;
  const rows = columns[0].cells.map((_, index) => row("td", ({ cells }) => cells[index]));
  return (
    `<div class="scroll" role="region" aria-label="${escaped(name)}" tabindex="0">` +
    `<table><thead>${row("th", ({ title }) => title)}</thead><tbody>${rows.join("\n")}</tbody></table></div>`
  );
}

function figure(svg: string): string {
  const width = Number(/ width="(\d+)/.exec(svg)?.[1]);
  return `<figure${width > WIDE_PIXELS ? ' class="wide"' : ""}>${svg}</figure>`;
}
