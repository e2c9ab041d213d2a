// The traps of each tool's format. What they share is in contract.test.ts.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ROOT } from "../../support/cli.js";
import { briefOf, read } from "./support.js";
import { program, WRITERS } from "./writers.js";

const fixture = (name) => readFileSync(join(ROOT, "fixtures/formats", name), "utf8");
const written = (format, instructions) => {
  const { keeps, write } = WRITERS.find((writer) => writer.format === format);
  return write(keeps(program(1, instructions)));
};

describe("pin", () => {
  it("never takes the instruction pointer for the address", async () => {
    expect(await briefOf("0x401a2b: W 0x7ffc1000\n0x401a2f: R (nil)\n#eof\n")).toBe("S 7ffc1000 L 0");
  });

  it("reads a decimal size, and nothing after it", async () => {
    expect(await briefOf("0x401a2b: W 0x7ffc1000 16 0x2a main.c:12\n")).toBe("S 7ffc1000,16");
  });

  it.each([
    ["threads", () => 0],
    ["times", () => 1699999999],
    ["counters", (i) => i + 1],
    ["values", () => "0x2a"],
  ])("does not take appended %s for sizes", async (_, field) => {
    const text = Array.from({ length: 6 }, (_, i) => `0x401a2b: R 0x1fff ${field(i)}\n`).join("");
    expect(await briefOf(text)).toBe(Array(6).fill("L 1fff").join(" "));
  });
});

it("memtrace takes any opcode for a fetch, and needs no header", async () => {
  expect(await briefOf("0x401a2b:  3, rep movs\n0x401a2e:  2, wrmsr\n0x1000: 16, w\n")).toBe(
    "I 401a2b,3 I 401a2e,2 S 1000,16",
  );
  expect(await briefOf("0x401a2b,r,16,0x7ffc1000\n")).toBe("L 7ffc1000,16");
});

describe("drmemtrace", () => {
  it.each(["12 9: 4711", "12: T4711", "T4711", "12 9: W0.T4711", ""])("reads the prefix %j", async (prefix) => {
    const text = `${prefix} <marker: tid 4711 on core 3>\n${prefix} read 8 byte(s) @ 0x7ffc1000 by PC 0x401a2b\n`;
    expect(await briefOf(text, { strict: true })).toBe("L 7ffc1000,8");
  });

  it("takes a no-break space for a space", async () => {
    const line = "12 9: 4711 read 8 byte(s) @ 0x7ffc1000\n";
    expect(await briefOf(line + line.replace(" byte", "\u00a0byte"), { strict: true })).toBe(
      "L 7ffc1000,8 L 7ffc1000,8",
    );
  });

  it("passes over prefetches, spilled bytes and the footer, and keeps workloads apart", async () => {
    const text = [
      "1 1: W0.T1 ifetch      10 byte(s) @ 0x1000 48 b8 00 00 00 00 00 mov",
      `1 1: W0.T1 ${" ".repeat(43)}00 00 00`,
      "2 1: W0.T1 pref-r-L1    1 byte(s) @ 0x9000 by PC 0x1000",
      "3 1: W0.T1 <thread 1 exited>",
      "4 2: W1.T1 write        4 byte(s) @ 0x1000 by PC 0x1000",
      "View tool results:",
      "              2 : total instructions",
    ].join("\n");
    const { brief, spaces, notes } = await read(text, { strict: true });
    expect(brief).toBe("I 1000,10 S 1000,4");
    expect(spaces.map(({ name }) => name)).toEqual(["W0", "W1"]);
    expect(notes).toContain("Prefetches");
  });
});

it.each([
  ["a .trace.zip", `PK\x03\x04${"\0".repeat(26)}chunk.00000000`],
  ["a .trace", `\x19\0\0\0\x07${"\0".repeat(7)}\x1c\0\x0c\0\x07${"\0".repeat(7)}`],
])("drmemtrace's binary trace is refused with the command that gives its text: %s", (_, bytes) =>
  expect(read(bytes)).rejects.toThrow("drrun -t drmemtrace -tool view"),
);

describe("drmemtrace's other versions", () => {
  it("do not fetch a repeated instruction again", async () => {
    const text = [
      "ifetch 2 byte(s) @ 0x1000",
      "ifetch 2 byte(s) @ 0x1000 non-fetched instruction",
      "write 1 byte(s) @ 0x2000",
    ];
    expect(await briefOf(text.map((line) => `1 1: W0.T7 ${line}\n`).join(""), { strict: true })).toBe(
      "I 1000,2 S 2000",
    );
  });

  it("write an instruction as its address and bytes", async () => {
    const text = [
      "T7   0x0000000000401000  48 89 94 24 50 02 00 mov    %rdx, 0x00000250(%rsp)",
      "T7                       00",
      "T7     write 8 byte(s) @ 0x7ffc1000",
      "T7   0x0000000000401008  d8 c1                fadd   %st1",
    ].join("\n");
    expect(await briefOf(text, { strict: true })).toBe("I 401000,7 S 7ffc1000,8 I 401008,2");
  });
});

