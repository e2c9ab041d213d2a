// FIFO or Clock for a large footprint, one memory at a time. With a word for each page, every eviction would miss the
// processor's cache. Here a memory has a bitmap of its own, with 2 bits a page for FIFO and 4 for Clock. It takes a long
// backlog of runs at once, so its bitmap stays in the cache.
//
// The backlog is cut in *sections*, and each has a *summary* that lists its pages without most of their repeats. If a
// memory holds all of those pages, the section has no fault there, and the summary can stand in for it.
import { WRITE } from "../../model/codes";
import { MAX_BACKLOG, PIECE } from "../constants";
import { capacityFor, resizable, resize, startOf } from "./memory";
import { preload } from "./preload";
import {
  Clock,
  DIRTY,
  Fifo,
  isClock,
  Memory,
  memoryAt,
  RESIDENT,
  secondChance,
  USED,
  usedOnLoad,
} from "./queue-memory";
import { COUNTS, FLAGS, PAGES } from "./staging";

const SECTION = 1024;
/** A bitmap of this size stays in a cache so near that preloading costs more than it saves. */
const CACHED_BYTES = 1 << 19;
const SECTIONS = (MAX_BACKLOG + PIECE) / SECTION;

/** An *item* is a page in its high bits, and in the low ones the state that it has if this run loads it. */
const STATE_BITS = 3;
const backlog = resizable<i32>();
const summaries = resizable<i32>();
export let backlogLength = 0;
/** Section s has the summaries from entry s to entry s + 1. */
const SUMMARY_STARTS = memory.data(4 * (SECTIONS + 1), 4);
/** By a hash of the page: where it was last put in the summaries. */
const LISTED_AT = memory.data(4 * SECTION, 4);

/** One bitmap for each memory, by index. They share an array, so that they can all grow in one pass. */
const bitmaps = resizable<u8>();
let bitmapCount = 0;
let bitmapBytes = 0;

function bitmapOf(index: i32): usize {
  return startOf(bitmaps) + index * bitmapBytes;
}

export function reserveBitmaps(count: i32, pages: i32): void {
  const bytes = capacityFor(pages) / (secondChance ? 2 : 4);
  resize(bitmaps, max(count, bitmapCount) * bytes);
  for (let index = bitmapCount - 1; index >= 0 && bytes > bitmapBytes; index--) {
    const start = startOf(bitmaps) + index * bytes;
    memory.copy(start, bitmapOf(index), bitmapBytes);
    memory.fill(start + bitmapBytes, 0, bytes - bitmapBytes);
  }
  bitmapCount = max(count, bitmapCount);
  bitmapBytes = bytes;
}

export function copyBitmap(to: i32, from: i32): void {
  memory.copy(bitmapOf(to), bitmapOf(from), bitmapBytes);
}

function wordOf<Policy>(bitmap: usize, page: i32): usize {
  return bitmap + 4 * (page >> (isClock<Policy>() ? 3 : 4));
}

/** A shift uses only its low 5 bits. */
function shiftOf<Policy>(page: i32): i32 {
  return page << (isClock<Policy>() ? 2 : 1);
}

function maskOf<Policy>(): i32 {
  return isClock<Policy>() ? RESIDENT | DIRTY | USED : RESIDENT | DIRTY;
}

function stateOf<Policy>(bitmap: usize, page: i32): i32 {
  return (load<u32>(inline.always(wordOf<Policy>(bitmap, page))) >> shiftOf<Policy>(page)) & maskOf<Policy>();
}

function addState<Policy>(bitmap: usize, page: i32, state: i32): void {
  const at = inline.always(wordOf<Policy>(bitmap, page));
  store<i32>(at, load<i32>(at) | ((state & maskOf<Policy>()) << shiftOf<Policy>(page)));
}

function flipState<Policy>(bitmap: usize, page: i32, state: i32): void {
  const at = inline.always(wordOf<Policy>(bitmap, page));
  store<i32>(at, load<i32>(at) ^ (state << shiftOf<Policy>(page)));
}

export function stateInBitmap(index: i32, page: i32): i32 {
  return secondChance ? stateOf<Clock>(bitmapOf(index), page) : stateOf<Fifo>(bitmapOf(index), page);
}

export function addToBitmap(index: i32, page: i32, state: i32): void {
  if (secondChance) addState<Clock>(bitmapOf(index), page, state);
  else addState<Fifo>(bitmapOf(index), page, state);
}

export function appendToBacklog(length: i32): void {
  if (backlogLength + length > backlog.length) {
    resize(backlog, capacityFor(backlogLength + length));
    resize(summaries, backlog.length);
  }
  for (let i = 0; i < length; i++) {
    const dirty = load<u8>(i, FLAGS) & WRITE ? DIRTY : 0;
    const used = usedOnLoad || load<i32>(4 * i, COUNTS) > 1 ? USED : 0;
    backlog.items[backlogLength++] = (load<i32>(4 * i, PAGES) << STATE_BITS) | RESIDENT | dirty | used;
  }
}

