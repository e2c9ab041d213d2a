// The loops that see every record or run, in AssemblyScript. They compile to dist/pagecurve.wasm, which src/wasm/instance.ts
// loads. Each user has an instance of its own, so a loop's state can live in module variables.

export { CLASS_BOUNDS, GAP_TALLIES } from "./gap-classes";
export { countFetches, findLines, parseLines } from "./lackey";
export { lruDistanceCounts, lruDistances, lruWriteBackSteps, reserveLru, settleLru } from "./lru";
export { allocate } from "./memory";
export { optDistanceCounts, optTally, reserveOpt } from "./opt";
export { copyOracleIds } from "./oracle-general";
export { pageIdentities } from "./page-table";
export { PAGER_STATUS, pageRecords, setPageSize, setUpPager } from "./pager";
export {
  clearSteps,
  countUses,
  freePage,
  reserveCosts,
  settlePages,
  setUpCosts,
  stepsLength,
  stepsStart,
} from "./paging-costs";
export { beginPacking, endPacking, packRecords } from "./pct-pack";
export { beginUnpacking, endUnpacking, unpackRecords } from "./pct-unpack";
export { setQueueRule } from "./queue-memory";
export {
  addMemory,
  dropMemory,
  queueEvictions,
  queueWriteBacks,
  reserveQueues,
  setUnlimitedState,
  simulateQueues,
  unlimitedState,
} from "./queues";
export {
  CLOCK,
  LOG_LENGTH,
  logStart,
  preloadEntries,
  reserveNodes,
  touchNodes,
  trimLog,
} from "./recency";
export { deactivatePage, pinPages } from "./reclaim";
export { ADDRESSES, COUNTS, DISTANCES, DROPPED, FLAGS, KINDS, PAGES, SIZES, SKIPPED, SPACES } from "./staging";
export { expandEntries, takeExpanded } from "./wire";
