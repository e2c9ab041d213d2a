import type { TraceResult } from "../model/result.js";
import { whyNotWhole } from "../results/whole.js";
import { formatBytes } from "../support/units.js";
import { CURVE_COLUMNS, csvPieces, curveRows } from "./csv.js";
import { needsStacks, type Outputs } from "./outputs.js";
import { caveats } from "./phrases.js";
import { traceScreen } from "./terminal/screen.js";

export function traceOutputs(result: TraceResult): Outputs {
  return {
    text: (style) => traceScreen(result, style),
    csv: () => csvPieces(CURVE_COLUMNS, curveRows(result)),
    folded() {
      throw needsStacks();
    },
    svg: async (options) => (await import("./charts/picture.js")).traceSvg(result, options),
    html: async () => (await import("./report/html.js")).tracePage(result),
    caveats: caveats(result),
    doubt: whyNotWhole(result),
    needsOver: (budget) =>
      result.results.flatMap(({ pageSize, advice: { bytes } }) => {
        if (bytes !== null && bytes <= budget) return [];
        const need = bytes === null ? "no size meets the target" : `it needs ${formatBytes(bytes)}`;
        return `with pages of ${formatBytes(pageSize)}, ${need}`;
      }),
  };
}
