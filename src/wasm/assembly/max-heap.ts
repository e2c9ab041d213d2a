import { capacityFor, Resizable, resizable, resize } from "./memory";

/** Whole numbers from 0, largest first. */
@unmanaged
export class MaxHeap {
  size: i32;
  values!: Resizable<i32>;

  setUp(): void {
    this.values = resizable<i32>();
  }

  /** -1 if it is empty. */
  @inline
  get top(): i32 {
    return this.size > 0 ? this.values.items[0] : -1;
  }

  push(value: i32): void {
    if (this.size === this.values.length) resize(this.values, capacityFor(this.size + 1));
    const items = this.values.items;
    let at = this.size++;
    for (; at > 0 && items[(at - 1) >> 1] < value; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = value;
  }

  pop(): i32 {
    const items = this.values.items;
    const top = items[0];
    const size = --this.size;
    const last = items[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      // Item `size` is still `last`, so it does no harm to compare with it.
      child += i32(items[child + 1] > items[child]);
      if (items[child] <= last) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = last;
    return top;
  }
}
