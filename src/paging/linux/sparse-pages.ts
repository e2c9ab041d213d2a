import { sortedSet } from "../../support/arrays.js";
export const NO_PAGE = -1;

interface Found {
  start: number;
  chunk: Int32Array | undefined;
}

/** A page id for each of some indexes, such as the pages of an address space or of a file. They are kept in chunks. */
export class SparsePages {
  /** By the index of its first item over `chunkLength`. */
  readonly chunks = new Map<number, Int32Array>();
  /** What has been found lately, by the low bits of the chunk's number. This is much quicker than the map. */
  private readonly recent: Found[];
  private readonly chunkBits: number;

  /** `chunkLength` and `recentChunks` are powers of two. */
  constructor(
    readonly chunkLength: number,
    recentChunks: number,
    private readonly onChunks: (chunk: number, change: 1 | -1) => void = () => {},
  ) {
    this.chunkBits = Math.log2(chunkLength);
    this.recent = Array.from({ length: recentChunks }, () => ({ start: -1, chunk: undefined }));
  }

  /** The chunk that has `index`. It is made if it does not exist. */
  chunkFor(index: number): Int32Array {
    return this.find(index) ?? this.addChunk(Math.floor(index / this.chunkLength));
  }

  get(index: number): number {
    return this.find(index)?.[index & (this.chunkLength - 1)] ?? NO_PAGE;
  }

  /** Whether the chunk that has `index` holds a page. */
  hasAnyInChunk(index: number): boolean {
    return this.find(index)?.some((page) => page !== NO_PAGE) ?? false;
  }

  set(index: number, page: number): void {
    this.chunkFor(index)[index & (this.chunkLength - 1)] = page;
  }

  /** Visits the pages from index `start` up to `end`, in order. */
  forEach(start: number, end: number, visit: (page: number, index: number) => void): void {
    for (const number of this.chunksIn(start, end)) {
      const chunk = this.chunks.get(number) as Int32Array;
      const base = number * this.chunkLength;
      for (let at = Math.max(0, start - base); at < Math.min(this.chunkLength, end - base); at++) {
        if (chunk[at] !== NO_PAGE) visit(chunk[at], base + at);
      }
    }
  }

  /** Like `forEach`, but it removes the pages too. */
  take(start: number, end: number, visit: (page: number, index: number) => void): void {
    this.forEach(start, end, (page, index) => {
      this.set(index, NO_PAGE);
      visit(page, index);
    });
  }

  /** Of the chunks that overlap the range, removes those for which `isUnused` holds, given their own range. */
  removeChunks(start: number, end: number, isUnused: (start: number, end: number) => boolean): void {
    for (const number of this.chunksIn(start, end)) {
      if (!isUnused(number * this.chunkLength, (number + 1) * this.chunkLength)) continue;
      this.chunks.delete(number);
      this.recentAt(number * this.chunkLength).start = -1;
      this.onChunks(number, -1);
    }
  }

  private find(index: number): Int32Array | undefined {
    const found = this.recentAt(index);
    const start = index - (index & (this.chunkLength - 1));
    if (found.start !== start) {
      found.start = start;
      found.chunk = this.chunks.get(start / this.chunkLength);
    }
    return found.chunk;
  }

  private recentAt(index: number): Found {
    return this.recent[(index >>> this.chunkBits) & (this.recent.length - 1)];
  }

  private addChunk(number: number): Int32Array {
    const chunk = new Int32Array(this.chunkLength).fill(NO_PAGE);
    this.chunks.set(number, chunk);
    this.recentAt(number * this.chunkLength).start = -1;
    this.onChunks(number, 1);
    return chunk;
  }

  /** Rising. A range can be far larger than all that was ever touched, so the shorter of the two is searched. */
  private chunksIn(start: number, end: number): number[] {
    const [first, last] = [Math.floor(start / this.chunkLength), Math.floor((end - 1) / this.chunkLength)];
    if (last - first > this.chunks.size) {
      return sortedSet([...this.chunks.keys()].filter((number) => number >= first && number <= last));
    }
    const numbers: number[] = [];
    for (let number = first; number <= last; number++) if (this.chunks.has(number)) numbers.push(number);
    return numbers;
  }
}
