import type { ChunkParser } from "./format.js";
import { parseLackeyChunk } from "./lackey/lines.js";

/** What another thread runs for each format that reads through `parseChunks`. A worker loads no other format. */
export const CHUNK_PARSERS: Record<string, ChunkParser> = { lackey: { parseChunk: parseLackeyChunk } };
