// pagecurve's own compact trace. The format is specified in three layers:
//
//   blocks.ts                          the signature, and the blocks with their checksums
//   description.ts                     what a block says about its records, and the events
//   wasm/assembly/pct-predictor.ts     the packed records
//
// Version 1 holds a full trace. Version 2 holds a reduced one, and adds slices and events. Version 3, which `size`
// saves, adds kinds of event that an older reader must not skip. fixtures/pct has a sample of each.

import type { Format } from "../format.js";
import { MAGIC } from "./magic.js";

export const pct: Format = {
  name: "pct",
  summary: "pagecurve's compact trace, from run --save or convert",
  detect: ({ bytes }) => Number(MAGIC.equals(bytes.subarray(0, MAGIC.length))),
  async *read(file) {
    // It needs valibot, crypto and zlib, which are slow to load.
    yield* (await import("./read.js")).readPct(file);
  },
};
