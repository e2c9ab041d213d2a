// What is mapped where in one address space. Positions are page numbers, and a range does not include its end.

import { firstIndex } from "../../support/arrays.js";
import type { CachedFile } from "./files.js";

/** Linux keeps two neighbours apart if any of these differ. */
export interface RegionFlags {
  /** A forked child does not get the region, or gets it without its pages. */
  dontFork: boolean;
  wipeOnFork: boolean;
  writable: boolean;
  /** Whether it has asked for huge pages, or declined them. Undefined if it has done neither. */
  wantsHugePages: boolean | undefined;
  /** Its entries in the page tables are guards, so it can have no pages. */
  guarded: boolean;
}

export const NEW_FLAGS: RegionFlags = {
  dontFork: false,
  wipeOnFork: false,
  writable: true,
  wantsHugePages: undefined,
  guarded: false,
};
const FLAG_NAMES = Object.keys(NEW_FLAGS) as (keyof RegionFlags)[];

export interface Region extends RegionFlags {
  start: number;
  end: number;
  name: string;
  /** Absent for private anonymous memory. The region is one of the file's users. */
  file?: CachedFile;
  /** The file's page at `start`. */
  offset: number;
  shared: boolean;
}

export class Regions {
  /** Disjoint and rising. Like neighbours are joined, as in Linux, since a heap grows in many small steps. */
  private readonly list: Region[] = [];

  /** `onChange` is told the number of regions. */
  constructor(private readonly onChange: (count: number) => void) {}

  get all(): readonly Region[] {
    return this.list;
  }

  find(page: number): Region | undefined {
    const region = this.list[this.firstEndingAfter(page)];
    return region?.start <= page ? region : undefined;
  }

  overlaps(start: number, end: number): boolean {
    return this.list[this.firstEndingAfter(start)]?.start < end;
  }

  /** Whether Linux would have all of the range in one private anonymous mapping. */
  isOneAnonymous(start: number, end: number): boolean {
    const { list } = this;
    let index = this.firstEndingAfter(start);
    if (!(list[index]?.start <= start) || list[index].file) return false;
    for (; list[index].end < end; index++) if (!continues(list[index], list[index + 1])) return false;
    return true;
  }

  /** Copies of the parts of regions that lie in a range. They are not users of their files. */
  within(start: number, end: number): Region[] {
    const parts: Region[] = [];
    for (let index = this.firstEndingAfter(start); this.list[index]?.start < end; index++) {
      const region = this.list[index];
      parts.push({ ...partFrom(region, Math.max(start, region.start)), end: Math.min(end, region.end) });
    }
    return parts;
  }

  change(start: number, end: number, changes: Partial<RegionFlags & Pick<Region, "name">>): void {
    const [first, last] = [this.splitAt(start), this.splitAt(end)];
    for (let index = first; index < last; index++) Object.assign(this.list[index], changes);
    this.join(first, last);
  }

  remove(start: number, end: number): void {
    const first = this.splitAt(start);
    for (const { file } of this.list.splice(first, this.splitAt(end) - first)) file?.release();
    this.onChange(this.list.length);
  }

  /** Its range must be free. */
  add(region: Region): void {
    const index = this.firstEndingAfter(region.start);
    this.insert(index, region);
    this.join(index, index + 1);
  }

  /** Copies made by spreading have many different layouts, and then reading a field is slow. These all have one. */
  private insert(index: number, region: Region): void {
    const { start, end, name, file, offset, shared, dontFork, wipeOnFork, writable, wantsHugePages, guarded } = region;
    const copy = { start, end, name, file, offset, shared, dontFork, wipeOnFork, writable, wantsHugePages, guarded };
    this.list.splice(index, 0, copy);
  }

  private firstEndingAfter(page: number): number {
    const { list } = this;
    return firstIndex(list.length, (index) => list[index].end > page);
  }

  /** Returns the index of the first region that starts at `page` or later. */
  private splitAt(page: number): number {
    const index = this.firstEndingAfter(page);
    const region = this.list[index];
    if (!(region?.start < page)) return index;
    this.insert(index + 1, { ...partFrom(region, page), file: region.file?.retain() });
    region.end = page;
    return index + 1;
  }

  /** Joins each region from index `first` to `last` to the one before it, where it can. */
  private join(first: number, last: number): void {
    const { list } = this;
    for (let index = last; index >= Math.max(1, first); index--) {
      const [before, region] = [list[index - 1], list[index]];
      if (!continues(before, region) || before.name !== region.name) continue;
      before.end = region.end;
      region.file?.release();
      list.splice(index, 1);
    }
    this.onChange(list.length);
  }
}

export function partFrom(region: Region, start: number): Region {
  return { ...region, start, offset: region.offset + start - region.start };
}

function continues(a: Region, b: Region | undefined): boolean {
  if (a.end !== b?.start || a.file !== b.file || FLAG_NAMES.some((flag) => a[flag] !== b[flag])) return false;
  return !a.file || (a.shared === b.shared && b.offset - a.offset === b.start - a.start);
}
