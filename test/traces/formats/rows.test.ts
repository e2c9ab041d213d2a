import { describe, expect, it } from "vitest";
import { analyze, fromStream } from "../../../src/index.js";
import { briefOf, inPieces, read } from "./support.js";

describe("a table", () => {
  it.each([
    ["semicolons and decimal commas", "time;address;op\n0,5;0x1000;R\n0,7;0x2000;W\n"],
    ["a sep= line", "sep=|\naddress|op\n0x1000|R\n0x2000|W\n"],
    ["quotes", '"note","address","op"\n"a, ""b""", "0x1000" ,"R"\n"",0x2000,"W"\n'],
    ["a newline in a cell", 'note,address,op\n"one\n\n7,0x9000,W",0x1000,R\nx,0x2000,W\n'],
    ["a padded title and empty rows", "Address trace,,\n,,\naddress,op,\n0x1000,R,\n,,\n0x2000,W,\n"],
    ["a header in a comment", "# time, addr, rw\n1, 4096, r\n2, 8192, w\n"],
    ["aligned columns", "  time   address  op\n     1    0x1000   R\n    20    0x2000   W\n"],
    ["an unnamed index", "\taddress\tis_write\n0\t4096.0\tFalse\n1\t8192.0\tTrue\n"],
    ["an instruction pointer", "ip,addr,type\n0x401a2b,0x1000,load\n0x401a2f,0x2000,store\n"],
    ["marks under any name", "address,what\n0x1000,R\n0x2000,W\n"],
    ["a repeated header", "address,op\n0x1000,R\naddress,op\n0x2000,W\n"],
    ["a last cell left off", "address,op,size\n0x1000\n0x2000,W\n"],
  ])("may have %s", async (_, text) => {
    expect(await read(text, { strict: true })).toMatchObject({ format: "csv", brief: "L 1000 S 2000", warnings: "" });
  });

  it("takes the unit from the column's name, and a size only for addresses", async () => {
    expect(await read("address,size\n4090,16\n")).toMatchObject({ unit: "address", brief: "L ffa,16" });
    expect(await read("op,size,lbn\n2a,512,9\n28,512,7\n", { pageSizes: [512] })).toMatchObject({
      unit: "page",
      brief: "S 9 L 7",
    });
  });

  it.each(["a,b\n1,2\n3,4\n", "vaddr,paddr\n1,2\n", "op,size\nR,8\n", "id,where\n1,50\n2,60\n", "foo\nbar\nbaz\n"])(
    "asks about %j",
    (text) => expect(read(text)).rejects.toThrow("--column"),
  );

  it("takes --column by name or number, and suggests a name", async () => {
    const text = Buffer.from("when,donn\xe9e,where\n1,5,50\n2,6,60\n", "latin1");
    expect(await briefOf(text, { column: "WHERE" })).toBe("L 50 L 60");
    expect(await briefOf(text, { column: "donnée" })).toBe("L 5 L 6");
    expect(await read(text, { column: 3, strict: true })).toMatchObject({ brief: "L 50 L 60" });
    await expect(read(text, { column: "wher" })).rejects.toThrow(/no column "wher"\. Did you mean wh/);
    await expect(read(text, { column: 4 })).rejects.toThrow('no column "4"');
  });

  it.each([
    ["address,op\n1.41E+14,R\n", /line 2: .*lost digits/],
    ["key;op\nabc;R\n1,41E+14;R\n", /line 3: .*lost digits/],
    ['address,op\n12,R\n"4,096",R\n', /line 3: .*thousands/],
    ['address,op\n12,R\n13,"R\n14,R\n', /line 3: a quote opens/],
    ['address,op\n12,R\n13,"R\n14,"R"\n', /line 3: a quote opens/],
  ])("refuses %j", (text, message) => expect(read(text)).rejects.toThrow(message));

  it.each(["3,4,096,8", "3,8", "3,,8", "3,N/A,8", "3,-16,8", "3,16,big", "Total,48,16"])(
    "skips and counts the row %j",
    async (row) => {
      const text = `time,address,size\n1,16,8\n${row}\n4,32,8\n`;
      expect(await read(text)).toMatchObject({ brief: "L 10,8 L 20,8", skippedLines: 1 });
    },
  );

  it("has no title below its header", async () => {
    expect((await read("address\nunknown\n0x10\n")).skippedLines).toBe(1);
  });

  it("may have sizes with exponents", async () => {
    expect(await briefOf("address,size\n0x10,1.6E+01\n")).toBe("L 10,16");
  });

  it("warns of kinds that it does not know", async () => {
    expect((await read("address,op\n0x10,1\n")).warnings).toContain('such as "1" are not known');
  });

  it("keeps processes apart", async () => {
    const { spaces } = await read("pid,address\n7,0x1000\n8,0x1000\n7,0x1000\n");
    expect(spaces.map(({ pid }) => pid)).toEqual([7, 8, 7]);
    expect(spaces[0]).toBe(spaces[2]);
  });
});

