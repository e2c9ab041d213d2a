// The pages that some processes have used since their referenced bits were cleared.
import { cachedBytesOf, holdingOf, type Mapping } from "../process/smaps.js";
import { groupBy, sumOf } from "../support/arrays.js";

export interface Referenced {
  bytes: number;
  /** Anonymous and shared memory that was not used. */
  unusedBytes: number;
}

/** `mappings` are those of all the processes. A page that several of them map and use counts once. */
export function referencedIn(mappings: Mapping[]): Referenced {
  const total = { bytes: 0, unusedBytes: 0 };
  for (const same of groupBy(mappings, ({ key }) => key)) {
    // Linux does not say whether two processes used the same pages. Each one's part is weighed by its share of them.
    const weighed = sumOf(same, ({ referenced, share, resident }) => referenced && (referenced * share) / resident);
    const used = Math.max(weighed, ...same.map(({ referenced }) => referenced));
    const held = sumOf(same.map(holdingOf), ({ anonymous, shared }) => anonymous + shared);
    total.bytes += Math.round(used);
    total.unusedBytes += Math.max(0, Math.round(held - used));
  }
  return total;
}

/** One process's mapped file pages that it did not use. */
export function idleFileBytesIn(mappings: Mapping[]): number {
  return sumOf(mappings, (mapping) => Math.max(0, cachedBytesOf(mapping) - mapping.referenced));
}
