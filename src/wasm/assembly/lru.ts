// LRU stack distances (Mattson et al., 1970) and write-backs at every memory size (Thompson and Smith, 1989).
//
// The LRU stack lists the pages, most recently used first. A reference's distance is its page's depth there, from 1.
// The reference hits in every memory with at least that many frames.
//
// If a page is dirty in one memory, it is also dirty in every larger one. `dirtyFrom` is the smallest such size, and a
// write sets it to 1. A reference at distance d shows that all smaller memories have evicted the page, so each size
// from `dirtyFrom` to d - 1 has one write-back.
//
// Example:
//
//   reference   stack before   distance   A's dirtyFrom after
//   write A     (empty)        cold       1
//   read B      A              cold       1
//   read C      B A            cold       1
//   read B      C B A          2          1
//   read A      B C A          3          3   (A was written back in sizes 1 and 2)
//
// Memories of 1, 2 and 3 frames have 5, 4 and 3 faults, and 1, 1 and 0 write-backs.
//
// The 16 most recent pages, the *top*, stay in fixed cells, and one vector holds the depth of each cell. So a reference
// to one of them moves no page, and needs no branch on its depth. Deeper pages are in lru-deep.ts.

import { WRITE } from "../../model/codes";
import { deep, placeOf, reserveDeep, sink, takeDeep } from "./lru-deep";
import { capacityFor, resizable, resize, startOf } from "./memory";
import { BLOCK, MANY_PAGES, preload } from "./preload";
import { DISTANCES, FLAGS, PAGES } from "./staging";

export const TOP = 16;
/** The last position in the top, typed for use in a vector lane. */
export const LAST: i8 = 15;
/** The distance of a first reference. */
export const COLD = 0;

/** The page in each cell of the top. DEPTHS holds each cell's depth, from 0. Such a page's `placeOf` is `~cell`. */
const CELLS = memory.data(4 * TOP, 16);
const DEPTHS = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 16);
const EMPTY = -1;
memory.fill(CELLS, 0xff, 4 * TOP);

let seen = 0;
/** By page: the smallest size in which it is dirty. The bits are inverted, so that 0 means clean in every size. */
const dirtyFrom = resizable<u32>();
/** The number of references at each distance. */
const counts = resizable<i64>();
/** By size: how many more write-backs it has than the size below. */
const steps = resizable<i64>();

export function reserveLru(pages: i32): void {
  if (pages <= dirtyFrom.length) return;
  const capacity = capacityFor(pages);
  reserveDeep(capacity);
  resize(dirtyFrom, capacity);
  resize(counts, capacity + 1);
  resize(steps, capacity + 1);
}

/** Fills DISTANCES with the stack distances of the staged runs, and counts them. */
export function lruDistances(length: i32): void {
  const block = seen < MANY_PAGES ? length : BLOCK;
  for (let start = 0; start < length; start += block) {
    const end = min(start + block, length);
    if (block === BLOCK) preloadPages(start, end);
    findDistances(start, end);
    tally(start, end);
  }
}

function preloadPages(start: i32, end: i32): void {
  for (let i = start; i < end; i++) {
    const page = load<i32>(4 * i, PAGES);
    preload(startOf(dirtyFrom) + 4 * page);
    deep.preload(max(0, placeOf.items[page]));
  }
}

function findDistances(start: i32, end: i32): void {
  const places = placeOf.items;
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let depths = v128.load(DEPTHS);
  for (let i = start; i < end; i++) {
    const page = load<i32>(4 * i, PAGES);
    const cell = ~places[page];
    let distance = 0;
    if (cell < 0) {
      distance = moveToTop(page, ctz(i8x16.bitmask(i8x16.eq(depths, i8x16.splat(LAST)))));
      depths = v128.and(i8x16.add(depths, i8x16.splat(1)), i8x16.splat(LAST));
    } else {
      const here = i8x16.splat(i8(cell));
      const depth = i8x16.swizzle(depths, here);
      depths = v128.andnot(i8x16.sub(depths, i8x16.lt_s(depths, depth)), i8x16.eq(lanes, here));
      distance = i8x16.extract_lane_u(depth, 0) + 1;
    }
    store<i32>(4 * i, distance, DISTANCES);
  }
  v128.store(DEPTHS, depths);
}

/** Puts `page` in `cell`, and moves the cell's old page to the deep LRU stack. Returns the distance of `page`. */
function moveToTop(page: i32, cell: i32): i32 {
  const distance = page === seen ? COLD : TOP + takeDeep(placeOf.items[page]);
  if (page === seen) seen++;
  const oldest = load<i32>(CELLS + 4 * cell);
  store<i32>(CELLS + 4 * cell, page);
  placeOf.items[page] = ~cell;
  if (oldest !== EMPTY) sink(oldest);
  return distance;
}

/** A loop of its own, so that its cache misses overlap. */
function tally(start: i32, end: i32): void {
  const dirty = dirtyFrom.items;
  const distanceCounts = counts.items;
  const writeBackSteps = steps.items;
  for (let i = start; i < end; i++) {
    const page = load<i32>(4 * i, PAGES);
    const distance = load<i32>(4 * i, DISTANCES);
    distanceCounts[distance]++;
    let from = ~dirty[page];
    if (from < u32(distance)) {
      writeBackSteps[from]++;
      writeBackSteps[distance]--;
      from = distance;
    }
    dirty[page] = ~select<u32>(1, from, load<u8>(i, FLAGS) & WRITE);
  }
}

/** Counts the write-backs since each page's latest reference: every size below its depth has evicted it. */
export function settleLru(): void {
  for (let page = 0; page < seen; page++) {
    if (dirtyFrom.items[page] === 0) continue;
    const place = placeOf.items[page];
    const depth = place < 0 ? i32(load<u8>(DEPTHS + ~place)) + 1 : TOP + deep.depthOf(place);
    const from = ~dirtyFrom.items[page];
    if (from >= u32(depth)) continue;
    steps.items[from]++;
    steps.items[depth]--;
    dirtyFrom.items[page] = ~depth;
  }
}

export function lruDistanceCounts(): usize {
  return startOf(counts);
}

export function lruWriteBackSteps(): usize {
  return startOf(steps);
}
