// The numbers that batches of records and runs hold. The AssemblyScript imports this file, and the recorder's C gets
// its constants as macros, so it may hold nothing but whole numbers.

// Kinds of access. Bit 1 says that it writes.
export const FETCH = 0;
export const LOAD = 1;
export const STORE = 2;
export const MODIFY = 3;

// A run's flags.
export const WRITE = 1;
export const CODE = 2;

// More flags for a use of a page, in the model of Linux.
/** A system call read or wrote the page, in a way that does not make Linux treat it as in active use. */
export const STREAMED = 4;
/** All of the page was written, so its old contents were not needed. */
export const OVERWRITTEN = 8;
/** The page is mapped data of a large file. However often it was used, pages that pass through can push it out. */
export const UNPROTECTED = 16;
/** The page is a file's, so Linux can evict it with no swap. */
export const FILE_PAGE = 32;

/** Only for the working set: the run's page has a new owner. */
export const NEW_OWNER = 64;

/** A static array or an allocation of this many bytes is an owner of its own. */
export const LARGE_ARRAY_BYTES = 64 << 10;

/** A record that covers more pages is refused: its size is almost surely a misread. */
export const MAX_RECORD_PAGES = 1 << 20;

/** A trace is reduced by pages of 4 KiB. */
export const REDUCED_PAGE_BITS = 12;
// The most pages, and the most references, in one slice of the recorder's reduced traces. Larger slices would
// keep fewer references. But the cost of a limit is known only from a slice's size up, and a program can need under 3 MiB.
export const SLICE_PAGES = 512;
export const SLICE_REFERENCES = 1_000_000;

/** A call stack keeps only this many of its innermost frames. */
export const MAX_CALL_STACK_DEPTH = 100;
/** The most nodes in the tree of call stacks: of one process in the recorder, and of all of them in a trace. */
export const MAX_CALL_STACK_NODES = 1 << 19;

/** `run` suggests `size` once a program has done something that only `size` models to this much memory. */
export const NOTABLE_BYTES = 1 << 20;
