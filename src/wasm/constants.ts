// What the AssemblyScript and its TypeScript callers must agree on. Both import this file, so it may hold nothing but
// whole numbers.

/** How many records or runs an instance can be handed at once: few enough to stay in the processor's cache. */
export const PIECE = 16384;

// PAGER_STATUS: what the last call of the pager did, as indexes of 64-bit floats.
export const STATUS_PROBLEM = 0;
export const STATUS_RECORDS_DONE = 1;
export const STATUS_RUNS = 2;
export const STATUS_REFERENCES = 3;
export const STATUS_SKIPPED = 4;
export const STATUS_PAGE_CHANGES = 5;
export const STATUS_PAGES = 6;
export const STATUS_LENGTH = 7;

/** In place of an address space: each record has its own, in SPACES. */
export const MIXED_SPACES = -1;

// Why the pager stopped.
export const NO_PROBLEM = 0;
export const RECORD_TOO_LARGE = 1;
export const TOO_MANY_PAGES = 2;

// What can be wrong with the packed records of a .pct block.
export const TOO_FEW_RECORDS = 1;
export const TOO_MANY_RECORDS = 2;
export const NO_SIZE = 3;
export const LONG_NUMBER = 4;

/** One instance simulates FIFO or Clock in this many memories: one for each bit of a word, except one. */
export const GROUP_MEMORIES = 63;
/** For more pages than this, those words would not stay in the processor's cache. */
export const MAX_PAGES_IN_WORDS = 65536;
/** With more pages, up to about this many runs wait, and are then simulated together. */
export const MAX_BACKLOG = 262144;

/** The working set counts most gaps by class. There are two for each power of two, up to 2^53. */
export const GAP_CLASSES = 108;

// The counters of what a memory limit costs.
export const SWAP_INS = 0;
export const SWAP_OUTS = 1;
export const FILE_REFAULTS = 2;
export const COST_COUNTERS = 3;