describe("dinero", () => {
  it("takes 3 and m for reads, and 4, 5, c and v for nothing", async () => {
    expect(await briefOf("2 408ed4\n3 10\n4 20\n5 30\n1 40 a comment\n0 50\n")).toBe("I 408ed4 L 10 S 40 L 50");
    expect(await briefOf("m 0x10 4\nc 20 0\nv 30 0\nw 0x1000 10 then 0x99\n")).toBe("L 10,4 S 1000,16");
  });

  it.each([
    [
      "sizes that are no powers of two",
      "r 7ffc0ff8 18\nw 7ffc2ffc 6\nr 7ffc0000 8\nr 7ffc0000 8\n",
      "L 7ffc0ff8,24 S 7ffc2ffc,6 L 7ffc0000,8 L 7ffc0000,8",
    ],
    ["a size with a letter, which makes 16 hexadecimal too", "r 1000 c\nw 2000 16\n", "L 1000,12 S 2000,22"],
    ["a comment that names its columns", "# label addr size\nr a000 c\nw b000 10\n", "L a000,12 S b000,16"],
    ["that comment, and no letter in a size", "# label addr size\nr a000 18\nw b000 4\n", "L a000,24 S b000,4"],
    ["that comment, and only small sizes", "# label addr size\nm a000 8\ni b000 4\n", "L a000,8 I b000,4"],
    [
      "other names, and sizes that are round only in hexadecimal",
      "# type addr size\nr a000 20\nw b000 4\n",
      "L a000,32 S b000,4",
    ],
    [
      "a comment above labels that are digits",
      "# type address\n2 401a00\n0 7ffc10\n1 7ffc18\n",
      "I 401a00 L 7ffc10 S 7ffc18",
    ],
    ["a flush, which makes 16 hexadecimal", "r a000 16\nv 0 0\nc\n", "L a000,22"],
    [
      "a size of 0 or 2 MiB among usual ones",
      "r a000 8\nr b000 0\nw c000 0x200000\n",
      "L a000,8 L b000 S c000,2097152",
    ],
    ["a word after the address", "2 401a00 fetch\n0 7ffc10 read\n1 7ffc18 W\n", "I 401a00 L 7ffc10 S 7ffc18"],
    ["the instruction after a fetch", "2 401a00 ld r1\n2 401a04 st r1\n", "I 401a00 I 401a04"],
    ["flushes with no address", "2 401a00\n4\n2 401a04\n4 flush\n5\n0 7ffc10\n", "I 401a00 I 401a04 L 7ffc10"],
  ])("is detected with %s", async (_, text, brief) => {
    expect(await read(text, { strict: true })).toMatchObject({ format: "dinero", brief, warnings: "" });
  });

  it.each([
    ["# op addr size\nr a000 12\nw b000 20\n", "L a000,12 S b000,20"],
    ["# op addr size\nr a000 8\nm b000 4\n", "L a000,8 M b000,4"],
    ["# label addr size\nr a000 16\nw b000 64\n", "L a000,16 S b000,64"],
    ["# pid addr\n1 7ffc10\n0 7ffc18\n", "L 7ffc10 L 7ffc18"],
  ])("leaves a table under its comment: %j", async (text, brief) => {
    expect(await read(text)).toMatchObject({ format: "csv", brief });
  });

  it("may have only the label 3, and labels that are padded", async () => {
    expect(await briefOf("3 7ffc10\n3 7ffc18\n")).toBe("L 7ffc10 L 7ffc18");
    expect(await briefOf("0x2 401a00\n01 7ffc18\n00 10\n", { format: "dinero" })).toBe("I 401a00 S 7ffc18 L 10");
  });

  it("doubts odd sizes only where they change the pages, and takes no large number or 0 for one", async () => {
    expect((await read("r 0x1000 37\nw 0x2000 99\n")).warnings).toBe("");
    expect((await read("r 0x1ff0 37\nw 0x2000 99\n")).warnings).toContain("--format addresses");
    expect(await briefOf("r 0x1ff0 37\nw 0x2000 99\n", { format: "addresses" })).toBe("L 1ff0 S 2000");
    expect(await briefOf("r 0x1ff0 37\nw 0x2000 0\n")).toBe("L 1ff0 S 2000");
    await expect(read("r 0x1ff0 8\nw 0x2000 0xdeadbeef\n")).rejects.toThrow("--column");
  });

  it("is asked for where the columns could be decimal", async () => {
    await expect(read("2 1000\n0 2000\n")).rejects.toThrow("--format dinero");
    expect(await briefOf("2 1000\n0 2000\n", { format: "dinero" })).toBe("I 1000 L 2000");
  });

  it("is not an address log with decimal sizes, or with M for modify", async () => {
    expect(await briefOf("R 0x1000 8\nM 0x2000 8\n")).toBe("L 1000 M 2000");
    expect(await read("R 0x1000 16\nW 0x2000 64\n")).toMatchObject({ format: "addresses", brief: "L 1000 S 2000" });
  });
});