describe("string ids", () => {
  /** Each id as the index of its first use. */
  const pattern = async (input, options) => {
    const { records, unit, skippedLines } = await read(input, options);
    expect({ unit, skippedLines }).toEqual({ unit: "page", skippedLines: 0 });
    return records.map(({ address }) => records.findIndex((other) => other.address === address));
  };

  it("are equal only if their bytes are", async () => {
    const ids = [
      "0",
      "foo",
      "7",
      "007",
      "a1",
      "A1",
      "caf\xe9",
      "caf\xe8",
      "#tag",
      "18446744069414584320",
      "f".repeat(32),
    ];
    const text = Buffer.from(`key,size\n${[...ids, ...ids].map((id) => `${id},4096\n`).join("")}`, "latin1");
    expect(await pattern(text)).toEqual([...ids.keys(), ...ids.keys()]);
  });

  it("may first appear after the sample", async () => {
    expect((await pattern(`obj_id\n${"5\n".repeat(40_000)}late\n5\nlate\n`)).slice(-3)).toEqual([40_000, 0, 40_000]);
  });

  it("are found in a named column and in JSON", async () => {
    expect(await pattern("1 /a.html\n2 /b.html\n3 /a.html\n", { column: 2 })).toEqual([0, 1, 0]);
    expect(await pattern('["apple", "bad", "apple", "pear"]')).toEqual([0, 1, 0, 3]);
  });
});

