// A result that covers only part of a run must pass no check, and must say so in every output.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { analyze, fromPages, render } from "../../src/index.js";
import { TRACE_CHARTS } from "../../src/render/charts/names.js";
import { pagecurve, pagecurveJson, scratch } from "../support/cli.js";
import { describeWith } from "../support/needs.js";
import { NEEDS } from "../traces/recorder/support.js";

const BANNER = "==7== Lackey, an example Valgrind tool\n";
const RECORDS = "I  00001000,4\n L 00002000,4\n";
const FOOTER = "==7==   guest instrs:  1\n";
const BUDGET = ["--budget", "1G"];

function expectRefusal(args, why) {
  const { status, stderr, stdout } = pagecurve(args);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(`a result that is ${why}.`) });
  return stdout;
}

function expectSavedResultRefused(path, why, caveat) {
  const file = scratch();
  const whole = file("whole.json");
  pagecurveJson([file("whole.lackey", BANNER + RECORDS + FOOTER), "-o", whole, ...BUDGET]);

  const outputs = ["r.svg", "r.html", "r.csv"].flatMap((name) => ["-o", file(name)]);
  expect(expectRefusal(["report", path, ...BUDGET, ...outputs], why)).toContain(`${caveat}: `);
  for (const name of ["r.svg", "r.html"]) expect(readFileSync(file(name), "utf8")).toContain(`${caveat}: `);
  expect(parse(readFileSync(file("r.csv")), { columns: true })[0].whole).toBe("false");
  // Not being whole outranks being over the budget.
  expectRefusal(["report", path, "--budget", "1"], why);

  expectRefusal(["compare", whole, path, ...BUDGET], why);
  for (const [side, pair] of Object.entries({ before: [path, whole], after: [whole, path] })) {
    const screen = expectRefusal(["compare", ...pair, "--max-growth", "1000000%", "-o", file("c.svg")], why);
    expect(screen).not.toContain("Within the limit");
    for (const text of [screen, readFileSync(file("c.svg"), "utf8")]) expect(text).toContain(`${caveat} (${side}): `);
  }
}

function expectTraceRefused(trace, why, caveat) {
  const file = scratch();
  expect(expectRefusal([trace, ...BUDGET, "-o", file("r.json")], why)).toContain(`${caveat}: `);
  expect(pagecurve([trace, "--csv"]).stderr).toContain(`${caveat}: `);
  expectSavedResultRefused(file("r.json"), why, caveat);

  const other = file("other", "1,2,3\n");
  const sweep = ["sweep", other, trace, "--policy", "lru", "-o", file("out"), "--budget", "1"];
  for (const text of [expectRefusal(sweep, why), readFileSync(file("out/sweep.html"), "utf8")]) {
    expect(text).toContain(caveat);
  }
  expect(pagecurve(["mix", trace, trace, "--memory", "1M"]).stdout).toContain(caveat);
}

describe("no check passes", () => {
  it("a lackey log with a banner and no footer, even once it is converted", () => {
    const file = scratch();
    const log = file("cut.lackey", BANNER + RECORDS);
    expectTraceRefused(log, "incomplete", "Incomplete");
    expect(pagecurve(["explain", log, "--frames", "2"]).stdout).toContain("Incomplete: ");
    expect(pagecurve(["convert", log, "--to", "pct", "-o", file("cut.pct")]).status).toBe(0);
    expectRefusal([file("cut.pct"), ...BUDGET], "incomplete");
  });

  it("a trace that was cut short", () => {
    const { stdout } = pagecurve(["convert", "--refs", "1,2,3", "--to", "pct"], {
      encoding: "buffer",
      input: undefined,
    });
    expectTraceRefused(scratch()("cut.pct", stdout.subarray(0, -3)), "partial", "Partial");
  });

  it("a result that was interrupted", async () => {
    const stop = new AbortController();
    const result = await analyze(fromPages([1, 2, 3]), { signal: stop.signal, onProgress: () => stop.abort() });
    expectSavedResultRefused(scratch()("r.json", await render(result, "json")), "partial", "Partial");
  });
});

describeWith(NEEDS, "no check passes a run", () => {
  it.each([
    [["false"], "of a program that failed", "Failed run"],
    [["env", "true"], "incomplete", "Incomplete"],
  ])("of %j, nor its saved trace", (program, why, caveat) => {
    const trace = scratch()("run.pct");
    expect(expectRefusal(["run", ...BUDGET, "--save", trace, "--", ...program], why)).toContain(`${caveat}: `);
    expectTraceRefused(trace, why, caveat);
  });

  it("whose exec lackey did not follow", () => {
    expectRefusal(["run", ...BUDGET, "--recorder", "lackey", "--", "env", "true"], "incomplete");
  });

  it("unless its exec was followed", () => {
    expect(pagecurveJson(["run", ...BUDGET, "--children", "--", "env", "true"]).incomplete).toBeUndefined();
  });
});

it("shows a caveat in every chart, with one page size or several", async () => {
  const log = scratch()("cut.lackey", BANNER + RECORDS);
  for (const pageSizes of [[4096], [4096, 8192]]) {
    const result = await analyze(log, { pageSizes });
    for (const chart of [undefined, ...TRACE_CHARTS]) {
      expect(await render(result, "svg", { chart })).toContain("Incomplete: ");
    }
  }
});

it("records --only, --skip and --limit, which leave a result whole", () => {
  const log = scratch()("log", BANNER + RECORDS.repeat(9));
  const { input } = pagecurveJson([log, "--only", "data", "--skip", "2", "--limit", "3", ...BUDGET]);
  expect(input).toMatchObject({ only: "data", skip: 2, limit: 3, records: 3 });
  expect(Object.keys(pagecurveJson([log]).input)).not.toContain("limit");
});
