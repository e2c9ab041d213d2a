import type { ByteReader } from "../../io/byte-reader.js";
import type { TraceBatch } from "../../model/events.js";
import type { RecordBatch } from "../../model/records.js";
import type { FileLog } from "./parts/file-log.js";

/** The start of a file, after decompression. If lackey's log comes after much other output, it is the start of the log. */
export interface Sample {
  bytes: Uint8Array;
  /** The file has no more than this. */
  whole: boolean;
  /** Its lines as text, without their ends. One that the sample cuts short is left out, unless it is very long. */
  lines: string[];
  /** It has colour codes, which `lines` leaves out. */
  isColoured?: boolean;
}

export interface TraceFile {
  /** Still at the file's start. */
  bytes: ByteReader;
  sample: Sample;
  log: FileLog;
  /** See `Trace.read`. */
  mayMixSpaces?: boolean;
}

/**
 * Parses a chunk of whole lines into `records`, and returns what else it found as plain data.
 * It keeps nothing from one chunk to the next, so any thread can run it. `layout` is what the sample has shown of the file.
 */
export interface ChunkParser<Layout = unknown, Findings = unknown> {
  parseChunk(chunk: Uint8Array, records: RecordBatch, layout: Layout): Findings;
}

export const FORMAT_OPTIONS = ["radix", "unit", "column", "columns"] as const;
export type FormatOption = (typeof FORMAT_OPTIONS)[number];

export interface Format {
  name: string;
  /** One line for the help. */
  summary: string;
  /** It is read as plain text, whatever its encoding and line ends were. */
  isText?: boolean;
  /** Which of --radix, --unit, --column and --columns apply to it. */
  options?: readonly FormatOption[];
  /** From 0 (not this format) to 1 (surely this one). The highest score reads the file, but binary comes before text. */
  detect(sample: Sample): number;
  read(file: TraceFile): AsyncIterable<TraceBatch>;
}
