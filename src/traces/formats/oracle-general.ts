// libCacheSim's oracleGeneral: https://github.com/1a1a11a/libCacheSim, in traceReader/customizedReader/oracle/.
//
//   u32 time, u64 id, u32 size, i64 next use        24 bytes, little-endian, with no header
//
// An id is one page, and the size is not a span. The next use counts records from 1, and is -1 for none.

import { LOAD } from "../../model/codes.js";
import { createRecords, type RecordBatch } from "../../model/records.js";
import { WasmInstance } from "../../wasm/instance.js";
import type { Format, Sample, TraceFile } from "./format.js";
import { CHUNK_ENTRIES, entryChunks, malformed, shareOfEntries, stateGuess, wordsOf } from "./parts/binary.js";

/** An entry's fields, in words. */
export const ORACLE = { words: 6, id: 1, size: 3, next: 4 } as const;

export const oracleGeneral: Format = {
  name: "oracleGeneral",
  summary: "libCacheSim's binary records",
  options: ["unit"],
  detect,
  read,
};

/** By the high word of a next use: it is written as -1, or as the largest i64. */
function isNever(high: number): boolean {
  return (high & 0x7fffffff) === 0x7fffffff;
}

/** By its high word: a position below 2^44, or never. */
function isNextUse(high: number): boolean {
  return high < 2 ** 12 || isNever(high);
}

/** Plain integers can pass for next uses too. But time goes on, objects have sizes, and most are used soon or never. */
function looksLikeRequests(words: Uint32Array): boolean {
  const share = (test: (at: number) => boolean): number => shareOfEntries(words, ORACLE.words, test);
  const isLater = (at: number): boolean => at === 0 || words[at] >= words[at - ORACLE.words];
  const pointsAhead = (at: number): boolean => {
    const high = words[at + ORACLE.next + 1];
    return high === 0 ? words[at + ORACLE.next] > at / ORACLE.words : isNever(high);
  };
  return share(isLater) >= 0.75 && share(pointsAhead) >= 0.75 && share((at) => words[at + ORACLE.size] > 0) >= 0.25;
}

function detect({ bytes }: Sample): number {
  const words = wordsOf(bytes, 4 * ORACLE.words);
  for (let at = ORACLE.next; at < words.length; at += ORACLE.words) {
    if (!isNextUse(words[at + 1]) || (words[at] | words[at + 1]) === 0) return 0;
  }
  return words.length > 0 && looksLikeRequests(words) ? 0.7 : 0;
}

/** See src/wasm/assembly/oracle-general.ts. */
interface OracleExports {
  copyOracleIds(entries: number, count: number, ids: number): number;
}

async function* read(file: TraceFile): AsyncGenerator<RecordBatch> {
  stateGuess(file, oracleGeneral.name);
  const records = createRecords(CHUNK_ENTRIES, file.log.options.unit ?? "page");
  records.size.fill(1);
  records.kind.fill(LOAD);
  const wasm = new WasmInstance<OracleExports>();
  const chunk = wasm.call.allocate(4 * ORACLE.words * CHUNK_ENTRIES);
  let entries = 0;
  for await (const words of entryChunks(file, 4 * ORACLE.words)) {
    wasm.put(chunk, words);
    // The ids replace the entries that have been read.
    records.length = wasm.call.copyOracleIds(chunk, words.length / ORACLE.words, chunk);
    wasm.get(chunk, records.address.subarray(0, 2 * records.length));
    entries += records.length;
    if (records.length * ORACLE.words < words.length) throw malformed(file, oracleGeneral.name, entries);
    yield records;
  }
}
