import { choose } from "../../support/errors.js";
import { addresses } from "./addresses/format.js";
import { arc } from "./arc.js";
import { blkparse } from "./blkparse.js";
import { champsim } from "./champsim.js";
import { csv } from "./csv.js";
import { dinero } from "./dinero/format.js";
import { drmemtrace } from "./drmemtrace.js";
import type { Format, Sample } from "./format.js";
import { json } from "./json/format.js";
import { lackey } from "./lackey/format.js";
import { memtrace } from "./memtrace.js";
import { FORMAT_NAMES } from "./names.js";
import { oracleGeneral } from "./oracle-general.js";
import { pct } from "./pct/format.js";
import { perf } from "./perf.js";
import { pin } from "./pin.js";
import { qemu } from "./qemu.js";

/** In the order of FORMAT_NAMES. Where two have the same score, the first reads the file. */
export const FORMATS: readonly Format[] = [
  pct,
  lackey,
  addresses,
  csv,
  json,
  pin,
  memtrace,
  drmemtrace,
  dinero,
  perf,
  qemu,
  champsim,
  oracleGeneral,
  arc,
  blkparse,
];

export function formatNamed(name: string): Format {
  return FORMATS[FORMAT_NAMES.indexOf(choose("format", name, FORMAT_NAMES))];
}

/** No text fits a binary format, so those are tried first. The text formats are slow to refuse a binary file. */
export function detectFormat(sample: Sample): Format | undefined {
  const binary = FORMATS.filter(({ isText }) => !isText);
  const text = FORMATS.filter(({ isText }) => isText);
  return bestOf(binary, sample) ?? bestOf(text, sample);
}

function bestOf(formats: Format[], sample: Sample): Format | undefined {
  let best: { format?: Format; score: number } = { score: 0 };
  for (const format of formats) {
    const score = format.detect(sample);
    if (score > best.score) best = { format, score };
    if (score === 1) break;
  }
  return best.format;
}
