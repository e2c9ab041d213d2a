// A process's memory, from /proc/PID/smaps and smaps_rollup. All sizes are in bytes.
//
// A process's *Pss* counts each of its pages divided by the number of processes that map it.
import { decoded, kilobytesAfter } from "./kernel-files.js";

export interface Mapping {
  /** A file's path, a name such as "[heap]", or nothing. */
  name: string;
  /** The same in every process that maps the same pages. */
  key: string;
  /** Its file's device and inode, if it has a file. */
  file?: string;
  /** Only for a large mapping of data on a disk: the part of its file that it covers. */
  coveredBytes?: number;
  /** Its file is on tmpfs, or is shared memory. */
  inMemory: boolean;
  resident: number;
  pss: number;
  /** Of the resident pages. In a file's mapping, these are the private copies. */
  anonymous: number;
  /** Given back with MADV_FREE. Linux drops these pages when it needs room. */
  lazyFree?: number;
  /** Of the resident pages, those that no other process maps. */
  privateClean?: number;
  privateDirty?: number;
  isLocked?: boolean;
  swapPss?: number;
  /** Used since the referenced bits were last cleared. */
  referenced?: number;
}

/** The sums over all mappings. */
export interface Rollup {
  anonymousPss: number;
  sharedPss: number;
  lazyFree: number;
  swapPss: number;
}

/** A mapping of shared memory that the process may write to. */
export interface Segment {
  /** As in a `Mapping`. */
  file: string;
  /** Its addresses, as /proc/PID/map_files names them. */
  range: string;
  /** From the start of its file to the end of the mapping. */
  size: number;
}

/** Shared anonymous memory, System V segments and memfds are files of a tmpfs that is mounted nowhere. */
const UNMOUNTED_TMPFS = /^(\/dev\/zero \(deleted\)|\/SYSV[\da-f]{8}|\/memfd:|\[anon_shmem:)/;
const EXECUTABLE = /^[\da-f]+-[\da-f]+ ..x. \S+ (\S+ \d+)/gm;
export const LARGE_MAPPING_BYTES = 8 * 2 ** 20;
const HEADER = /^([\da-f]+)-[\da-f]+ \S+ ([\da-f]+) ([\da-f]+):([\da-f]+) (\d+) *(.*)/;
const WRITABLE_SHARED = /^([\da-f]+)-([\da-f]+) .w.s ([\da-f]+) ([\da-f]+):([\da-f]+) (\d+) *(.*)/gm;

export function fileId(major: number, minor: number, inode: number | string): string {
  return `${major}:${minor} ${inode}`;
}

/** Leaves out the mappings that have no pages, except large ones of data. `memoryDevices` are those of tmpfs, such as "0:25". */
export function parseMappings(
  smaps: string,
  memoryDevices: ReadonlySet<string>,
  sizeOf: (path: string) => number | undefined = () => undefined,
): Mapping[] {
  // It takes another pass over the text, which most processes do not need.
  let codeFiles: Set<string> | undefined;
  const holdsCode = (id: string): boolean => {
    codeFiles ??= new Set([...smaps.matchAll(EXECUTABLE)].map(([, each]) => each));
    return codeFiles.has(id);
  };
  return smaps.split(/\n(?=[\da-f]+-)/).flatMap((text) => {
    const bytes = (label: string): number | undefined => kilobytesAfter(text, label);
    const [size = 0, resident = 0, swapPss] = [bytes("Size:"), bytes("Rss:"), bytes("SwapPss:")];
    const header = (resident || swapPss || size >= LARGE_MAPPING_BYTES) && HEADER.exec(text);
    if (!header) return [];
    const [, start, offset, , , inode, name] = header;
    const [major, minor] = [header[3], header[4]].map((digits) => Number.parseInt(digits, 16));
    const file = major + minor === 0 ? undefined : fileId(major, minor, inode);
    const inMemory = UNMOUNTED_TMPFS.test(name) || memoryDevices.has(`${major}:${minor}`);
    const isLargeData =
      file && !inMemory && size >= LARGE_MAPPING_BYTES && !holdsCode(`${header[3]}:${header[4]} ${inode}`);
    // A mapping may reach far beyond the end of its file.
    const coveredBytes = isLargeData ? Math.min(size, Number(sizeOf(decoded(name))) - Number.parseInt(offset, 16)) : 0;
    if (!(resident || swapPss || coveredBytes > 0)) return [];
    return {
      name: decoded(name),
      key: file ? `${file} ${offset}` : start,
      file,
      ...(coveredBytes > 0 && { coveredBytes }),
      inMemory,
      resident,
      pss: bytes("Pss:") ?? resident,
      anonymous: bytes("Anonymous:") ?? resident,
      lazyFree: bytes("LazyFree:"),
      privateClean: bytes("Private_Clean:"),
      privateDirty: bytes("Private_Dirty:"),
      isLocked: !!bytes("Locked:"),
      swapPss,
      referenced: bytes("Referenced:"),
    };
  });
}

/** From /proc/PID/maps, which walks no page tables. */
export function parseSegments(maps: string, memoryDevices: ReadonlySet<string>): Segment[] {
  return [...maps.matchAll(WRITABLE_SHARED)].flatMap((fields) => {
    const [start, end, offset, major, minor] = fields.slice(1, 6).map((digits) => Number.parseInt(digits, 16));
    const [inode, name] = fields.slice(6);
    if (!UNMOUNTED_TMPFS.test(name) && !memoryDevices.has(`${major}:${minor}`)) return [];
    const range = `${start.toString(16)}-${end.toString(16)}`;
    return { file: fileId(major, minor, inode), range, size: offset + end - start };
  });
}

/** Undefined before Linux 5.3, whose rollup does not give the Pss by kind. */
export function parseRollup(text: string | undefined): Rollup | undefined {
  const values = ["Pss_Anon:", "Pss_Shmem:", "LazyFree:", "SwapPss:"].map((label) => kilobytesAfter(text, label));
  if (!values.every((value) => value !== undefined)) return undefined;
  const [anonymousPss, sharedPss, lazyFree, swapPss] = values;
  return { anonymousPss, sharedPss, lazyFree, swapPss };
}
