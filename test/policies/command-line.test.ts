import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { analyze, fromPages, renderText } from "../../src/index.js";
import { POLICIES } from "../../src/policies/registry.js";
import { policyTitle } from "../../src/render/phrases.js";
import { BIN, pagecurve, pagecurveJson, scratch } from "../support/cli.js";
import { mixedPages, upTo } from "../support/records.js";

const words = (line) => line.split(" ");

describe("pagecurve explain", () => {
  it("prints a row for each reference", () => {
    expect(pagecurve(words("explain --refs 1,2w,3,1,4,2,5,2,1 --policy clock --frames 3 --layout down")).stdout).toBe(`\
Clock with 3 frames
#  Page  Result      Victim   F0      F1       F2
1  1     cold fault           1 (1)  >-        -
2  2 w   cold fault           1 (1)   2* (1)  >-
3  3     cold fault          >1 (1)   2* (1)   3 (1)
4  1     hit                 >1 (1)   2* (1)   3 (1)
5  4     cold fault  1        4 (1)  >2* (0)   3 (0)
6  2     hit                  4 (1)  >2* (1)   3 (0)
7  5     cold fault  3       >4 (1)   2* (0)   5 (1)
8  2     hit                 >4 (1)   2* (1)   5 (1)
9  1     fault       4        1 (1)  >2* (0)   5 (0)

Each row shows the frames (F) after its reference. In parentheses: use bit. > is the hand. w is a
write, and * a dirty page. A cold fault is a page's first use.

9 references: 3 hits, 6 faults (5 cold), 0 write-backs.
Hit rate 33.3%, or 75% leaving out cold faults.
`);
  });

  it("gives JSON with a table for each policy and size", () => {
    const { tables } = pagecurveJson(words("explain --refs 1w,2,3,1,1 --policy fifo,fifo-buffer:pool=1 --frames 2,3"));
    expect(tables.map(({ policy, frames }) => `${policy} ${frames}`)).toEqual([
      ...["fifo 2", "fifo 3", "fifo-buffer:pool=1 2", "fifo-buffer:pool=1 3"],
    ]);
    expect(tables[0].steps[2]).toEqual({
      ...{ page: 3, write: false, outcome: "cold", victims: [{ page: 1, writtenBack: true }] },
      ...{ frames: [3, 2], dirty: [false, false], state: { queues: { queue: [2, 3] } } },
    });
    expect(tables[3].steps.map(({ outcome }) => outcome)).toEqual(["cold", "cold", "cold", "soft", "hit"]);
  });

  it("reads files, with a row for each page of each record", () => {
    const path = scratch()("a.lackey", "I  0401affe,4\n L 0401b010,8\n S 0401b018,8\n L 1ffefff000,8\n");
    const { stdout } = pagecurve(["explain", path, ...words("--limit 3 --memory 4K --layout down")]);
    expect(stdout.match(/^\d {2}.*?(fault|hit)/gm)).toEqual([
      ...["1  401a    cold fault", "2  401b    cold fault", "3  401b    hit", "4  401b w  hit"],
    ]);
  });

  it("starts from loaded frames, and lists working sets", () => {
    const line = "explain --refs 4,1 --policy clock --loaded 1,2w,3* --use-bits 1,0,1 --hand 2 --window 1";
    const { tables, workingSets } = pagecurveJson(words(line));
    expect(tables[0].start).toEqual({
      frames: [1, 2, 3],
      dirty: [false, true, true],
      state: { marks: { use: [1, 0, 1] }, hand: 2 },
    });
    expect(tables[0]).toMatchObject({ faults: 1, writeBacks: 1 });
    expect(workingSets[0].steps[1]).toEqual({ page: 1, fault: true, left: 4, pages: [1] });
  });

  it("keeps page numbers past 2^53 exact", () => {
    const { tables } = pagecurveJson(words("explain --refs 18446744073709551615,9007199254740991 --frames 2"));
    expect(tables[0].steps[1].frames).toEqual(["18446744073709551615", 9007199254740991]);
  });

  it("asks for --limit when a trace is too long to show", () => {
    const run = pagecurve(words("explain --frames 2"), { input: upTo(10_001).join("\n") });
    expect([run.status, run.stderr]).toEqual([1, expect.stringContaining("Give --limit 10000 or less")]);
  });
});

