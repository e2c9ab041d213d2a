// The LRU stack below its top 16 pages. A page takes a slot when it leaves the top, and vacates it when it is referenced
// again. Its stack distance is 16 more than its depth here.
import { resizable, resize } from "./memory";
import { SLOTS_BYTES, Slots } from "./slots";

/** By page: its slot. The pages in the top have negative numbers here, which belong to lru.ts. */
export const placeOf = resizable<i32>();
export const deep = changetype<Slots>(memory.data(SLOTS_BYTES, 4));
deep.setUp();

export function reserveDeep(pages: i32): void {
  resize(placeOf, pages);
  renumber();
}

export function sink(page: i32): void {
  if (deep.isFull) renumber();
  placeOf.items[page] = deep.next++;
}

/** Removes the page in `slot`, and returns the depth that it had. */
export function takeDeep(slot: i32): i32 {
  const depth = deep.depthOf(slot);
  deep.vacate(slot);
  return depth;
}

function renumber(): void {
  deep.beginRenumbering();
  deep.renumber(placeOf.items, placeOf.length);
  deep.endRenumbering(placeOf.length);
}
