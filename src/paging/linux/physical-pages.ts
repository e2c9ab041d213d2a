// The pages that exist. A freed page's id is used again, so ids stay as few as the most pages that were ever live.

import type { MemoryKind } from "../../model/profile.js";
import type { AddressSpace } from "../../model/records.js";
import { grown } from "../../support/arrays.js";
import { InputError } from "../../support/errors.js";
import { formatCount } from "../../support/units.js";

/** What a page is charged to. Pages with the same owner object belong together. */
export interface Owner {
  kind: MemoryKind;
  /** A mapping's name, or a file's. */
  name: string;
  /** Absent for files and shared memory, which belong to no one process. */
  process?: AddressSpace;
}

/** Sees pages being made, used and freed, and knows nothing of addresses or system calls. */
export interface PageListener {
  /** The page's first `use` follows at once. */
  allocate(page: number, owner: Owner): void;
  /** One reference. */
  use(page: number, flags: number, owner: Owner): void;
  free(page: number, owner: Owner): void;
  /** Until its next use, this page of a file is as if it had only been streamed. */
  deactivate(page: number): void;
  /** The kernel has taken this many pages for itself, or given them back if the number is negative. */
  chargeKernel(pages: number, owner: Owner): void;
  /** What follows is the doing of this call stack. */
  setStack(stack: number): void;
  /** References that used no page, or were dropped from the trace. */
  skip(references: number): void;
}

export class PhysicalPages {
  /** By id: how many page tables or files hold the page. */
  private holders = new Int32Array(0);
  private readonly owners: (Owner | undefined)[] = [];
  private readonly unused: number[] = [];

  constructor(
    readonly listener: PageListener,
    private readonly maxPages: number,
  ) {}

  /** The most pages that have been live at once. */
  get idsUsed(): number {
    return this.owners.length;
  }

  allocate(owner: Owner): number {
    const page = this.unused.pop() ?? this.newId();
    this.holders[page] = 1;
    this.owners[page] = owner;
    this.listener.allocate(page, owner);
    return page;
  }

  use(page: number, flags: number): void {
    this.listener.use(page, flags, this.owners[page] as Owner);
  }

  share(page: number): void {
    this.holders[page]++;
  }

  isShared(page: number): boolean {
    return this.holders[page] > 1;
  }

  /** Frees the page, unless something else still holds it. */
  release(page: number): void {
    if (--this.holders[page] > 0) return;
    this.listener.free(page, this.owners[page] as Owner);
    this.owners[page] = undefined;
    this.unused.push(page);
  }

  private newId(): number {
    const { length } = this.owners;
    if (length === this.maxPages) {
      throw new InputError(
        `the program has over ${formatCount(length)} pages at once, cached files included. That is more than size can follow.`,
      );
    }
    this.holders = grown(this.holders, length + 1);
    return length;
  }
}
