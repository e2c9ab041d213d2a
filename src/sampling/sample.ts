import type { MemoryKind } from "../model/profile.js";

export type BytesByKind = Record<MemoryKind, number>;

/** One look at the memory of what is watched. */
export interface Sample {
  bytes: BytesByKind;
  /** False if `bytes` is only an estimate, because the shares of some pages were too costly to read this time. */
  isExact: boolean;
  /** The most memory that can have been unevictable at any moment since the sample before. */
  ceiling: number;
  /** How much memory the page faults since then can have added. */
  faultedBytes: number;
}

export const HUGE_PAGE = 2 ** 21;

/** The memory that cannot be evicted without swap. */
export function unevictable({ anonymous, shared, kernel }: BytesByKind): number {
  return anonymous + shared + kernel;
}
