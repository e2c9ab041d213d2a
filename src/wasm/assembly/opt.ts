// OPT stack distances, computed from the LRU distances alone, with no look at later references (after Bilardi,
// Ekanadham and Pattnaik, 2017). A reference's OPT distance is the smallest memory, in frames, in which OPT hits.
//
// Each size c from 2 up has a *marker*. It lies in the LRU stack, just below the place of the last reference whose OPT
// distance was c. Every new page except the first adds the next marker. A page's *surplus* is the number of markers
// above it minus the number of pages above it, and is never negative. For a reference to a page that is not the newest:
//
//   1. Find the deepest page above it whose surplus is 0.
//   2. The smallest marker below that page is the OPT distance.
//   3. Move that marker to the top, and then the referenced page above it.
//
// Example: the trace A B C D C A. The newest entry is on the left, and the digits in the stack are markers.
//
//   stack           surpluses         next reference   step 1   markers below   OPT distance
//   D 4 C 3 B 2 A   D=0 C=0 B=0 A=0   C                D        4 3 2           2
//   C 2 D 4 3 B A   C=0 D=0 B=1 A=0   A                D        4 3             3
//   A 3 C 2 D 4 B
//
// So with 3 frames OPT hits on the last A, although its LRU distance is 4. See also docs/method.md.
//
// This file holds the *top*, the 16 newest pages and their markers, in two vectors with one byte per lane. A marker's
// position is that of the nearest page above it. opt-deep.ts holds the rest. The stack starts with 16 dummy pages that
// are never referenced, so the top is always full. They change no distance.
import { PIECE } from "../constants";
import { COLD, LAST, TOP } from "./lru";
import { capacityFor, resizable, resize, startOf } from "./memory";
import { NONE, preloadDepths, pushMarker, pushPage, removeMarker, reserveOptDeep, takePage } from "./opt-deep";
import { MANY_PAGES } from "./preload";
import { DISTANCES } from "./staging";

/** Markers 2 to 17 have a vector lane each. Larger markers need none: step 2 never picks one from the top. */
const FIRST_MARKER = 2;
const FIRST_LARGE = FIRST_MARKER + 16;
/** The position of a marker that is not in the top. */
const DEEP: i8 = 16;

/** The surplus of each page in the top, by its position from 0. */
const SURPLUS = memory.data(16, 16);
/** The position of each of the markers 2 to 17. */
const POSITIONS = memory.data<u8>([14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 16], 16);
/**
 * A queue of the larger markers in the top, oldest first. Each leaves the top within 16 deep references, so 16 entries
 * are enough.
 */
const LARGE = memory.data(4 * 16);
let largeIn = 0;
let largeOut = 0;
let markersInTop = TOP - 1;

/** Shorter than other blocks, since each reference changes the depths that the later ones will find. */
const OPT_BLOCK = 16;
/** About how many pages the top and the recent leaves hold. */
const NEWER_THAN_TREE = 45;
const WALKS = memory.data(8 * OPT_BLOCK, 8);

/** Large distances wait here. Their counters are far apart, and in a loop of their own the cache misses overlap. */
const UNCOUNTED = memory.data(4 * PIECE, 4);
let uncounted = 0;

let pages = TOP;
const counts = resizable<i64>();

export function reserveOpt(realPages: i32): void {
  if (realPages < counts.length) return;
  const capacity = capacityFor(realPages);
  reserveOptDeep(capacity);
  resize(counts, capacity + 1);
}

/** Counts the OPT distances of the references whose LRU distances are the first `length` in DISTANCES. */
export function optTally(length: i32): void {
  const block = pages < 8 * MANY_PAGES ? length : OPT_BLOCK;
  for (let start = 0; start < length; start += block) {
    const end = min(start + block, length);
    if (block === OPT_BLOCK) preloadPages(start, end);
    countDistances(start, end);
  }
  const tally = counts.items;
  for (let i = 0; i < uncounted; i++) tally[load<i32>(UNCOUNTED + 4 * i)]++;
  uncounted = 0;
}

