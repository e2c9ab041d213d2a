// The smallest memory in which Linux would still have each page. It evicts the least recently used, except that file
// pages which were only streamed, or have been deactivated, do not push out any others. That is what its active and
// inactive lists are for: without it, copying a large file would seem to need as much memory as the file.
import { STREAMED, UNPROTECTED } from "../../model/codes";
import { LRU_WITH_HOLES_BYTES, LruWithHoles } from "./lru-with-holes";

const all = changetype<LruWithHoles>(memory.data(LRU_WITH_HOLES_BYTES, 4));
const active = changetype<LruWithHoles>(memory.data(LRU_WITH_HOLES_BYTES, 4));

export function setUpReclaim(): void {
  all.setUp();
  active.setUp();
}

export function reserveReclaim(pages: i32): void {
  all.reserve(pages);
  active.reserve(pages);
}

/** Returns the smallest memory that still had the page, or 0 for a new page. */
export function usePage(page: i32, flags: i32): i32 {
  const isActive = active.has(page);
  const depth = (isActive && !(flags & UNPROTECTED) ? active : all).depthOf(page);
  all.moveToTop(page);
  if (isActive || !(flags & STREAMED)) active.moveToTop(page);
  return depth;
}

/** To the active pages, its frame is then as good as free. */
export function deactivatePage(page: i32): void {
  active.free(page);
}

/** For a page whose uses are never streamed. */
export function activeDepthOf(page: i32): i32 {
  return active.depthOf(page);
}

export function forgetPage(page: i32): void {
  all.free(page);
  active.free(page);
}

export function pinPages(count: i32): void {
  all.pin(count);
  active.pin(count);
}
