// The call stacks of a memory profile, as a flame graph of one figure at a time.
import flamegraph, { type Bar } from "d3-flame-graph";
import { select } from "d3-selection";
import type { CallStacks } from "../../model/call-stacks.js";
import { type CallNode, callTree, type StackFigure } from "../../results/size/call-stacks.js";
import { hasRuntime, withoutRuntime } from "../../results/size/fewer-frames.js";
import { sumOf } from "../../support/arrays.js";
import { formatBytes, formatPercent, plural } from "../../support/units.js";
import { choice, element, onWidthChange, paragraphs } from "../report/page/dom.js";
import { COLD_NOTE, refaultsPhrase } from "./call-stack-tables.js";

const KEYS = "Down zooms to the largest callee, Up to the caller, and Left and Right to its other callees.";
const HINT = `Callers are at the top. Click a function to zoom to it and see its smaller callees, and the top bar to zoom out. With the arrow keys, ${KEYS}`;
/** A narrower frame has no room for a name. Towers of them would make a deep graph tall and mostly blank. */
const MIN_FRAME_PIXELS = 12;
const ROW_PIXELS = 18;

interface FlameView {
  title: string;
  figure: StackFigure;
  format(value: number): string;
  /** What the width of a bar means. */
  note(stacks: CallStacks): string;
}

const faults = (count: number): string => plural(count, "re-fault");
const VIEWS: FlameView[] = [
  {
    title: "At the peak",
    figure: "bytes",
    format: formatBytes,
    note: () => "Memory at the peak, by the code that first wrote it.",
  },
  { title: "Cold", figure: "coldBytes", format: formatBytes, note: () => COLD_NOTE },
  {
    title: "Re-faults, where they happen",
    figure: "refaults",
    format: faults,
    note: (stacks) => `Re-faults ${refaultsPhrase(stacks)}, by the code that needed the page again.`,
  },
  {
    title: "Re-faults, by first writer",
    figure: "ownedRefaults",
    format: faults,
    note: (stacks) => `Re-faults ${refaultsPhrase(stacks)}, by the code that first wrote the page.`,
  },
];

const sibling = (bar: Bar, step: number): Bar | undefined =>
  bar.parent?.children?.[bar.parent.children.indexOf(bar) + step];
/** The bar that each key zooms to. */
const MOVES: Record<string, (bar: Bar) => Bar | null | undefined> = {
  ArrowDown: (bar) => bar.children?.[0],
  ArrowUp: (bar) => bar.parent,
  ArrowLeft: (bar) => sibling(bar, -1),
  ArrowRight: (bar) => sibling(bar, 1),
  Home: (bar) => bar.ancestors().at(-1),
};

function matches(name: string, text: string): boolean {
  return text !== "" && name.toLowerCase().includes(text.toLowerCase());
}

/** Below the root, which is no function. The library's own sum leaves out what a zoom hides or fades. */
function foundIn({ children }: CallNode, text: string): number {
  return sumOf(children, (child) => (matches(child.name, text) ? child.value : foundIn(child, text)));
}

/** The bar with the same stack as `old` of another tree, or else the nearest of its callers. */
function sameBar(root: Bar, old: Bar | undefined): Bar {
  let bar = root;
  for (const { data } of old?.ancestors().reverse().slice(1) ?? []) {
    const child = bar.children?.find((each) => each.data.name === data.name);
    if (!child) break;
    bar = child;
  }
  return bar;
}

/** `show` replaces the stacks, and keeps the reader's choices, search and zoom. */
export function flameGraph(first: CallStacks): { node: HTMLElement; show(stacks: CallStacks): void } {
  let [stacks, [view], hasAllFrames] = [first, VIEWS, false];
  let zoomed: Bar | undefined;
  let drawn: { search(): void; zoomTo(bar: Bar): void } | undefined;
  const graph = element("div", {
    class: "flames",
    tabindex: "0",
    role: "application",
    "aria-label": `Flame graph. ${KEYS}`,
  });
  const details = element("p", { class: "note hovered", role: "status" });
  const found = element("span", { "aria-live": "polite" });
  const note = element("p", { class: "note" });
  const term = element("input", { type: "text", spellcheck: "false" });

  const draw = (): void => {
    const root = callTree(hasAllFrames ? stacks : withoutRuntime(stacks), view.figure);
    const amount = (value: number): string => `${view.format(value)} (${formatPercent(value / root.value)})`;
    const label = ({ data }: Bar): string => `${data.name}: ${amount(data.value)}`;
    graph.replaceChildren(...paragraphs("note", root.value === 0 ? ["There are none."] : []));
    [found.textContent, details.textContent, drawn] = ["", "", undefined];
    note.textContent = `${view.note(stacks)} ${HINT}`;
    if (root.value === 0 || graph.clientWidth === 0) return;
    const chart = flamegraph()
      .width(graph.clientWidth)
      .cellHeight(ROW_PIXELS)
      .inverted(true)
      .minFrameSize(MIN_FRAME_PIXELS)
      .transitionDuration(0)
      .resetHeightOnZoom(true)
      .setLabelHandler(label)
      .setDetailsElement(details)
      .setSearchMatch(({ data, depth }, text) => depth > 0 && matches(data.name, text))
      .setSearchHandler(() => {
        const sum = amount(foundIn(root, term.value));
        found.textContent = term.value === "" ? "" : `Functions with that name, and what they call: ${sum}`;
      })
      .onClick((bar) => {
        zoomed = bar;
        details.textContent = label(bar);
        // With this, it shrinks to fit on paper.
        const svg = select(graph).select("svg");
        svg.attr("viewBox", `0 0 ${svg.attr("width")} ${svg.attr("height")}`);
      });
    select<HTMLElement, unknown>(graph).datum(root).call(chart);
    drawn = { search: () => chart.search(term.value), zoomTo: chart.zoomTo };
    drawn.search();
    drawn.zoomTo(sameBar(select<HTMLElement, Bar>(graph).datum(), zoomed));
  };
  term.addEventListener("input", () => drawn?.search());
  graph.addEventListener("keydown", (event) => {
    if (!zoomed || !drawn || !Object.hasOwn(MOVES, event.key)) return;
    event.preventDefault();
    drawn.zoomTo(MOVES[event.key](zoomed) ?? zoomed);
    graph.scrollTop = zoomed.depth * ROW_PIXELS - graph.clientHeight / 2;
  });
  onWidthChange(graph, draw);

  const figures = choice(
    "Show",
    VIEWS.map(({ title }) => title),
    (index) => {
      [view, zoomed] = [VIEWS[index], undefined];
      draw();
    },
  );
  const frames = choice("Frames", ["Without the interpreter's", "All"], (index) => {
    [hasAllFrames, zoomed] = [index === 1, undefined];
    draw();
  });
  const search = element("label", { class: "search" }, "Search", term, found);
  return {
    node: element("div", {}, figures, ...(hasRuntime(first) ? [frames] : []), search, note, graph, details),
    show(others) {
      stacks = others;
      draw();
    },
  };
}