function preloadPages(start: i32, end: i32): void {
  let count = 0;
  for (let i = start; i < end; i++) {
    const depth = load<i32>(4 * i, DISTANCES) - NEWER_THAN_TREE;
    store<i32>(WALKS + 8 * count, depth);
    count += i32(depth > MANY_PAGES);
  }
  if (count > 0) preloadDepths(WALKS, count);
}

function countDistances(start: i32, end: i32): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const zero = i8x16.splat(0);
  const ones = i8x16.splat(1);
  let surplus = v128.load(SURPLUS);
  let positions = v128.load(POSITIONS);
  const tally = counts.items;
  for (let i = start; i < end; i++) {
    const distance = load<i32>(4 * i, DISTANCES);
    let marker = FIRST_MARKER;
    // The page's position. It is -1 for a first reference, which the unsigned test below treats as deep.
    let from = distance - 1;
    if (distance === 1) {
      tally[1]++;
      continue;
    }
    if (u32(from) >= u32(TOP)) {
      marker = sinkAndChoose(distance, surplus, positions);
      positions = i8x16.sub(positions, i8x16.eq(positions, i8x16.splat(LAST)));
      from = TOP - 1;
    } else if (distance > 2) {
      marker = chooseInTop(from, surplus, positions);
    }
    const found = distance === COLD ? COLD : marker;
    if (found < FIRST_LARGE) tally[found]++;
    else store<i32>(UNCOUNTED + 4 * uncounted++, found);

    const lane = i8x16.splat(i8(min(marker - FIRST_MARKER, 16)));
    const position = marker < FIRST_LARGE ? i8x16.swizzle(positions, lane) : i8x16.splat(DEEP);
    if (i8x16.extract_lane_s(position, 0) === DEEP) raise(marker, distance !== COLD);

    // The pages above the referenced one move down one position. A page that was already below the marker gains no
    // marker above it, so it gets 1 less surplus than the others.
    const page = i8x16.splat(i8(from));
    const kept = i8x16.add(surplus, i8x16.gt_s(lanes, position));
    const movedDown = i8x16.shuffle(zero, kept, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    surplus = v128.bitselect(i8x16.add(kept, ones), movedDown, i8x16.gt_s(lanes, page));
    positions = v128.andnot(i8x16.sub(positions, i8x16.lt_s(positions, page)), i8x16.eq(lanes, lane));
  }
  v128.store(SURPLUS, surplus);
  v128.store(POSITIONS, positions);
}

/** Steps 1 and 2, when the page of step 1 is in the top, above position `from`. */
function chooseInTop(from: i32, surplus: v128, positions: v128): i32 {
  const balanced = i8x16.bitmask(i8x16.eq(surplus, i8x16.splat(0))) & ((1 << from) - 1);
  const deepest = 31 - clz(balanced);
  return FIRST_MARKER + ctz(i8x16.bitmask(i8x16.ge_s(positions, i8x16.splat(i8(deepest)))));
}

/** For a deep or first reference: moves the last page of the top to the deep OPT stack, then does steps 1 and 2. */
function sinkAndChoose(distance: i32, surplus: v128, positions: v128): i32 {
  const lastSurplus = i32(i8x16.extract_lane_s(surplus, 15));
  let sinking = markersInTop - lastSurplus - (TOP - 1);
  markersInTop -= sinking;
  for (let small = i8x16.bitmask(i8x16.eq(positions, i8x16.splat(LAST))); small; small &= small - 1) {
    pushMarker(FIRST_MARKER + ctz(small));
    sinking--;
  }
  for (; sinking > 0; sinking--) pushMarker(load<i32>(LARGE + 4 * (largeOut++ & 15)));
  pushPage();
  if (distance === COLD) return ++pages;
  const marker = takePage(distance - (TOP - 1), lastSurplus);
  return marker === NONE ? chooseInTop(TOP - 1, surplus, positions) : marker;
}

/** Moves a deep or new marker into the top. */
function raise(marker: i32, isDeep: bool): void {
  if (isDeep) removeMarker(marker);
  if (marker >= FIRST_LARGE) store<i32>(LARGE + 4 * (largeIn++ & 15), marker);
  markersInTop++;
}

export function optDistanceCounts(): usize {
  return startOf(counts);
}