describe("perf", () => {
  const real = fixture("perf-pids.txt");
  const fields = real
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const addresses = fields.map((words) => BigInt(`0x${words[3]}`));

  it("reads real output, warns that it is sampled, and keeps processes apart", async () => {
    const { records, spaces, warnings } = await read(real, { strict: true });
    expect(records.map(({ address }) => address)).toEqual(addresses);
    expect(spaces.map(({ pid }) => pid)).toEqual(fields.map(([ids]) => Number.parseInt(ids, 10)));
    expect(new Set(spaces).size).toBe(2);
    expect(warnings).toMatch(/^input: perf records samples[^\n]*$/);
  });

  it("reads the same with commands and symbols, and warns that it has no pids", async () => {
    const { records, warnings } = await read(fixture("perf-symbols.txt"), { strict: true });
    expect(records.map(({ address }) => address)).toEqual(addresses);
    expect(warnings).toContain("several threads or processes");
  });

  it.each(["mem-loads: 250 401a2b main\nmem-loads: 31 401a2f main\n", "mem-loads: 68100142 |OP LOAD|LVL L1 401a2b\n"])(
    "never takes a weight or a data source for the address: %j",
    (text) => expect(read(text)).rejects.toThrow("no data addresses"),
  );

  it.each(["", " table"])("takes the lone address of a sample with a call chain, before %j", async (symbol) => {
    const text = ["7f2f9c110", "559a27548020"]
      .map((address) => `app 62/62 2.41: page-faults:     ${address}${symbol}\n\t    401a2b main\n\n`)
      .join("");
    const { records, warnings } = await read(text, { strict: true });
    expect(records.map(({ address }) => address)).toEqual([0x7f2f9c110n, 0x559a27548020n]);
    expect(warnings).toMatch(/^input: perf records samples[^\n]*$/);
    await expect(read(`${text}app 62/62 2.42: cycles: 401a2b main\n${text}`)).rejects.toThrow("no data addresses");
  });

  it.each([
    "    250000 cpu-clock:ppp: ",
    "   1873412 cycles:P:",
    "cycles: ",
    "    250000 ",
    "    100000 sched:sched_switch: prev_comm=app prev_pid=62",
  ])("refuses samples with call chains that have only %j after their time", async (fields) => {
    const text = `app 62 880.865242: ${fields}\n\t401a2b main+0x29 (/bin/app)\n\t401000 start+0x4 (/bin/app)\n\n`;
    await expect(read(text.repeat(3))).rejects.toThrow("line 1: it has instruction pointers");
  });

  it.each(["    7f2f9c110000", "   62/62      7f2f9c110000", "page-faults: ", ""])(
    "does not take the callers of %j for a list of addresses",
    async (head) => {
      const text = `${head}\n\tffffffff8187cfb8\n\t          401a2b\n\n`;
      await expect(read(text.repeat(3))).rejects.toThrow("call chains of perf's samples");
    },
  );

  const NAMES = [
    "worker 3/8",
    "3/8",
    "3/8 idle",
    "v1.5: 20 a",
    "1.5:",
    "mem: ab",
    "x: 1",
    "a/b:",
    "t [001]",
    "#1",
    "==12==",
    "OP STORE",
    "R 0x1000",
  ];
  // As perf prints a name: to the right of 16 columns, or as it is if call chains follow.
  const sampleOf = (name, ids, address, hasChain) =>
    `${hasChain ? name : name.padStart(16)} ${ids}   812.100020: page-faults:     ${address}     5581aa001410\n` +
    (hasChain ? "\t    5581aa001410 main (/bin/server)\n\n" : "");

  it.each(NAMES)("takes nothing from a thread named %j", async (name) => {
    for (const hasChain of [false, true]) {
      const textOf = (ids, first = "server") =>
        [first, name, name].map((each, at) => sampleOf(each, ids, `5581aa40${at}000`, hasChain)).join("");
      const brief = "L 5581aa400000 L 5581aa401000 L 5581aa402000";
      const withPids = await read(textOf(" 4100/4103 "), { strict: true });
      expect(withPids).toMatchObject({ format: "perf", brief, spaces: Array(3).fill({ pid: 4100, name: "server" }) });
      const alone = await read(textOf(" 4100/4103 ", name), { strict: true });
      expect(alone).toMatchObject({ format: "perf", brief });
      const withTids = await read(textOf(" 4103 [001]"), { strict: true });
      expect(withTids).toMatchObject({ brief, spaces: Array(3).fill(undefined) });
      expect(withTids.warnings).not.toContain("several threads");
    }
  });

  it.each([" perl 4100/41003", "      4100/41003"])(
    "finds the pid in %j, which is as wide as a name",
    async (start) => {
      expect((await read(`${start} 812.1: page-faults: 5581aa400000 401a2b\n`)).spaces).toMatchObject([{ pid: 4100 }]);
    },
  );

  it("takes no pid from a name where the samples have no ids", async () => {
    const { spaces } = await read(
      sampleOf("worker 3/8", "", "5581aa400000") + sampleOf("worker 4/8", "", "5581aa400000"),
    );
    expect(spaces).toEqual([undefined, undefined]);
  });

  it("reads past its header, and past samples whose address or instruction pointer is 0", async () => {
    const samples = ["0 0", "7f2f9c110 0", "7f2f9d000 401a2b"].map((pair) => `62/62 2.41: page-faults: ${pair}\n`);
    const text = `# cmdline : perf script -F pid,tid,time,event,addr,ip\n${samples.join("")}`;
    expect(await briefOf(text, { strict: true })).toBe("L 7f2f9c110 L 7f2f9d000");
  });

  it("reads perf mem report -D, with the stray 016 on its first line", async () => {
    const text =
      "   62    62 0x0000000000401a2b 0x0167f2f9c110    12 0x68100142 /bin/sh:main\n" +
      "63 63 0x401a2f 0x7f2f9c118 0x44e96a308 4K 0 0x5080144 ???:???\n";
    const { brief, spaces } = await read(text, { strict: true });
    expect({ brief, pids: spaces.map(({ pid }) => pid) }).toEqual({ brief: "L 7f2f9c110 S 7f2f9c118", pids: [62, 63] });
  });

  it("never takes an instruction pointer for the address", async () => {
    await expect(read("sh 62 2.41: 1 page-faults: 7fdc6969da34 add (/bin/sh)\n")).rejects.toThrow("perf record -d");
    expect(await briefOf("62 2.41: page-faults: 7f2f9c110\n\t 401a2b\n\t 401f00\n\t 402000\n\t 403000\n\n")).toBe(
      "L 7f2f9c110",
    );
    expect(await briefOf("62 2.41: cycles: 0 401a2b\n62 2.42: page-faults: 1000 401a2b\n")).toBe("L 1000");
  });
});

