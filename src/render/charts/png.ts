import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { packageFile } from "../../support/package.js";

/** About 300 pixels per inch when printed across a page. */
const MIN_WIDTH = 2000;
/** A very long sheet is drawn at a lower resolution, to limit memory use. */
const MAX_PIXELS = 30e6;

let fonts: Promise<Uint8Array[]> | undefined;

/** The rasterizer sees none of the system's fonts, so a picture is the same on every machine. */
async function prepare(): Promise<Uint8Array[]> {
  await initWasm(readFile(createRequire(import.meta.url).resolve("@resvg/resvg-wasm/index_bg.wasm")));
  const packed: { fonts: string[] } = JSON.parse(await readFile(packageFile("dist/fonts.json"), "utf8"));
  return packed.fonts.map((font) => Buffer.from(font, "base64"));
}

export async function toPng(svg: string): Promise<Uint8Array> {
  fonts ??= prepare();
  const [, width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(svg) ?? [];
  const room = Math.floor(Math.sqrt(MAX_PIXELS / Number(width) / Number(height)));
  const zoom = Math.max(1, Math.min(Math.ceil(MIN_WIDTH / Number(width)), room));
  const font = { fontBuffers: await fonts, defaultFontFamily: "Arimo" };
  const renderer = new Resvg(svg, { font, fitTo: { mode: "zoom", value: zoom } });
  const image = renderer.render();
  try {
    return image.asPng();
  } finally {
    image.free();
    renderer.free();
  }
}