export function summarizeBacklog(): void {
  const items = backlog.items;
  const listed = summaries.items;
  let count = 0;
  for (let start = 0, section = 1; start < backlogLength; start += SECTION, section++) {
    const first = count;
    for (let i = start, end = min(start + SECTION, backlogLength); i < end; i++) {
      const item = items[i];
      const hashed = 4 * ((u32(item >> STATE_BITS) * 0x9e3779b1) >> clz(SECTION - 1));
      const at = load<i32>(hashed, LISTED_AT);
      if (at >= first && at < count && (listed[at] ^ item) >> STATE_BITS === 0) {
        listed[at] |= item;
      } else {
        store<i32>(hashed, count, LISTED_AT);
        listed[count++] = item;
      }
    }
    // A section with few repeats is its own summary. That leaves more of the cache to the bitmap.
    if (count - first > SECTION / 2) count = first;
    store<i32>(4 * section, count, SUMMARY_STARTS);
  }
}

export function clearBacklog(): void {
  backlogLength = 0;
}

export function simulateBacklog(index: i32): void {
  if (secondChance) simulateSections<Clock>(memoryAt(index), bitmapOf(index));
  else simulateSections<Fifo>(memoryAt(index), bitmapOf(index));
}

function simulateSections<Policy>(owner: Memory, bitmap: usize): void {
  let framesPassed = 0;
  for (let start = 0, section = 0; start < backlogLength; start += SECTION, section++) {
    const sectionEnd = min(start + SECTION, backlogLength);
    const hasSummary = load<i32>(4 * section, SUMMARY_STARTS) < load<i32>(4 * section, SUMMARY_STARTS + 4);
    const listed = hasSummary ? summaries.items : backlog.items;
    const first = hasSummary ? load<i32>(4 * section, SUMMARY_STARTS) : start;
    const end = hasSummary ? load<i32>(4 * section, SUMMARY_STARTS + 4) : sectionEnd;
    let held = first;
    while (held < end && inline.always(stateOf<Policy>(bitmap, listed[held] >> STATE_BITS))) held++;
    if (held === end) {
      for (let i = first; i < end; i++)
        inline.always(addState<Policy>(bitmap, listed[i] >> STATE_BITS, listed[i] | USED));
      continue;
    }
    const hand = owner.hand;
    if (bitmapBytes > CACHED_BYTES) {
      const frames = owner.frames.items;
      const last = min(hand + framesPassed, owner.frames.length);
      for (let i = held; i < end; i++) preload(inline.always(wordOf<Policy>(bitmap, listed[i] >> STATE_BITS)));
      for (let frame = hand; frame < last; frame++) preload(inline.always(wordOf<Policy>(bitmap, frames[frame])));
    }
    simulateRuns<Policy>(owner, bitmap, start, sectionEnd);
    framesPassed = owner.frames.length > SECTION ? min(owner.hand - hand, 4 * SECTION) : 0;
  }
}

function simulateRuns<Policy>(owner: Memory, bitmap: usize, start: i32, end: i32): void {
  const firstFrame = startOf(owner.frames);
  const framesEnd = firstFrame + 4 * owner.frames.length;
  const last = startOf(backlog) + 4 * end;
  let run = startOf(backlog) + 4 * start;
  if (owner.evictions === 0) {
    // Until a page does not fit, nothing is evicted. The unlimited memory has no frames, and room for all.
    for (; run < last && u32(load<i32>(run) >> STATE_BITS) <= u32(owner.frames.length - 1); run += 4) {
      const page = load<i32>(run) >> STATE_BITS;
      addState<Policy>(bitmap, page, load<i32>(run) | (stateOf<Policy>(bitmap, page) ? USED : 0));
    }
  }
  let hand = firstFrame + 4 * owner.hand;
  // Evictions in the high half, and write-backs times DIRTY in the low one. One variable leaves a register free.
  let counts = 0;
  for (; run < last; run += 4) {
    const page = load<i32>(run) >> STATE_BITS;
    if (inline.always(stateOf<Policy>(bitmap, page))) {
      inline.always(addState<Policy>(bitmap, page, load<i32>(run) | USED));
      continue;
    }
    let victim = load<i32>(hand);
    let state = inline.always(stateOf<Policy>(bitmap, victim));
    while (isClock<Policy>() && state & USED) {
      inline.always(flipState<Policy>(bitmap, victim, USED));
      hand = select(firstFrame, hand + 4, hand + 4 === framesEnd);
      victim = load<i32>(hand);
      state = inline.always(stateOf<Policy>(bitmap, victim));
    }
    inline.always(flipState<Policy>(bitmap, victim, state));
    inline.always(addState<Policy>(bitmap, page, load<i32>(run)));
    store<i32>(hand, page);
    hand = select(firstFrame, hand + 4, hand + 4 === framesEnd);
    counts += 0x10000 + (state & DIRTY);
  }
  owner.hand = i32(hand - firstFrame) / 4;
  owner.evictions += counts >> 16;
  owner.writeBacks += (counts & 0xffff) / DIRTY;
}
