import { formatCount } from "../../../support/units.js";
import type { TraceFile } from "../format.js";

/** A chunk and the records made of it stay in the processor's cache. */
export const CHUNK_ENTRIES = 1 << 14;

/** The whole entries at the start of `bytes`, as little-endian words. */
export function wordsOf(bytes: Uint8Array, entryBytes: number): Uint32Array {
  const whole = new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % entryBytes)));
  return new Uint32Array(whole.buffer);
}

/** Reads a file of fixed-size entries, as words. Each chunk reuses the memory of the last. */
export async function* entryChunks({ bytes, log }: TraceFile, entryBytes: number): AsyncGenerator<Uint32Array> {
  const buffer = new Uint8Array(CHUNK_ENTRIES * entryBytes);
  let filled = 0;
  let entries = 0;
  for (let count = await bytes.read(buffer); count > 0; count = await bytes.read(buffer.subarray(filled))) {
    filled += count;
    const whole = filled - (filled % entryBytes);
    if (whole === 0) continue;
    yield new Uint32Array(buffer.buffer, 0, whole / 4);
    buffer.copyWithin(0, whole, filled);
    filled -= whole;
    entries += whole / entryBytes;
  }
  if (filled === 0) return;
  throw log.error(
    `it ends ${filled} bytes into record ${formatCount(entries + 1)}, which should have ${entryBytes}. ` +
      "Copy the file again, or name its format with --format.",
  );
}

/** For an entry that no writer of the format would make. */
export function malformed({ log }: TraceFile, format: string, entry: number): Error {
  return log.error(
    `record ${formatCount(entry + 1)} is not ${format}. Copy the file again, or name its format with --format.`,
  );
}

/** The share of the entries that pass `test`, which gets the index of each one's first word. */
export function shareOfEntries(words: Uint32Array, entryWords: number, test: (at: number) => boolean): number {
  let passed = 0;
  for (let at = 0; at < words.length; at += entryWords) passed += Number(test(at));
  return (passed * entryWords) / words.length;
}

/** Such a file has no signature, so its format is only a guess. */
export function stateGuess({ log }: TraceFile, format: string): void {
  if (log.options.format === undefined) log.note(`Read as ${format}, because its first records fit that (--format).`);
}
