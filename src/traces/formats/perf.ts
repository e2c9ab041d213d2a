// `perf script -F pid,tid,time,event,addr,ip`, after `perf record -d` or `perf mem record`:
// https://man7.org/linux/man-pages/man1/perf-script.1.html
//
//   62/62  2.41: page-faults:  7f2f9c110  401a2b        the data address comes before the instruction pointer
//
// A thread's name may come first, a processor before the time, a period before the event, and a symbol after each
// address. The name can be any text, so it may look like any of the other fields.
//
// Also `perf mem report -D`, as tools/perf/builtin-mem.c in Linux writes it:
//
//   62 62 0x401a2b 0x7f2f9c110 12 0x68100142 /bin/sh:main        pid, tid, ip, address, weight, data source, symbol

import { LOAD, STORE } from "../../model/codes.js";
import { PERF_FIELDS } from "../../model/warnings/file.js";
import type { Format, Sample } from "./format.js";
import { meaningfulLines } from "./parts/line-format.js";
import { type StringLine, stringFormat } from "./parts/string-format.js";

/** The time, the event or both, up to the first address. */
const HEAD =
  /(?:^|\s)(?:(\d+\.\d+):\s+(?:\d+\s+)?(?:([a-z]\S{0,200}):\s+)?|([a-z]\S{0,200}):\s+)(?=[0-9a-f]+(?:\s|$))/gi;
const MEMORY_EVENT = /fault|mem|loads|stores|\//i;
/** A name has at most 15 bytes. perf aligns it to the right of this many, unless it prints call chains. */
const NAME_WIDTH = 16;
/** Ids may end there by chance, in a line whose blanks were squeezed or that was indented. */
const PADDED_NAME = /^(?! +\d+\/\d+ ) {2}.{13}\S /;
/** The last pid/tid. */
const PROCESS = /(?<!\S)(\d+)\/\d+(?!\S)(?!.*\s\d+\/\d+(?!\S))/;
const THREAD = /(\d+)\s*(?:\[\d+\]\s*)?$/;
const ANOTHER_ADDRESS = /\s(?:(?=[a-f]*\d)[0-9a-f]{4,16}|0)(?!\S)/i;
/** On its first line, perf writes "0x016" where it means "0x". A physical address and a page size may come before the weight. */
const RAW_SAMPLE =
  /^(\s*(\d+)[\s,;]+\d+[\s,;]+0x[0-9a-f]+[\s,;]+0x(?:016(?=[1-9a-f]|0\b))?)[0-9a-f]+[\s,;]+(?:\S{1,20}?[\s,;]+){0,2}?\d+[\s,;]+0x([0-9a-f]+)[\s,;]+[^\s:]+:/i;
