// Reads what the processes have read and written, and which files they have open.
// A process can have thousands of descriptors, so they are looked at only after a counter has moved.
import {
  briefFilesOf,
  folderBytes,
  type MemoryFile,
  memoryFileNow,
  type OpenFiles,
  openFilesOf,
  type ReadFile,
} from "../../process/open-files.js";
import type { Proc } from "../../process/proc.js";
import { groupBy } from "../../support/arrays.js";
import type { ProcessReading, Reading } from "../readings.js";

/** More files are not followed once they are closed, so that memory stays bounded. */
const MAX_CLOSED = 1000;
/** A process's descriptors are looked at again once it has read this much. */
const READ_STEP = 64 * 1024;
/** A folder is measured once so many of its files have been seen, one after the other. */
const FILES_FOR_A_FOLDER = 3;
const LARGE_BYTES = 2 ** 20;
const MAX_FOLDERS = 10_000;
/** The looks for files that are open only briefly. The first searches look for longer, so that a short watch sees some too. */
const BRIEF = { looks: 100, firstLooks: 1000, firstSearches: 12 };

/** Runs a search for files that are open only briefly, or gives undefined if there is no time for one. */
type Searcher = (search: () => ReadFile[]) => ReadFile[] | undefined;

export class FileReader {
  memoryFiles = new Map<string, MemoryFile>();
  /** By pid: how much it had read at the last look at its descriptors. */
  private readAtLastLook = new Map<number, number>();
  /** By folder: a file that was last seen open in it, and how often another has taken its place. */
  private readonly folders = new Map<string, { id: string; changes: number }>();
  private searches = 0;

  constructor(
    private readonly proc: Proc,
    private readonly searchIfDue: Searcher,
  ) {}

  /** With `findsMemoryFiles`, it looks at the descriptors of every process. */
  read(all: ProcessReading[], findsMemoryFiles: boolean): Pick<Reading, "processes" | "memoryFiles"> {
    const before = this.readAtLastLook;
    this.readAtLastLook = new Map();
    const open: MemoryFile[] = [];
    const processes = all.map((each): ProcessReading => {
      const { pid } = each.stat;
      const io = this.proc.io(pid);
      const last = before.get(pid) ?? 0;
      const hasRead = !!io && Math.abs(io.read - last) >= READ_STEP;
      this.readAtLastLook.set(pid, hasRead ? io.read : last);
      const files = hasRead || findsMemoryFiles ? openFilesOf(each.status.thread, this.proc) : undefined;
      open.push(...(files?.inMemory ?? []));
      if (!io && this.proc.hidesReads(pid)) return { ...each, isDenied: true };
      if (!hasRead || !files) return { ...each, io };
      const { thread } = each.status;
      const readsPipe = this.proc.target(thread, 0)?.startsWith("pipe:");
      return { ...each, io, readsPipe, readFiles: this.filesRead(files, thread, io.read - last) };
    });
    if (!findsMemoryFiles) return { processes };
    const closed = [...this.memoryFiles.values()].slice(-MAX_CLOSED).flatMap((file) => memoryFileNow(file) ?? []);
    this.memoryFiles = new Map([...closed, ...open].map((file) => [file.id, file]));
    return { processes, memoryFiles: [...this.memoryFiles.values()] };
  }

  /** A process that reads much, and holds no large file, may be opening one after another. */
  private filesRead({ read, descriptors }: OpenFiles, pid: number, readBytes: number): ReadFile[] {
    const mayMissSome = readBytes >= LARGE_BYTES && read.every(({ size }) => size < LARGE_BYTES);
    const search = (): ReadFile[] =>
      briefFilesOf(pid, descriptors, this.searches++ < BRIEF.firstSearches ? BRIEF.firstLooks : BRIEF.looks, this.proc);
    const brief = (mayMissSome && this.searchIfDue(search)) || [];
    return [read, ...brief.map((file) => [file])].flatMap((files) => this.withFolders(files, pid));
  }

  private withFolders(files: ReadFile[], pid: number): ReadFile[] {
    return groupBy(files, ({ folder }) => folder).flatMap(([first, ...rest]) => {
      const { id, changes = 0 } = this.folders.get(first.folder) ?? {};
      const isNew = ![first, ...rest].some((file) => file.id === id) && this.folders.size < MAX_FOLDERS;
      if (isNew) this.folders.set(first.folder, { id: first.id, changes: changes + 1 });
      if (!isNew || changes + 1 !== FILES_FOR_A_FOLDER) return [first, ...rest];
      return [{ ...first, folderBytes: folderBytes(`${this.proc.root}/${pid}/root${first.folder}`) }, ...rest];
    });
  }
}
