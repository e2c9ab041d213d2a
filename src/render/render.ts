import { extname } from "node:path";
import type { AnyResult } from "../model/saved.js";
import { choose, printable, UsageError } from "../support/errors.js";
import { checkedPictureOptions, type PictureOptions } from "./charts/options.js";
import { renderJson } from "./json.js";
import type { Outputs } from "./outputs.js";
import { traceOutputs } from "./trace-outputs.js";

/** These apply to svg and png. */
export interface RenderOptions extends PictureOptions {}

/** Like `outputsOf`, but a trace's result does not load the code that shows a memory profile. */
export async function loadOutputs(result: AnyResult): Promise<Outputs> {
  return result.sizing ? (await import("./any-outputs.js")).outputsOf(result) : traceOutputs(result);
}

async function renderSvg(result: AnyResult, options: RenderOptions): Promise<string> {
  return (await loadOutputs(result)).svg(checkedPictureOptions(options));
}

/** The output forms, by file extension. */
const FORMS = {
  json: renderJson,
  csv: async (result) => [...(await loadOutputs(result)).csv()].join(""),
  folded: async (result) => (await loadOutputs(result)).folded(),
  svg: renderSvg,
  png: async (result, options) => (await import("./charts/png.js")).toPng(await renderSvg(result, options)),
  html: async (result) => (await loadOutputs(result)).html(),
} satisfies Record<string, (result: AnyResult, options: RenderOptions) => unknown>;

export type Form = keyof typeof FORMS;
export const FORM_NAMES = Object.keys(FORMS) as Form[];

/** Bytes for a PNG, and text for the rest. */
export type Rendered<F extends Form> = F extends "png" ? Uint8Array : string;

export function formOf(path: string, forms: readonly Form[] = FORM_NAMES): Form {
  const extension = extname(path).slice(1);
  if (extension.toLowerCase() === "pct") {
    throw new UsageError(`${printable(path)} would be a trace, not a result. Use run --save, or convert --to pct.`);
  }
  if (extension !== "") return choose("output extension", extension, forms);
  throw new UsageError(`${printable(path)} has no extension to choose its form by: ${forms.join(", ")}.`);
}

/** A result as the content of a file. */
export async function render<F extends Form>(
  result: AnyResult,
  form: F,
  options: RenderOptions = {},
): Promise<Rendered<F>> {
  return (await FORMS[choose("form", form, FORM_NAMES)](result, options)) as Rendered<F>;
}
