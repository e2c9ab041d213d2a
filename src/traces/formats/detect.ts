// Which format a file is in, from its content alone.

import { DRMEMTRACE_ADVICE } from "../../io/compression.js";
import type { ReadOptions } from "../../model/trace.js";
import { LACKEY_PIPE_REMEDY, PERF_FIELDS } from "../../model/warnings/file.js";
import { quote } from "../../support/errors.js";
import { csv } from "./csv.js";
import { FORMAT_OPTIONS, type Format, type Sample } from "./format.js";
import { json } from "./json/format.js";
import { FORMAT_NAMES } from "./names.js";
import type { FileLog } from "./parts/file-log.js";
import { perf, startsWithCallChains } from "./perf.js";
import { detectFormat, formatNamed } from "./registry.js";
import { namesColumns } from "./rows/columns.js";

const TOP_CHARACTERS = 1 << 12;
/** Much ordinary text fits these. */
const GENERAL_FORMATS = ["addresses", "csv", "json"];

/** What people mistake for a trace, by the start of its text. */
const NOT_TRACES: [start: RegExp, advice: string][] = [
  [/^PERFILE2/, "it is perf's own data. Pipe it: perf script -F pid,tid,time,event,addr,ip | pagecurve"],
  // Its first entry is a header with a version, and its second is a marker or a thread.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the file is binary
  [/^\x19\0{3}[^\0]\0{7}[\x16\x1c]\0/, DRMEMTRACE_ADVICE],
  [
    // Its magic number ends with a version, in either byte order.
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the file is binary
    /^([\x07\x08]tae|eat[\x07\x08])/,
    "it is blktrace's binary data. Pipe it as text: blkparse -i NAME | pagecurve, for the files NAME.blktrace.N. " +
      "For one merged file: blkparse -i - < FILE | pagecurve",
  ],
  [/^.ELF/, "it is a program, not a trace. To trace it: pagecurve run -- PROGRAM"],
  [/^\0[^\0]\0[^\0]\0|^\0\ufeff/, "it is UTF-32 text. Save it as UTF-8."],
  [
    /^[^\n\d[]*\[[\d\s,.e+]*\s\.\.\.,?\s+\d/,
    'it is a printed list that leaves items out at "...". Save all of them, for example with numpy.savetxt.',
  ],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer, not the file itself. Fetch that with git lfs pull."],
  [
    /^\s*\{(?=.*"input":\s*\{)(?=.*"skippedLines":)/s,
    "it is a saved result, not a trace. To show it or get new advice from it: pagecurve report FILE",
  ],
];

/** The format that the options name, or else the one that fits the sample best, if any does. */
export function likeliestFormat(sample: Sample, { format }: ReadOptions): Format | undefined {
  return format === undefined ? detectFormat(sample) : formatNamed(format);
}

/** The format that reads the file, given the likeliest. It is an error if there is none. */
export function chooseFormat(likeliest: Format | undefined, sample: Sample, log: FileLog): Format {
  const { options } = log;
  log.mayBeOutput &&=
    !describesFormat(options) && (likeliest === undefined || GENERAL_FORMATS.includes(likeliest.name));
  let format = likeliest && options.format !== undefined ? likeliest : confirmed(likeliest, sample, log);
  if (format.name === "addresses" && namesColumns(options)) format = csv;
  for (const option of FORMAT_OPTIONS) {
    if (options[option] === undefined || format.options?.includes(option)) continue;
    log.warn({ kind: "ignoredOption", option, format: format.name });
  }
  return format;
}

/** Whether the user has said what the file is, or how it is laid out. */
export function describesFormat({ format, column, columns }: ReadOptions): boolean {
  return (format ?? column ?? columns) !== undefined;
}

function confirmed(format: Format | undefined, sample: Sample, log: FileLog): Format {
  const { lines } = sample;
  const top = lines.slice(0, 100).join("\n").slice(0, TOP_CHARACTERS);
  const advice =
    format !== perf && startsWithCallChains(sample)
      ? `it has the call chains of perf's samples, but too few of their fields. Use ${PERF_FIELDS}`
      : NOT_TRACES.find(([start]) => start.test(top))?.[1];
  if (advice) {
    log.mayBeOutput = false;
    throw log.error(advice);
  }
  const index = lines.findIndex((line) => !/^\s*(#|$)/.test(line));
  if (format === undefined && index < 0 && sample.whole) {
    log.mayBeOutput = false;
    throw log.error(`no records: it is empty. ${log.reading.consumer.remedyIfEmpty ?? LACKEY_PIPE_REMEDY}`);
  }
  // Naming a column says that text is a table or a list, whatever else it looks like.
  const { column, columns } = log.options;
  if ((column ?? columns) !== undefined && format !== json && (format === undefined || format.isText)) {
    return namesColumns(log.options) ? csv : formatNamed("addresses");
  }
  if (format) return format;
  const names = FORMAT_NAMES.join(", ");
  if (top.includes("\0")) {
    throw log.error(
      "it is binary, and in no trace format that is known. If it holds plain 64-bit integers, pipe them as text: " +
        `od -An -v -tu8 -w8 FILE | pagecurve. Or name its format with --format: ${names}.`,
    );
  }
  const start = Math.max(0, index);
  const remedy = log.mayBeOutput ? "" : ` Name one with --format: ${names}.`;
  throw log.error(`${quote(lines[start] ?? "")} begins no trace format that is known.${remedy}`, start + 1);
}
