// Staged records to staged runs: each record is one reference to every page that it overlaps.

import { CODE, MAX_RECORD_PAGES, WRITE } from "../../model/codes";
import {
  MIXED_SPACES,
  NO_PROBLEM,
  RECORD_TOO_LARGE,
  STATUS_LENGTH,
  STATUS_PAGE_CHANGES,
  STATUS_PAGES,
  STATUS_PROBLEM,
  STATUS_RECORDS_DONE,
  STATUS_REFERENCES,
  STATUS_RUNS,
  STATUS_SKIPPED,
  TOO_MANY_PAGES,
} from "../constants";
import {
  addPage,
  findPage,
  findRecentPage,
  growPageTable,
  hashPage,
  pageCount,
  preloadPage,
  searches,
} from "./page-table";
import { BLOCK, MANY_PAGES } from "./preload";
import { ADDRESSES, COUNTS, DROPPED, FLAGS, KINDS, PAGES, SIZES, SKIPPED, SPACES } from "./staging";

/** A run's flags for a fetch, a load, a store and a modify. */
const FLAGS_BY_KIND = memory.data<u8>([u8(CODE), 0, u8(WRITE), u8(WRITE)]);

/** What the last call did, as src/paging/pager.ts reads it. */
export const PAGER_STATUS = memory.data(8 * STATUS_LENGTH, 8);

let pageSize: u64 = 0;
/** -1 unless the page size is a power of two. */
let pageShift = -1;
let maxPages = 0;
/** Spatial sampling (SHARDS; Waldspurger et al., 2015) keeps a page, with all its references, if its hash is low. */
let sampling = false;
let sampleBelow: u64 = 0;
let sampleSeed: u64 = 0;

// The current record: its pages that are left, from `nextPage`.
let nextRecord = 0;
let nextPage: u64 = 0;
let pagesLeft: u64 = 0;
// The current run, which the next reference may extend. A call starts with none.
let runs = 0;
let lastKey = -1;
let lastId = -1;
// This call's counts.
let references: i64 = 0;
let skipped: i64 = 0;
let pageChanges = 0;
// The current block of records.
let blockEnd = 0;
let searchesBefore = 0;

export function setUpPager(mostPages: i32, sampleRate: f64, seed: f64): void {
  maxPages = mostPages;
  sampling = sampleRate < 1;
  sampleBelow = u64(sampleRate * 4294967296.0);
  sampleSeed = u64(seed);
  growPageTable();
}

export function setPageSize(bytes: f64): void {
  pageSize = u64(bytes);
  pageShift = popcnt(pageSize) === 1 ? i32(ctz(pageSize)) : -1;
}

/**
 * Takes the staged records up to `end`, until it has made `room` runs or counted `enough` references. Only dropped
 * references can take it past that count. The first record may be one that was left half done.
 */
export function pageRecords(end: i32, room: i32, enough: f64, space: i32, reduced: bool): void {
  const limit = i64(enough);
  nextRecord = pagesLeft > 0 ? 1 : 0;
  runs = pageChanges = blockEnd = 0;
  references = skipped = 0;
  lastKey = -1;
  store<f64>(SKIPPED, 0);
  let problem = NO_PROBLEM;
  while (runs < room && references < limit && problem === NO_PROBLEM) {
    if (pagesLeft === 0) {
      if (nextRecord >= blockEnd) startBlock(end, space);
      const most = i32(min<i64>(room - runs, limit - references));
      if (pageShift >= 0 && !sampling && !reduced && space !== MIXED_SPACES)
        addKnown(min(blockEnd, nextRecord + most), space);
      if (nextRecord === end || runs === room) break;
      if (reduced) skipReferences(load<u32>(4 * nextRecord, DROPPED));
      takeRecord();
      if (references >= limit) break;
    }
    problem = pagesLeft > u64(MAX_RECORD_PAGES) ? RECORD_TOO_LARGE : addNextPage(spaceOf(nextRecord - 1, space));
  }
  setStatus(STATUS_PROBLEM, problem);
  setStatus(STATUS_RECORDS_DONE, pagesLeft > 0 ? nextRecord - 1 : nextRecord);
  setStatus(STATUS_RUNS, runs);
  setStatus(STATUS_REFERENCES, f64(references));
  setStatus(STATUS_SKIPPED, f64(skipped));
  setStatus(STATUS_PAGE_CHANGES, pageChanges);
  setStatus(STATUS_PAGES, pageCount);
}

/** Preloads only after a block that searched the page table often. Most programs keep to their recent pages, or scan. */
function startBlock(end: i32, space: i32): void {
  blockEnd = pageCount < MANY_PAGES ? end : min(end, nextRecord + BLOCK);
  if (pageCount >= MANY_PAGES && !sampling && searches - searchesBefore > BLOCK / 16) {
    for (let i = nextRecord, previous: u64 = 0; i < blockEnd; i++) {
      const page = pageOf(load<u64>(8 * i, ADDRESSES));
      if (page - previous > 1) preloadPage(page, spaceOf(i, space));
      previous = page;
    }
  }
  searchesBefore = searches;
}

