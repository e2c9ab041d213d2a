// The outer layer of a .pct: a signature, then blocks that are compressed, checksummed and chained.
//
// Integers are unsigned and little-endian. A checksum is the first 8 bytes of a SHA-256 digest. The signature has 12
// bytes: 89 50 43 54 0d 0a 1a 0a, then the version in 4 bytes. Each block has:
//
//   4 bytes   the length of the body
//   8 bytes   the checksum of the body
//   8 bytes   the checksum of the previous block's first 20 bytes (or of the signature) followed by the 12 bytes above
//   the body, in raw DEFLATE (RFC 1951)
//
// An inflated body has the length of its description in 4 bytes, and the description in UTF-8 JSON. From version 2, the
// numbers of its slices come next. The packed records come last.
//
// The last block's description is {"end": ...}. It has no records, and nothing follows it. A file without it was cut.
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { deflateRaw, inflateRawSync } from "node:zlib";
import type { ByteReader } from "../../../io/byte-reader.js";
import { MAGIC } from "./magic.js";

export const LATEST_VERSION = 3;
export const SIGNATURE_BYTES = MAGIC.length + 4;

export function signatureOf(version: number): Buffer {
  return Buffer.concat([MAGIC, uint32(version)]);
}

/** The most that a block may take, whether compressed or not, and the most of that which may be its description. */
const MAX_BLOCK_BYTES = 16 << 20;
const MAX_DESCRIPTION_BYTES = 8 << 20;

const CHECK_BYTES = 8;
const HEADER_BYTES = 4 + 2 * CHECK_BYTES;
/** Higher levels take twice the time, to save a tenth. */
const DEFLATE_LEVEL = 3;

/** The message says what is wrong with the block. */
export class Corrupt extends Error {}

export interface Block {
  /** Stored as JSON, with each bigint in hexadecimal. */
  description: unknown;
  packed: Uint8Array;
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function checksum(...parts: Uint8Array[]): Buffer {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest().subarray(0, CHECK_BYTES);
}

/** Copies the block at once, and compresses it on another thread. */
export function compress({ description, packed }: Block): Promise<Buffer> {
  const text = Buffer.from(
    JSON.stringify(description, (_, item) => (typeof item === "bigint" ? item.toString(16) : item)),
  );
  if (text.length > MAX_DESCRIPTION_BYTES) throw new Error("its names and messages take over 8 MiB");
  const body = Buffer.concat([uint32(text.length), text, packed]);
  return promisify(deflateRaw)(body, { level: DEFLATE_LEVEL, chunkSize: 1 << 20 });
}

/**
 * A header has a checksum of its own, so that a damaged length is not taken for a cut file.
 * That covers the header before it too, so that no block can go missing or change places.
 */
export function headerFor(body: Uint8Array, previous: Uint8Array): Buffer {
  const fields = Buffer.concat([uint32(body.length), checksum(body)]);
  return Buffer.concat([fields, checksum(previous, fields)]);
}

/** The next `length` bytes, or undefined if the file ends first. */
export async function take(bytes: ByteReader, length: number): Promise<Buffer | undefined> {
  const taken = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length; ) {
    const count = await bytes.read(taken.subarray(filled));
    if (count === 0) return undefined;
    filled += count;
  }
  return taken;
}

/** The whole blocks that follow the signature. */
export async function* readBlocks(bytes: ByteReader, signature: Buffer): AsyncGenerator<Block> {
  for (let previous = signature; ; ) {
    const header = await take(bytes, HEADER_BYTES);
    if (header === undefined) return;
    const fields = header.subarray(0, -CHECK_BYTES);
    if (!checksum(previous, fields).equals(header.subarray(-CHECK_BYTES))) {
      throw new Corrupt("its header's checksum is wrong");
    }
    if (header.readUInt32LE() > MAX_BLOCK_BYTES) throw new Corrupt("it is over 16 MiB");
    const body = await take(bytes, header.readUInt32LE());
    if (body === undefined) return;
    if (!checksum(body).equals(fields.subarray(4))) throw new Corrupt("its checksum is wrong");
    yield expand(body);
    previous = header;
  }
}

function expand(compressed: Buffer): Block {
  try {
    const body = inflateRawSync(compressed, { maxOutputLength: MAX_BLOCK_BYTES, chunkSize: 1 << 18 });
    const end = 4 + body.readUInt32LE();
    if (end <= Math.min(body.length, 4 + MAX_DESCRIPTION_BYTES)) {
      return { description: JSON.parse(body.toString("utf8", 4, end)), packed: body.subarray(end) };
    }
  } catch {}
  throw new Corrupt("it does not expand to a description and records within 16 MiB");
}
