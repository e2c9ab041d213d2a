// The LRU stack of a memory whose pages can be freed (Thompson and Smith, 1989), below pages that cannot be evicted.
//
// A page's depth is the smallest memory that still holds it. Freeing another page does not bring it back into a memory
// that has evicted it, so its depth must not fall. The freed page therefore leaves a hole, which stands for a free frame
// in every memory that reaches that deep. The next page to come to the top fills the topmost hole above its old place.
//
//   step       stack, top first   depth
//   start      C B A
//   free B     C _ A
//   use D      D C A              new: it fills the hole, so A sinks no further
//   free D     _ C A
//   use A      A C _              3: A fills the hole, and its old place becomes one
//
// Pinned pages lie above the whole stack. Pinning one fills the topmost hole, and unpinning one leaves a hole on top.
import { MaxHeap } from "./max-heap";
import { capacityFor, Resizable, resizable, resize } from "./memory";
import { SLOTS_BYTES, Slots } from "./slots";

/** No page takes this slot, so a page that is new to `slotOf` is not in the stack. */
const NO_SLOT = 0;

@unmanaged
export class LruWithHoles {
  private pinned: i32;
  /** By page. */
  private slotOf!: Resizable<i32>;

  private get holes(): MaxHeap {
    return changetype<MaxHeap>(changetype<usize>(this) + offsetof<LruWithHoles>());
  }

  /** Each page or hole has a slot. */
  private get slots(): Slots {
    return changetype<Slots>(changetype<usize>(this.holes) + offsetof<MaxHeap>());
  }

  /** It must lie in LRU_WITH_HOLES_BYTES of zeros. */
  setUp(): void {
    this.slotOf = resizable<i32>();
    this.holes.setUp();
    this.slots.setUp();
    this.slots.next = NO_SLOT + 1;
    this.renumber();
  }

  /** Makes room for the pages below `pages`, which must not fall. */
  reserve(pages: i32): void {
    resize(this.slotOf, pages);
  }

  @inline
  has(page: i32): bool {
    return this.slotOf.items[page] !== NO_SLOT;
  }

  /** From 1, with the pinned pages. It is 0 if the page is not in the stack. */
  @inline
  depthOf(page: i32): i32 {
    const slot = this.slotOf.items[page];
    return slot === NO_SLOT ? 0 : this.pinned + this.slots.depthOf(slot);
  }

  @inline
  moveToTop(page: i32): void {
    const slot = this.slotOf.items[page];
    if (slot !== NO_SLOT && this.holes.top < slot) {
      this.slots.vacate(slot);
    } else {
      this.fillTopHole();
      this.free(page);
    }
    const top = this.takeSlot();
    this.slotOf.items[page] = top;
  }

  free(page: i32): void {
    const slot = this.slotOf.items[page];
    if (slot === NO_SLOT) return;
    this.slotOf.items[page] = NO_SLOT;
    this.holes.push(slot);
  }

  /** A negative count unpins. */
  pin(count: i32): void {
    this.pinned += count;
    for (let i = 0; i < count; i++) this.fillTopHole();
    for (let i = 0; i > count; i--) this.holes.push(this.takeSlot());
  }

  private fillTopHole(): void {
    if (this.holes.size > 0) this.slots.vacate(this.holes.pop());
  }

  @inline
  private takeSlot(): i32 {
    if (this.slots.isFull) this.renumber();
    return this.slots.next++;
  }

  /** The slots keep their order, so the heap stays a heap. */
  private renumber(): void {
    const slots = this.slots;
    slots.beginRenumbering();
    slots.renumber(this.slotOf.items, this.slotOf.length);
    slots.renumber(this.holes.values.items, this.holes.size);
    slots.endRenumbering(capacityFor(max(slots.next, this.slotOf.length)));
  }
}

export const LRU_WITH_HOLES_BYTES = i32(offsetof<LruWithHoles>() + offsetof<MaxHeap>()) + SLOTS_BYTES;
