// Takes the fonts that PNGs are drawn with from their package, which has 3 MB of others.
import { readFileSync, writeFileSync } from "node:fs";

const PACKAGE = "node_modules/@fontsource/arimo";
const LETTERS = ["latin", "latin-ext", "greek", "cyrillic"];
const WEIGHTS = [400, 700];

/** Writes one JSON file, so that the fonts cannot be parted from their licence. */
export function packFonts(output) {
  const names = LETTERS.flatMap((letters) => WEIGHTS.map((weight) => `arimo-${letters}-${weight}-normal.woff2`));
  const licence = readFileSync(`${PACKAGE}/LICENSE`, "utf8");
  const fonts = names.map((name) => readFileSync(`${PACKAGE}/files/${name}`, "base64"));
  writeFileSync(output, JSON.stringify({ licence, fonts }, null, 1));
}
