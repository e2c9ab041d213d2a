import { load } from "./load.js";

/** The part of the limit that V8 keeps for short-lived objects. */
const YOUNG_BYTES = 48 << 20;

/** The bytes that can safely be added to this thread's heap. A full heap crashes the process. */
export function heapRoom(): number {
  const { used_heap_size: used, heap_size_limit: limit } = load("node:v8").getHeapStatistics();
  return limit - YOUNG_BYTES - used;
}