describe("JSON", () => {
  it.each([
    ['[4096, "0x2000", {"address": "0x3000", "op": "W", "size": 8}]', "address", "L 1000 L 2000 S 3000,8"],
    ["[7,0,1]", "page", "L 7 L 0 L 1"],
    ["[9007199254740993, 18446744073709551615]", "page", "L 9007199254740993 L 18446744073709551615"],
    ['{"addr": 9007199254740993, "write": true}', "address", "S 20000000000001"],
    ['{\n  "page": 3\n}\n{\n  "page": 4,\n  "op": "w"\n}', "page", "L 3 S 4"],
    ['[{"x": {"address": 1, "y": ["]", "\\"}"]}, "address": 32, "size": null}]', "address", "L 20"],
  ])("reads %j", async (text, unit, brief) => {
    expect(await read(text, { strict: true })).toMatchObject({ format: "json", unit, brief });
  });

  it.each([
    ["[0x1000, 007, 8,]", "L 1000 L 7 L 8"],
    ['{"page": 1, "write": True, "x": NaN}\n{"page": 2, "path": "C:\\dir\tname\\\\"}', "S 1 L 2"],
    ['{"page": 1}{"page": 2} # two\n# none\n{\n"page": 3\n}{\n"page": 4}', "L 1 L 2 L 3 L 4"],
  ])("reads %j, which is not standard", async (text, brief) => {
    expect(await read(text, { strict: true })).toMatchObject({ format: "json", brief });
  });

  it("keeps ids apart that differ only in bytes that are not UTF-8", async () => {
    const { records } = await read(Buffer.from('{"key": "\xe9"}\n{"key": "\xe8"}\n{"key": "\xe9"}', "latin1"));
    expect(records.map(({ address }) => address === records[0].address)).toEqual([true, false, true]);
  });

  it("reads objects on one line of over 16 MiB, wherever it is, but no such item", async () => {
    const line = `{"page": 1, "note": "${"x".repeat(1 << 12)}"}`.repeat(4100);
    expect((await read(line)).records).toHaveLength(4100);
    expect((await read(`{"page": 1}\n${line}\n{"page": 2}`)).records).toHaveLength(4102);
    const item = `{"page": 1, "note": "${"x".repeat(17 << 20)}"}`;
    await expect(read(`{"page": 1}\n${item}\n`)).rejects.toThrow("line 2: the line is over 16 MiB");
  });

  it("takes a key from --column", async () => {
    await expect(read('{"at": 5, "when": 1}')).rejects.toThrow("--column one of: at, when");
    expect(await briefOf('{"at": 5, "when": 1}', { column: "at" })).toBe("L 5");
  });

  it("counts items that are no reference, at their line", async () => {
    const { brief, skippedLines, warnings } = await read("[1,\nnull, -1, 1.5, 1e3, [2], {},\n2, 3, 4, 5, 6, 7]");
    expect({ brief, skippedLines }).toEqual({ brief: "L 1 L 2 L 3 L 4 L 5 L 6 L 7", skippedLines: 6 });
    expect(warnings).toContain("line 2");
  });

  it("loses only the broken one among lines", async () => {
    const text = '{"page": 1}\n{"page":\n{"page": 2}\n{"page": 3}\n{"page": 4';
    expect(await read(text)).toMatchObject({ brief: "L 1 L 2 L 3", skippedLines: 2 });
  });

  it.each([
    ["[1, 2, 3", "cut short"],
    ["[1, 2,", "cut short"],
    ['[{"page":\n1,\n"op":', /line 3: .* cut short/],
    ["[1,\n2 3]", /line 2: .* is not JSON/],
    ["[1, 2]\n[3, 4]", /line 2: .* follows the array/],
    ["[]", "no records"],
    ["[1.41e+14]", "lost digits"],
    ['{"name": "x", "trace": [{"address": 1}]}', /inside "trace".* jq/],
  ])("refuses %j", (text, message) => expect(read(text)).rejects.toThrow(message));

  it("allows 64 levels and no more", async () => {
    const nested = (depth) => `[{"page": 1, "x": ${"[".repeat(depth - 2)}${"]".repeat(depth - 2)}}]`;
    expect(await briefOf(nested(64))).toBe("L 1");
    await expect(read(nested(65))).rejects.toThrow("nested over 64");
  });

  it("reads items that straddle its buffer, or outgrow it", async () => {
    const pages = Array.from({ length: 200_000 }, (_, i) => (i * 7919) % 1_000_003);
    const text = `[${pages.join()}, {"note": "${"x".repeat(3 << 20)}", "page": 5}]`;
    const { records } = await read(inPieces(text, 65_537));
    expect(records.map(({ address }) => Number(address)).join()).toBe(`${pages.join()},5`);
  });
});

it.each([
  ["time,address\n1,0x1000\n#N/A,0x2000\n# a comment\n3,0x3000\n", 3, 0],
  ["address,op\n0x1000,R\n#REF!,W\n0x3000,R\n", 2, 1],
  ["1\n#N/A\n#note\n2\n", 2, 1],
])("does not take a spreadsheet's error value for a comment: %j", async (text, records, skippedLines) => {
  expect((await analyze(fromStream(text))).input).toMatchObject({ records, skippedLines });
});

