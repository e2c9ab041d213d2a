// Gives each page a dense id, so that everything after it can index arrays.
import { clear, resizable, resize, startOf } from "./memory";
import { preload } from "./preload";

/** Roomy from the start, so that a small program's pages hardly ever collide. */
const FIRST_SLOTS = 1 << 14;

/** Past a whole block of neighbours, and odd, so that it reaches every slot. */
const PROBE_STEP = 17;

const RECENT_BITS = 12;
/** An entry is a page, its space inverted (so that an empty one matches none), and its id. */
const RECENT = memory.data(16 << RECENT_BITS, 16);

export let pageCount = 0;
/** Open addressing, at most half full. A slot holds an id plus 1. */
const slots = resizable<i32>();
let slotShift: u64 = 0;
/** Three items a page, as in a batch's `newPages`: address space, then the page number's high and low halves. */
const identities = resizable<u32>();
/** How often `findPage` has searched the slots. */
export let searches = 0;
let lastFound = -1;

/** Mixes every bit into the high ones, so that strides of large powers of two spread as well as any other keys. */
export function hashPage(page: u64, space: i32): u64 {
  const mixed = (page + (u64(space) << 45)) * u64(0x5851f42d);
  return (mixed ^ (mixed >> 29)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
}

/** Neighbouring pages get neighbouring slots, so a scan of a large table misses the cache once in 16 pages. */
function firstSlot(page: u64, space: i32): i32 {
  return (i32(hashPage(page >> 4, space) >> slotShift) + (i32(page) & 15)) & (slots.length - 1);
}

function identityOf(id: i32): usize {
  return startOf(identities) + 12 * usize(id);
}

function isPage(id: i32, page: u64, space: i32): bool {
  return load<u64>(identityOf(id), 4) === rotl(page, 32) && load<i32>(identityOf(id)) === space;
}

/** The page's id, or -1. */
export function findPage(page: u64, space: i32): i32 {
  // A scan often meets its pages in the order in which they were numbered.
  if (lastFound + 1 < pageCount && inline.always(isPage(lastFound + 1, page, space))) return ++lastFound;
  searches++;
  let slot = firstSlot(page, space);
  let id = slots.items[slot] - 1;
  while (id >= 0 && !inline.always(isPage(id, page, space))) {
    slot = (slot + PROBE_STEP) & (slots.length - 1);
    id = slots.items[slot] - 1;
  }
  lastFound = id;
  return id;
}

/** Reads what the first two probes of `findPage` need. */
export function preloadPage(page: u64, space: i32): void {
  const slot = inline.always(firstSlot(page, space));
  preload(identityOf(max(0, slots.items[slot] - 1)));
  preload(identityOf(max(0, slots.items[(slot + PROBE_STEP) & (slots.length - 1)] - 1)));
}

/** `findPage`, behind a cache that needs one load for most of a real program's references. */
export function findRecentPage(page: u64, space: i32): i32 {
  const entry = 16 * ((u32(page) * 0x9e3779b1) >> (32 - RECENT_BITS));
  if (load<u64>(entry, RECENT) === page && load<i32>(entry, RECENT + 8) === ~space)
    return load<i32>(entry, RECENT + 12);
  const id = findPage(page, space);
  if (id < 0) return id;
  store<u64>(entry, page, RECENT);
  store<i32>(entry, ~space, RECENT + 8);
  store<i32>(entry, id, RECENT + 12);
  return id;
}

export function addPage(page: u64, space: i32): i32 {
  if (2 * pageCount === slots.length) growPageTable();
  store<i32>(identityOf(pageCount), space);
  store<u64>(identityOf(pageCount), rotl(page, 32), 4);
  place(pageCount);
  return pageCount++;
}

function place(id: i32): void {
  let slot = firstSlot(rotl(load<u64>(identityOf(id), 4), 32), load<i32>(identityOf(id)));
  while (slots.items[slot] !== 0) slot = (slot + PROBE_STEP) & (slots.length - 1);
  slots.items[slot] = id + 1;
}

export function growPageTable(): void {
  clear(slots);
  resize(slots, max(FIRST_SLOTS, 2 * slots.length));
  slotShift = 64 - ctz(slots.length);
  resize(identities, 3 * (slots.length / 2));
  for (let id = 0; id < pageCount; id++) place(id);
}

export function pageIdentities(): usize {
  return startOf(identities);
}
