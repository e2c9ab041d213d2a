// A picture: sections of text and figures, one below the other.
import { UsageError } from "../../../support/errors.js";
import type { Figure } from "../figure.js";
import type { PictureOptions } from "../options.js";
import { LIGHT } from "../theme.js";
import type { Canvas } from "./axes.js";
import { type Block, group, paragraph, stack } from "./marks.js";
import { drawFigure, toSvg } from "./svg.js";

export interface Section {
  heading?: string;
  /** Warnings about the figures, such as that they are partial or approximate. */
  caveats?: string[];
  /** The source and the assumptions. They are left out with the advice. */
  notes?: string[];
  figures?: Figure[];
}

export interface Layout extends Pick<Canvas, "theme" | "isCompact"> {
  /** Without the padding. */
  width: number;
  columns: number;
  /** Of each figure's data area. */
  plotHeight: number;
}

const DEFAULTS = { alone: { width: 640, plotHeight: 300 }, paired: { width: 1104, plotHeight: 250 } };
const MIN_PAIRED_WIDTH = 640;
const MIN_PLOT_HEIGHT = 70;
const GAP = 24;
const PADDING = 18;
/** A picture of a given size goes into a document, which has margins of its own. */
const NARROW_PADDING = 4;

export function drawSheet(given: Section[], options: PictureOptions = {}): string {
  const sections = withText(given, options);
  const padding = (options.width ?? options.height) === undefined ? PADDING : NARROW_PADDING;
  const isPaired = figuresIn(sections).length > 1 && (options.width ?? MIN_PAIRED_WIDTH) >= MIN_PAIRED_WIDTH;
  const layout = {
    ...DEFAULTS[isPaired ? "paired" : "alone"],
    columns: isPaired ? 2 : 1,
    theme: LIGHT,
    isCompact: !isPaired,
  };
  if (options.width !== undefined) layout.width = options.width - 2 * padding;
  const block =
    options.height === undefined ? layOut(sections, layout) : fitHeight(sections, layout, options.height, padding);
  return toSvg(block, layout.width, padding, LIGHT.background);
}

/** A picture whose figures have exactly the given layout, such as the one that they have on a screen. */
export function drawLaidOut(sections: Section[], layout: Layout): string {
  return toSvg(layOut(sections, layout), layout.width, PADDING, layout.theme.background);
}

function figuresIn(sections: Section[]): Figure[] {
  return sections.flatMap(({ figures = [] }) => figures);
}

/** A lone figure takes the title itself. Several figures keep their own titles, and it goes above them all. */
function withText(all: Section[], { title, advice = true }: PictureOptions): Section[] {
  const sections = advice ? all : all.map(({ caveats, figures }): Section => ({ caveats, figures }));
  if (title === undefined) return sections;
  if (figuresIn(sections).length > 1) return sections.with(0, { ...sections[0], heading: title });
  return sections.map((section) => ({ ...section, figures: section.figures?.map((each) => ({ ...each, title })) }));
}

/** Text keeps its size, so the data areas take whatever height is left. */
function fitHeight(sections: Section[], layout: Layout, height: number, padding: number): Block {
  const room = height - 2 * padding;
  const rows = sections.reduce((sum, { figures = [] }) => sum + Math.ceil(figures.length / layout.columns), 0);
  let { plotHeight } = layout;
  plotHeight += Math.floor((room - layOut(sections, layout).height) / rows);
  // Another height gives other tick labels. Wider labels can push the legend onto one more line.
  for (;;) {
    const block = layOut(sections, { ...layout, plotHeight: Math.max(MIN_PLOT_HEIGHT, plotHeight) });
    if (block.height <= room) return { ...block, height: room };
    if (plotHeight <= MIN_PLOT_HEIGHT) {
      throw new UsageError(
        `a height of ${height} pixels leaves no room for the data. At this width, the picture needs at least ` +
          `${Math.ceil(block.height + 2 * padding)}. Make it larger, or leave out text with --no-advice.`,
      );
    }
    plotHeight -= Math.ceil((block.height - room) / rows);
  }
}

function layOut(sections: Section[], layout: Layout): Block {
  const { width, columns, theme } = layout;
  const blocks = sections.flatMap(({ heading, caveats = [], notes = [], figures = [] }) => {
    const text = [
      ...(heading ? [paragraph(heading, width, theme.text, 18, true)] : []),
      ...caveats.map((caveat) => paragraph(caveat, width, theme.warning, 13, true)),
      ...notes.map((note) => paragraph(note, width, theme.faint)),
    ];
    const rows = figures.flatMap((_, index) =>
      index % columns === 0 ? figureRow(figures.slice(index, index + columns), layout) : [],
    );
    return [...(text.length > 0 ? [stack(text, 2)] : []), ...rows];
  });
  return stack(blocks, columns === 1 ? GAP / 3 : GAP);
}

/** A figure with no neighbour takes the whole row. */
function figureRow(figures: Figure[], { width: rowWidth, plotHeight, theme, isCompact }: Layout): Block {
  const width = (rowWidth + GAP) / figures.length - GAP;
  const panels = figures.map((figure) =>
    stack([
      ...(figure.title ? [paragraph(figure.title, width, theme.text, 14, true)] : []),
      drawFigure(figure, { width, height: plotHeight, theme, isCompact }),
    ]),
  );
  return {
    marks: panels.map(({ marks }, column) => group(column * (width + GAP), 0, marks)),
    height: Math.max(...panels.map(({ height }) => height)),
  };
}
