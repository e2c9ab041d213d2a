// What holds for every format in the table.
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analyze } from "../../../src/analysis/analyze.js";
import { FORMAT_NAMES } from "../../../src/traces/formats/names.js";
import { fromStream } from "../../../src/traces/formats/read.js";
import { FORMATS } from "../../../src/traces/formats/registry.js";
import { MODELS } from "../../models/policies/index.js";
import { referencesOf } from "../../models/references.js";
import { cutAt } from "../../support/records.js";
import { inPieces, read } from "./support.js";
import { program, WRITERS } from "./writers.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED_AS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16, as PowerShell writes": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 with no mark": utf16,
  "a comment in a legacy code page": (text) => Buffer.from(`# donn\xe9es\n${text}`, "latin1"),
  "upper case": (text) => text.toUpperCase(),
  "lower case": (text) => text.toLowerCase(),
  tabs: (text) => (text.includes("\t") ? text : text.replace(/(?<=[\d:,]) +/g, "\t")),
  "leading and trailing spaces": (text) => text.replace(/^(.+)$/gm, "  $1  "),
  "no final newline": (text) => text.trimEnd(),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n\n")}`,
  "a title": (text) => `Memory trace of the second run\n\n${text}`,
  gzip: gzipSync,
};

it("lists the name of each format, in the same order", () => {
  expect(FORMAT_NAMES).toEqual(FORMATS.map(({ name }) => name));
});

it("has a writer for each format", () => {
  expect(new Set(WRITERS.map(({ format }) => format))).toEqual(new Set(FORMATS.map(({ name }) => name)));
});

describe.each(WRITERS)("$title", ({ format, keeps, write, unit, binary }) => {
  const records = keeps(program(1, 150));
  const clean = { format, unit, records, skippedLines: 0 };

  it("is detected, and gives the records that it carries", async () => {
    expect(await read(await write(records), { strict: true })).toMatchObject(clean);
    expect(await read(await write(records), { format: format.toUpperCase() })).toMatchObject(clean);
  });

  it("gives the faults of the slow models", async () => {
    const frames = [1, 3, 10];
    const policies = ["lru", "opt", "fifo"];
    const [result] = (await analyze(fromStream([await write(records)]), { policies, frames })).results;
    const references = referencesOf(records, unit === "page" ? 1 : 4096);
    expect(result.references).toBe(references.length);
    expect(result.pages).toBe(new Set(references.map(({ page }) => page)).size);
    for (const [index, policy] of policies.entries()) {
      const expected = frames.map((size) => MODELS[policy](references, size, {}));
      expect(result.curves[index].faults).toEqual(expected.map(({ faults }) => faults));
      if (policy !== "opt")
        expect(result.curves[index].writeBacks).toEqual(expected.map(({ writeBacks }) => writeBacks));
    }
  });

  it("may have one record", async () => {
    const one = records.slice(0, 1);
    const [result] = (await analyze(fromStream([await write(one)]))).results;
    expect((await read(await write(one))).records).toEqual(one);
    expect(result.curves.map(({ faults }) => faults.at(-1))).toEqual(result.curves.map(() => result.pages));
  });

  it("may be cut into chunks at any byte, within the sample and beyond it", async () => {
    const many = keeps(program(2, 4000));
    const content = await write(many);
    const expected = (await read(content)).brief;
    expect((await read(content)).records).toEqual(many);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.nat(), { minLength: 30, maxLength: 60 }), async (places) => {
        expect((await read(cutAt(content, places))).brief).toBe(expected);
      }),
      { seed: 5, numRuns: 3 },
    );
    const bytes = Buffer.from(content);
    const cut = [bytes.subarray(0, 66000), ...inPieces(bytes.subarray(66000, 66300), 1), bytes.subarray(66300)];
    expect((await read(cut)).brief).toBe(expected);
  });

  it.each(binary ? ["gzip"] : Object.keys(SAVED_AS))("is the same with %s", async (name) => {
    expect(await read(SAVED_AS[name](await write(records)))).toMatchObject(clean);
  });

  it("refuses prose, even when it is named", async () => {
    const prose = "It was late, and the build had failed again.\nNobody knew why: the log said nothing.\n".repeat(50);
    await expect(read(`${prose}12\n${prose}`, { format })).rejects.toMatchObject({ name: "InputError" });
  });
});