describe("policies on the command line", () => {
  it.each([
    ["explain --refs 1,2", /give --frames/],
    ["explain --refs 1,2 --frames 1M", /at most 1,024/],
    ["explain --refs 1,2 --frames 1 --page-size 4K,2M", /one page size/],
    ["--refs 1,2 --policy lur", /Did you mean lru\? The choices are .*s3-fifo/],
    ["--refs 1,2 --policy aging:ticks=4", /The choices are tick, bits/],
    ["--refs 1,2 --policy lru-k:k=0", /from 1 to 16/],
    ["--refs 1,2 --policy belady --prefetch 2", /belady cannot honour --prefetch/],
  ])("%s is a usage error", (line, message) => {
    const run = pagecurve(words(line));
    expect([run.status, run.stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  it("are all in the help", () => {
    const { stdout } = pagecurve(["analyze", "--help"]);
    for (const { name, summary } of POLICIES) expect(stdout).toContain(`${name.padEnd(16)}${summary}`);
  });

  it("add their counts to the CSV", () => {
    const line = "--refs 1w,2,3,4,1 --policy fifo-buffer,random --frames 1 --prefetch 1 --cluster 2 --trials 3 --csv";
    const [header, ...rows] = pagecurve(words(line))
      .stdout.trim()
      .split("\n")
      .map((row) => row.split(","));
    const [buffer, random] = rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
    expect(buffer).toMatchObject({
      soft_faults: "0",
      useful_prefetches: "0",
      write_operations: "1",
      refaults: "",
      trials: "",
    });
    expect(random).toMatchObject({
      soft_faults: "",
      trials: "3",
      mean_faults: "5",
      faults_deviation: "0",
      max_faults: "5",
    });
  });

  describe("that spool a pipe", () => {
    const input = mixedPages(1, 900_000, 200).join("\n");
    const args = words("--policy belady,opt --frames 10,100 --no-working-set --threads 2");

    it("leave no file", () => {
      const TMPDIR = scratch()();
      const [belady, opt] = pagecurveJson(args, { input, env: { TMPDIR } }).results[0].curves;
      expect(belady.faults).toEqual(opt.faults);
      expect(readdirSync(TMPDIR)).toEqual([]);
    });

    it("say so when the file cannot grow", () => {
      const script = 'trap "" XFSZ; ulimit -f 100; exec "$@"';
      const run = spawnSync("sh", ["-c", script, "sh", process.execPath, BIN, ...args], { input, encoding: "utf8" });
      expect([run.status, run.stdout]).toEqual([1, ""]);
      expect(run.stderr).toMatch(/cannot keep the trace in .*: the file size limit was reached. Set TMPDIR/);
    });
  });
});

describe("the screen", () => {
  const trace = fromPages(mixedPages(2, 5000, 400).map((page) => ({ page, write: page % 3 === 0 })));
  const ranked = (text) => [...text.matchAll(/^ {2,3}\d+ {2}([A-Z2]\S+) +[\d.]+×/gm)].map((match) => match[1]);

  it("ranks all policies by their faults", async () => {
    const result = await analyze(trace, { policies: ["all"], frames: [30] });
    const best = result.results[0].curves.toSorted((a, b) => a.faults[0] - b.faults[0]);
    expect(ranked(renderText(result))).toEqual(best.map(({ policy }) => policyTitle(policy)));
    const leader = best.find(({ policy }) => !["opt", "belady"].includes(policy));
    expect(renderText(result)).toContain(`Best ranked  ${policyTitle(leader.policy)} 1.`);
  });

  it.each([60, 80, 120])("keeps the ranking and every detail within %i columns", async (width) => {
    const text = renderText(await analyze(trace, { policies: ["all"], prefetch: 1, cluster: 4, trials: 3 }), { width });
    expect(text.split("\n").filter((line) => line.length > width)).toEqual([]);
    for (const title of ["Over OPT", "Soft faults", "Wasted", "Write operations", "Deviation"])
      expect(text).toContain(title);
  });
});