describe("qemu", () => {
  it("gives the accesses that lackey saw in the same program, from real output", async () => {
    const { records } = await read(fixture("talk.lackey"));
    const expected = records.flatMap(({ kind, address }) =>
      [...(kind === "M" ? "LS" : kind)].map((each) => ({ kind: each, address, size: 1 })),
    );
    expect((await read(fixture("talk.execlog"), { strict: true })).records).toEqual(expected);
  });

  it("reads several accesses on a line, and none from its quoted text or registers", async () => {
    const text = '0, 0x4004, 0x1, "stp x1, load, 0x9", store, 0x10, store, 0x18, x1 -> 0x2a\n';
    expect(await read(text)).toMatchObject({ brief: "I 4004 S 10 S 18", warnings: "" });
  });

  it("warns of a whole machine's log", async () => {
    const { brief, warnings } = await read('0, 0x4004, 0x1, "ldp", load, 0x10, RAM, load, 0x18, RAM\n');
    expect(brief).toBe("I 4004 L 10 L 18");
    expect(warnings).toContain("physical");
  });
});

it("arc reads a count of blocks, whatever the page size", async () => {
  const { unit, brief } = await read("1000 8 0 17\n5 1 0 18\n", { pageSizes: [512] });
  expect({ unit, brief }).toEqual({ unit: "page", brief: "L 1000,8 L 5" });
});

it("champsim reads all six slots, loads first", async () => {
  const entry = new BigUint64Array([0x400000n, 0n, 1n, 2n, 3n, 0n, 5n, 1n << 32n]);
  expect(await briefOf(new Uint8Array(entry.buffer))).toBe("I 400000 L 3 L 5 L 100000000 S 1 S 2");
});

describe.each([
  ["champsim", 64],
  ["oracleGeneral", 24],
])("%s", (format, size) => {
  it("is an error when it is cut short", async () => {
    await expect(read(written(format, 50).subarray(0, 10 * size + 5))).rejects.toThrow("ends 5 bytes into record 11");
  });

  it("is an error when something else follows it", async () => {
    const bytes = written(format, 2000);
    const next = (bytes.length / size + 1).toLocaleString("en");
    await expect(read([bytes, "text".repeat(48)])).rejects.toThrow(`record ${next} is not ${format}`);
  });
});
