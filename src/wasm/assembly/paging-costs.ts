// Re-faults and writes to swap, at every size of memory. A counter holds, for each size, how many more it has than the
// size below. Writes to swap are found as the write-backs in lru.ts are.
import { FILE_PAGE, OVERWRITTEN, WRITE } from "../../model/codes";
import { COST_COUNTERS, FILE_REFAULTS, SWAP_INS, SWAP_OUTS } from "../constants";
import { capacityFor, clear, resizable, resize, startOf } from "./memory";
import { activeDepthOf, forgetPage, pinPages, reserveReclaim, setUpReclaim, usePage } from "./reclaim";
import { DISTANCES, FLAGS, PAGES } from "./staging";

/** With no swap, only files' pages can be evicted. All others are pinned. */
let hasSwap = false;
/**
 * By page: the smallest memory in which it has been written since it was last read from swap. It is 0 for a file's page,
 * and for one that is not in use.
 */
const dirtyFrom = resizable<i32>();
/** By size, and then by counter. */
const steps = resizable<i64>();

export function setUpCosts(withSwap: bool): void {
  hasSwap = withSwap;
  setUpReclaim();
}

export function reserveCosts(pages: i32): void {
  if (pages <= dirtyFrom.length) return;
  resize(dirtyFrom, capacityFor(pages));
  reserveReclaim(dirtyFrom.length);
}

/** Takes the staged uses, and fills DISTANCES with the smallest memory in which each is no re-fault. */
export function countUses(length: i32): void {
  let deepest = 1;
  for (let i = 0; i < length; i++) {
    const page = load<i32>(4 * i, PAGES);
    const flags = i32(load<u8>(i, FLAGS));
    let depth = 0;
    if (hasSwap || flags & FILE_PAGE) {
      depth = inline.always(usePage(page, flags));
    } else if (dirtyFrom.items[page] === 0) {
      dirtyFrom.items[page] = 1;
      pinPages(1);
    }
    store<i32>(4 * i, depth, DISTANCES);
    deepest = max(deepest, depth);
  }
  reserveSteps(deepest);
  tally(length);
}

/** A loop of its own, so that its cache misses overlap. */
function tally(length: i32): void {
  for (let i = 0; i < length; i++) {
    const page = load<i32>(4 * i, PAGES);
    const flags = i32(load<u8>(i, FLAGS));
    const depth = load<i32>(4 * i, DISTANCES);
    const readBelow = select(0, depth, flags & OVERWRITTEN);
    store<i32>(4 * i, readBelow, DISTANCES);
    if (flags & FILE_PAGE) {
      inline.always(count(FILE_REFAULTS, 0, readBelow));
    } else if (hasSwap) {
      inline.always(count(SWAP_INS, 0, readBelow));
      dirtyFrom.items[page] = select(1, inline.always(countSwapOuts(page, depth)), flags & WRITE);
    }
  }
}

export function freePage(page: i32): void {
  if (hasSwap) settle(page);
  else if (dirtyFrom.items[page] > 0) pinPages(-1);
  dirtyFrom.items[page] = 0;
  forgetPage(page);
}

/** Counts the writes to swap since each page's latest use. */
export function settlePages(): void {
  for (let page = 0; hasSwap && page < dirtyFrom.length; page++) settle(page);
}

function settle(page: i32): void {
  if (dirtyFrom.items[page] === 0) return;
  const depth = activeDepthOf(page);
  reserveSteps(depth);
  dirtyFrom.items[page] = countSwapOuts(page, depth);
}

/** Every memory below `depth` has evicted the page, and wrote it if it was dirty. Returns where it is dirty now. */
function countSwapOuts(page: i32, depth: i32): i32 {
  // A new page is dirty in every memory.
  const from = max(1, dirtyFrom.items[page]);
  const to = max(from, depth);
  inline.always(count(SWAP_OUTS, from, to));
  return to;
}

/** Adds one to every size from `from` up to, but not including, `to`. */
function count(counter: i32, from: i32, to: i32): void {
  steps.items[COST_COUNTERS * from + counter]++;
  steps.items[COST_COUNTERS * to + counter]--;
}

function reserveSteps(size: i32): void {
  if (COST_COUNTERS * size >= steps.length) resize(steps, COST_COUNTERS * capacityFor(size + 1));
}

export function clearSteps(): void {
  clear(steps);
}

export function stepsStart(): usize {
  return startOf(steps);
}

export function stepsLength(): i32 {
  return steps.length;
}
