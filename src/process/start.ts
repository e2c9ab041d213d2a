// How a running process was started. It must be read while the process lives.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { attempt } from "../support/attempt.js";
import type { Proc } from "./proc.js";

export interface Start {
  pid: number;
  /** The path of its executable, or else its name, and whether Go built that. */
  program: string;
  isGo: boolean;
  /** Its command line, and the words in the files of options that it was given. */
  words: string[];
  /** Undefined if it is another user's. */
  environment: Record<string, string | undefined> | undefined;
  cores: number | undefined;
}

/** The start of the note that Go's linker puts near the start of a program: its type, and its owner. */
const GO_NOTE = Buffer.from("\x04\0\0\0Go\0\0", "latin1");
const OPTIONS_FILE = /^(?:@|-XX:(?:Flags|VMOptionsFile)=)(.+)/;
const HEAD_BYTES = 1 << 16;

/** `earlier` is an earlier look, whose words a new title may have overwritten. Undefined if it has ended. */
export function startOf(pid: number, proc: Proc, earlier?: Start): Start | undefined {
  // A title can replace the first word of a process, but not its name.
  const program =
    proc.program(pid)?.replace(/ \(deleted\)$/, "") ?? (proc.hidesReads(pid) ? proc.stat(pid)?.name : undefined);
  if (program === undefined) return undefined;
  const same = earlier?.pid === pid && earlier.program === program ? earlier : undefined;
  // In the middle of an exec, it shows no words and no environment yet.
  if (same && (same.environment ? Object.keys(same.environment).length > 0 : same.words.length > 1)) return same;
  const folder = `${proc.root}/${pid}`;
  const wordsIn = (path: string): string[] =>
    headOf(`${folder}/${path.startsWith("/") ? "root" : "cwd"}/${path}`)
      ?.toString()
      .replace(/#.*/g, "")
      .split(/\s+/) ?? [];
  const pairs = proc
    .variables(pid)
    .filter(Boolean)
    .map((each) => each.split(/=(.*)/s, 2));
  const words = proc.words(pid);
  const options = pairs.flatMap(([name, value = ""]) => (name.endsWith("_OPTIONS") ? value.split(/\s+/) : []));
  const files = [...words, ...options].flatMap((word) => OPTIONS_FILE.exec(word)?.[1] ?? []);
  return {
    pid,
    program,
    isGo: same?.isGo ?? isBuiltByGo(`${folder}/exe`),
    words: [...words, ...files.flatMap(wordsIn)],
    environment: proc.hidesReads(pid) ? undefined : Object.fromEntries(pairs),
    cores: proc.cores(pid),
  };
}

export function isBuiltByGo(path: string): boolean {
  return !!headOf(path)?.includes(GO_NOTE);
}

/** Only of a plain file: to read a pipe would take the program's own input. */
function headOf(path: string): Buffer | undefined {
  if (!attempt(() => statSync(path))?.isFile()) return undefined;
  return attempt(() => {
    const [descriptor, head] = [openSync(path, "r"), Buffer.alloc(HEAD_BYTES)];
    try {
      return head.subarray(0, readSync(descriptor, head));
    } finally {
      closeSync(descriptor);
    }
  });
}