describe("a cache's trace", () => {
  const pagesOf = async (text, options) => (await analyze(fromStream([text]), options)).results[0].pages;
  const onTwoHosts = (header, key) => `${header}\n${key},a\n${key},b\n`;
  const HASH = "9a8b0920a38d1ead";

  it("repeats a request op_count times, and knows CacheLib's operations", async () => {
    const rows = ["7,GET_LEASE,2", "8,SET_LEASE,1", "9,getChunkData.NotInit,1", "7,putChunk.NotInit,3", "5,GET,0"];
    const { brief, warnings } = await read(`key,op_name,op_count\n${rows.join("\n")}\n`);
    expect(brief).toBe("L 7 L 7 S 8 L 9 S 7 S 7 S 7");
    expect(warnings).toBe('input: skipped 1 unreadable line, first line 6: "5,GET,0".');
    expect(await briefOf('{"key": 7, "op_count": 2}\n{"key": 8}\n')).toBe("L 7 L 7 L 8");
  });

  it("refuses a count with thousands separators", () =>
    expect(read('key,op_count\n7,1\n8,"1,200"\n')).rejects.toThrow(/line 3: .*thousands separators/));

  it("repeats in the right address space, and makes no more copies than are read", async () => {
    const { spaces } = await read("pid,page,op_count\n1,7,2\n2,7,1\n1,7,4000000000\n", { limit: 70_000 });
    expect([spaces.length, ...spaces.slice(0, 4).map(({ pid }) => pid)]).toEqual([70_000, 1, 1, 2, 1]);
  });

  it.each([
    ["block_id,host_name", 7, {}],
    ["key,host", 7, {}],
    ["key,client", HASH, {}],
    ["block,server", HASH, {}],
    ["digest,host", HASH.repeat(2), { column: "digest" }],
  ])("does not split an id by host or client: %s", async (header, key, options) => {
    expect(await pagesOf(onTwoHosts(header, key), options)).toBe(1);
  });

  it.each([
    ["block,host", 7, {}],
    ["block_id,disk", 7, {}],
    ["offset,host", 4096, {}],
    ["key,client", HASH, { columns: ["id", "host"] }],
  ])("splits a place on a device, or where --columns asks: %s", async (header, key, options) => {
    expect(await pagesOf(onTwoHosts(header, key), options)).toBe(2);
  });
});

describe("a size in sectors", () => {
  it.each([
    ["8 16\n0 1\n", { columns: ["sector512", "size512"] }],
    ["offset,nr_sectors\n4096,16\n0,1\n", {}],
    ['{"sector512": 8, "sector_count": 16}\n{"sector512": 0, "sector_count": 1}\n', {}],
    ["offset,sectors\n4096,16\n0,1\n", {}],
    ["sectors,sector512\n16,8\n1,0\n", {}],
    ['{"offset": 4096, "sectors": 16}\n{"offset": 0, "sectors": 1}\n', {}],
    ["offset,num_sectors,bytes\n4096,2,8192\n0,1,512\n", {}],
  ])("has 512 bytes each, unless a size in bytes is given too: %j", async (text, options) => {
    expect(await read(text, options)).toMatchObject({ brief: "L 1000,8192 L 0,512", warnings: "" });
  });

  it.each(["offset,blocks\n4096,16\n0,1\n", '{"sector512": 8, "blks": 16}\n{"sector512": 0, "blks": 1}\n'])(
    "is asked about if it may be in blocks of another size: %j",
    (text) => expect(read(text)).rejects.toThrow("may be a size"),
  );

  it("is not a column that comes first, or stands alone", async () => {
    const pages = (await read("page\n16\n1\n")).brief;
    for (const text of ["sectors\n16\n1\n", "blocks,offset\n16,7\n1,9\n", "id,sectors\n1,16\n2,1\n"])
      expect((await read(text)).brief).toBe(pages);
  });

  it("is offered where sectors count as pages", async () => {
    expect((await read("sector,nr_sector\n8,16\n0,1\n")).warnings).toMatch(
      /size in sectors: --columns sector512,size512$/,
    );
    expect((await read("lba,length\n8,16\n0,1\n")).warnings).toMatch(/--columns sector512,size\. .* write size512/);
  });
});
