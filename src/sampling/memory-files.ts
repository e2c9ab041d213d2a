import type { MemoryFile, Proc } from "../process/proc.js";
import { sumOf } from "../support/arrays.js";

/** More are not followed once they are closed, so that memory stays bounded. */
const MAX_CLOSED = 1000;

/** The memfds and tmpfs files that some processes have written to. Their pages count even where nothing maps them. */
export class MemoryFiles {
  private byId = new Map<string, MemoryFile>();

  constructor(private readonly proc: Proc) {}

  get all(): MemoryFile[] {
    return [...this.byId.values()];
  }

  get bytes(): number {
    return sumOf(this.byId.values(), ({ bytes }) => bytes);
  }

  has(id: string | undefined): boolean {
    return id !== undefined && this.byId.has(id);
  }

  /** Looks at the known files again, and for new ones that `pids` have open. Returns whether the set has changed. */
  refresh(pids: readonly number[]): boolean {
    const known = this.all.slice(-MAX_CLOSED).flatMap((file) => this.proc.memoryFileNow(file) ?? []);
    const files = [...known, ...pids.flatMap((pid) => this.proc.memoryFiles(pid))];
    const before = this.byId;
    this.byId = new Map(files.map((file) => [file.id, file]));
    return before.size !== this.byId.size || files.some(({ id }) => !before.has(id));
  }
}
