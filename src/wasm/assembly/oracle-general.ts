// The records of src/traces/formats/oracle-general.ts.

const ENTRY_BYTES = 24;
const ID = 4;
const NEXT_USE_HIGH = 20;

/** Copies the ids to `ids`, up to the first entry whose next use is neither below 2^44 nor "never". Returns how many. */
export function copyOracleIds(entries: usize, count: i32, ids: usize): i32 {
  for (let i = 0; i < count; i++) {
    const entry = entries + ENTRY_BYTES * i;
    const high = load<u32>(entry, NEXT_USE_HIGH);
    if (high >= 1 << 12 && (high & 0x7fffffff) !== 0x7fffffff) return i;
    store<u64>(ids + 8 * i, load<u64>(entry, ID));
  }
  return count;
}
