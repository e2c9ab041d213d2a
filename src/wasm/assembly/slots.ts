// The order of an LRU stack. An entry that comes to the top takes the next slot, and vacates its old one. So an entry's
// depth is the number of slots from its own to the newest, minus the vacant ones among them.
//
// Example: P, Q, R and S came in that order. Then S left, and T came.
//
//   slot    0   1   2   3        4
//   entry   P   Q   R   vacant   T
//
// Slots 1 to 4 are four slots, of which one is vacant, so Q has depth 3.
//
// The vacant slots are a bitmap. A tree over its words holds, for each child of a node, the vacant slots in the later
// children. When the slots run out, their owner renumbers those in use.
import { clear, Resizable, resizable, resize, startOf } from "./memory";
import { preload } from "./preload";
import { addBefore, ROW_BYTES, SHAPE_BYTES, TreeShape } from "./wide-tree";

/** So many that renumbering is rare. */
const SLOTS_AN_ENTRY = 4;

@unmanaged
export class Slots {
  /** The slot that the next entry takes. */
  next: i32;
  private vacant!: Resizable<u64>;
  private tree!: Resizable<i32>;

  /** It must lie in SLOTS_BYTES of zeros. */
  setUp(): void {
    this.vacant = resizable<u64>();
    this.tree = resizable<i32>();
  }

  private get shape(): TreeShape {
    return changetype<TreeShape>(changetype<usize>(this) + offsetof<Slots>());
  }

  @inline
  get isFull(): bool {
    return this.next === 64 * this.vacant.length;
  }

  /** From 1. */
  @inline
  depthOf(slot: i32): i32 {
    const shape = this.shape;
    const tree = this.tree.items;
    let later = i32(popcnt(this.vacant.items[slot >> 6] >> u64(slot)));
    for (let level = 0, child = slot >> 6; level < shape.levels; level++, child >>= 4) {
      later += tree[16 * shape.first(level) + child];
    }
    return this.next - slot - later;
  }

  @inline
  vacate(slot: i32): void {
    const shape = this.shape;
    const tree = startOf(this.tree);
    this.vacant.items[slot >> 6] |= u64(1) << u64(slot);
    for (let level = 0, child = slot >> 6; level < shape.levels; level++, child >>= 4) {
      const row = tree + ROW_BYTES * (shape.first(level) + (child >> 4));
      inline.always(addBefore(row, child & 15, 1));
    }
  }

  preload(slot: i32): void {
    preload(startOf(this.vacant) + 8 * (slot >> 6));
    preload(startOf(this.tree) + 4 * (slot >> 6));
  }

  /** Until `endRenumbering`, only `renumber` may be called. */
  beginRenumbering(): void {
    const words = this.vacant.items;
    const vacantBefore = this.tree.items;
    let total = 0;
    for (let word = 0; word < this.vacant.length; word++) {
      vacantBefore[word] = total;
      total += i32(popcnt(words[word]));
    }
    this.next -= total;
  }

  /** Gives each slot in the first `length` items its new number. Items below 1 stay as they are. */
  renumber(list: StaticArray<i32>, length: i32): void {
    const words = this.vacant.items;
    const vacantBefore = this.tree.items;
    for (let i = 0; i < length; i++) {
      const slot = list[i];
      if (slot <= 0) continue;
      list[i] = slot - vacantBefore[slot >> 6] - i32(popcnt(words[slot >> 6] & ((u64(1) << u64(slot)) - 1)));
    }
  }

  /** `entries` is how many to have room for. It is a multiple of 64. */
  endRenumbering(entries: i32): void {
    clear(this.vacant);
    clear(this.tree);
    const words = (entries / 64) * SLOTS_AN_ENTRY;
    if (words <= this.vacant.length) return;
    resize(this.vacant, words);
    this.shape.setLeaves(words);
    resize(this.tree, 16 * this.shape.nodes);
  }
}

export const SLOTS_BYTES = i32(offsetof<Slots>()) + SHAPE_BYTES;