function setStatus(index: i32, value: f64): void {
  store<f64>(PAGER_STATUS + 8 * index, value);
}

function spaceOf(record: i32, space: i32): i32 {
  return space === MIXED_SPACES ? load<i32>(4 * record, SPACES) : space;
}

function flagsOf(record: i32): i32 {
  return load<u8>(load<u8>(record, KINDS), FLAGS_BY_KIND);
}

/**
 * The hot path: takes records for as long as each lies within one page that has been seen before.
 * Whether a record extends the run or starts one cannot be predicted, so that is arithmetic, not a branch.
 */
function addKnown(end: i32, space: i32): void {
  const shift = u64(pageShift);
  const firstRun = runs;
  let run = runs - 1;
  let key = lastKey;
  let count = key < 0 ? 0 : load<i32>(4 * run, COUNTS);
  let flags = key < 0 ? 0 : i32(load<u8>(run, FLAGS));
  let i = nextRecord;
  for (; i < end; i++) {
    const address = load<u64>(8 * i, ADDRESSES);
    if ((address ^ (address + u64(load<u32>(4 * i, SIZES) - 1))) >> shift) break;
    const id = inline.always(findRecentPage(address >> shift, space));
    if (id < 0) break;
    const flag = inline.always(flagsOf(i));
    const newKey = (id << 2) | (flag & CODE);
    const same = -i32(newKey === key);
    key = newKey;
    run += 1 + same;
    count = (count & same) + 1;
    flags = (flags & same) | flag;
    store<i32>(4 * run, id, PAGES);
    store<i32>(4 * run, count, COUNTS);
    store<u8>(run, flags, FLAGS);
  }
  references += i - nextRecord;
  nextRecord = i;
  lastKey = key;
  runs = run + 1;
  countPageChanges(firstRun);
}

/** Runs are also split between code and data, but the collapsed references are not. */
function countPageChanges(firstRun: i32): void {
  if (firstRun === runs) return;
  let changes = runs - firstRun - i32(load<i32>(PAGES + 4 * firstRun) === lastId);
  let run = firstRun + 1;
  for (; run + 4 <= runs; run += 4) {
    changes -= popcnt(i32x4.bitmask(i32x4.eq(v128.load(PAGES + 4 * run), v128.load(PAGES + 4 * run - 4))));
  }
  for (; run < runs; run++) changes -= i32(load<i32>(4 * run, PAGES) === load<i32>(PAGES + 4 * run - 4));
  pageChanges += changes;
  lastId = load<i32>(PAGES + 4 * runs - 4);
}

function pageOf(address: u64): u64 {
  return pageShift >= 0 ? address >> u64(pageShift) : address / pageSize;
}

function takeRecord(): void {
  const address = load<u64>(ADDRESSES + 8 * nextRecord);
  const lastByte = address + min<u64>(load<u32>(SIZES + 4 * nextRecord) - 1, ~address);
  nextPage = pageOf(address);
  pagesLeft = pageOf(lastByte) - nextPage + 1;
  nextRecord++;
}

/** The general path: one reference to any page. */
function addNextPage(space: i32): i32 {
  const page = nextPage;
  // Hashed twice, or the kept pages would crowd one end of the page table.
  if (sampling && hashPage(hashPage(page, space) + sampleSeed, 0) >> 32 >= sampleBelow) {
    skipReferences(1);
  } else {
    let id = findPage(page, space);
    if (id < 0 && pageCount === maxPages) return TOO_MANY_PAGES;
    if (id < 0) id = addPage(page, space);
    addReference(id, flagsOf(nextRecord - 1));
    references++;
  }
  nextPage++;
  pagesLeft--;
  return NO_PROBLEM;
}

/** Counts references that make no run. They end the current run, since they come before the next. */
function skipReferences(count: u32): void {
  if (count === 0) return;
  store<f64>(SKIPPED + 8 * runs, load<f64>(SKIPPED + 8 * runs) + f64(count));
  skipped += count;
  references += count;
  lastKey = lastId = -1;
}

function addReference(id: i32, flags: i32): void {
  const key = (id << 2) | (flags & CODE);
  if (key !== lastKey) {
    store<i32>(PAGES + 4 * runs, id);
    store<i32>(COUNTS + 4 * runs, 0);
    store<u8>(FLAGS + runs, 0);
    store<f64>(SKIPPED + 8 * ++runs, 0);
  }
  store<i32>(COUNTS + 4 * runs - 4, load<i32>(COUNTS + 4 * runs - 4) + 1);
  store<u8>(FLAGS + runs - 1, load<u8>(FLAGS + runs - 1) | flags);
  pageChanges += i32(id !== lastId);
  lastKey = key;
  lastId = id;
}