/** In the last digit of a data source. */
const STORE_BIT = 4;
/** It follows the number of the data source, so that number is no address. */
const DECODED_SOURCE = /^\s*\|OP /i;
/** With -g, a sample's call chain follows it. */
const CALLER = /^\t\s*[0-9a-f]+(\s|$)/i;
/** A sample with a call chain and no data address ends with its event. */
const EVENT_ONLY = /\s\d+\.\d+:\s+(?!PERF_RECORD)[a-z]\S{0,200}:\s*$/i;
/** The number after the time is a period if the event follows it, or if it ends the line in a field of 10, and not of 16. */
const PERIOD = /^\s*\d+\.\d+:(?:\s+\d+\s+[a-z]\S{0,200}:(?:\s|$)| (?=[ \d]{10} ?$) +\d+ ?$)/i;
/** Two samples, each with its call chain: a tab and an address in a field of 16, on each line up to an empty one. */
const TWO_CHAINS = /^(?:#.*\n)*(?:[^\t\n]*\n(?:\t(?!0)[ \da-f]{15}[\da-f](?: .*)?\n)+\n){2}/;
/** A name, where the ids and the time follow it. */
const LEADING_NAME = /^(?!# ).{1,16}?(?= +\d+(\/\d+)? +(\[\d+\] +)?\d+\.\d+: )/;
/** The fields that matter come early. Symbols can go on for much longer. */
const HEAD_LENGTH = 400;

const samples = stringFormat({
  name: "perf",
  summary: "perf script with data addresses, or perf mem report -D",
  parser(log, sample) {
    log.warn({ kind: "perfSamples" });
    const hasOnlyWeights = startsWithWeights(sample);
    const hasCallChains = sample.lines.some((text) => CALLER.test(text));
    const hasOnlyChains = hasCallChains && !sample.lines.some((text) => !CALLER.test(text) && headOf(text));
    const mayHaveIp = !allHaveCallChains(sample);
    let firstThread: string | undefined;
    let inSample = false;
    function hasNoAddress({ low, high }: StringLine): boolean {
      if (low === 0 && high === 0) log.note("Samples with no data address were passed over.");
      return low === 0 && high === 0;
    }
    const noAddresses = ({ number }: StringLine): Error =>
      log.error(
        `it has instruction pointers, weights or data sources, but no data addresses. Use perf record -d, then ${PERF_FIELDS}`,
        number,
      );

    return (line, out) => {
      const { text } = line;
      const raw = RAW_SAMPLE.exec(text.slice(0, HEAD_LENGTH));
      if (raw) {
        const [, prefix, pid, source] = raw;
        if (!line.hexAt(prefix.length)) return false;
        if (hasNoAddress(line)) return true;
        out.enter(log.sequence.spaceOf(pid));
        return out.add(Number.parseInt(source.slice(-1), 16) & STORE_BIT ? STORE : LOAD, line);
      }
      const match = headOf(text);
      // With call chains, a name starts its line. perf's own comments have a space after the #.
      const isComment = text.startsWith("#") && !(hasCallChains && /^#\S/.test(text));
      if (match === null && hasOnlyChains && EVENT_ONLY.test(text)) {
        inSample = true;
        throw noAddresses(line);
      }
      if (match === null || isComment) return inSample && CALLER.test(text);
      const [head, time, timedEvent = "", event = timedEvent] = match;
      if (time === undefined && !MEMORY_EVENT.test(event)) return false;
      if (!line.hexAt(match.index + head.length)) return false;
      inSample = true;
      if (hasNoAddress(line)) return true;
      const rest = text.slice(line.at);
      if (mayHaveIp && rest.trim() === "") log.warn({ kind: "perfOneAddress" });
      const isIp = mayHaveIp && rest.trim() !== "" && !ANOTHER_ADDRESS.test(rest);
      const isPeriod = event === "" && PERIOD.test(text.slice(match.index));
      if (hasOnlyWeights || DECODED_SOURCE.test(rest) || isIp || isPeriod) throw noAddresses(line);
      const { pid, name, thread } = taskOf(text, match.index, time !== undefined);
      firstThread ??= thread;
      if (pid) out.enter(log.sequence.spaceOf(pid, name));
      else if (thread !== firstThread) log.warn({ kind: "perfThreads" });
      return out.add(/store/i.test(event) || rest.includes("OP STORE") ? STORE : LOAD, line);
    };
  },
});

export const perf: Format = {
  ...samples,
  // A name can look like a comment, or like a message of Valgrind. The rest of such a line outweighs it.
  detect(sample) {
    const heads = sample.lines
      .slice(0, 100)
      .filter((text) => text !== "" && !text.startsWith("# ") && !CALLER.test(text));
    if (heads.length === 0 || !heads.every((text) => LEADING_NAME.test(text))) return samples.detect(sample);
    const lines = sample.lines.map((text) => text.replace(LEADING_NAME, "name"));
    return samples.detect({ ...sample, lines }) && 0.95;
  },
};

/** With too few fields to be read, the callers of each sample would pass for a list of addresses. */
export function startsWithCallChains({ lines }: Sample): boolean {
  return TWO_CHAINS.test(`${lines.slice(0, 1000).join("\n")}\n`);
}

/** A match that starts where the name can be is part of the name, if a real head follows it. */
function headOf(line: string): RegExpExecArray | null {
  const text = line.slice(0, HEAD_LENGTH);
  HEAD.lastIndex = 0;
  let head = HEAD.exec(text);
  for (let match = head; match && match.index < NAME_WIDTH; ) {
    // The blank that ends one match may start the next.
    HEAD.lastIndex--;
    match = HEAD.exec(text);
    if (match && (match[1] !== undefined || MEMORY_EVENT.test(match[3]))) head = match;
  }
  return head;
}

/** Whose sample a line is, by the fields before its head, which starts at `end`. */
function taskOf(text: string, end: number, hasTime: boolean): { pid?: string; name?: string; thread?: string } {
  const start = end >= NAME_WIDTH && PADDED_NAME.test(text) ? NAME_WIDTH : 0;
  const fields = text.slice(start, end);
  const thread = hasTime ? THREAD.exec(fields)?.[1] : undefined;
  const process = PROCESS.exec(fields);
  // No bare number comes between the ids and the time. If one does, it is the only id.
  const isInName = process && hasTime && /\s\d+(?!\S)/.test(fields.slice(process.index + process[0].length));
  return process && !isInName
    ? { pid: process[1], name: text.slice(0, start + process.index).trim(), thread }
    : { thread };
}

/** A sample with a call chain has its instruction pointer in that chain, so a lone address on its line is the data's. */
function allHaveCallChains({ lines }: Sample): boolean {
  const afterHeads = lines.slice(1).filter((_, index) => !/^(#|\t)/.test(lines[index]) && headOf(lines[index]));
  return afterHeads.some((text) => CALLER.test(text)) && afterHeads.every((text) => text === "" || CALLER.test(text));
}

/** Without addr, a sample's weight stands where its address would. It is a small decimal number. A page fault has none. */
function startsWithWeights(sample: Sample): boolean {
  // The last line may have been cut inside its address.
  const lines = meaningfulLines(sample, 100);
  const firsts = lines.slice(0, Math.max(1, lines.length - 1)).flatMap((line) => {
    const match = headOf(line);
    return match && !/fault/i.test(match[0]) ? line.slice(match.index + match[0].length).split(/\s/, 1) : [];
  });
  return firsts.some((first) => first !== "0") && firsts.every((first) => /^\d{1,5}$/.test(first));
}
