// What a new user is told: the help, and the errors for the usual first mistakes.
import { expect, it } from "vitest";
import { COMMAND_NAMES } from "../../src/cli/summaries.js";
import { render } from "../../src/index.js";
import { pagecurve, scratch } from "../support/cli.js";
import { SIZED_TRACE, sampledResult, saved } from "../support/results.js";

it("lists every command in a short help, the main ones first and with examples", () => {
  const { status, stdout } = pagecurve(["--help"]);
  const listed = stdout.match(/(?<=^ {2})[a-z]+/gm);
  expect([status, listed.toSorted()]).toEqual([0, COMMAND_NAMES.toSorted()]);
  expect(stdout.split("\n").length).toBeLessThanOrEqual(48);
  expect(listed.slice(0, 4)).toEqual(["size", "analyze", "explain", "compare"]);
  for (const name of listed.slice(0, 4)) expect(stdout).toMatch(new RegExp(`^  ${name} .*\n +pagecurve `, "m"));
});

it("gives size a help of at most 50 lines, which leads to the list of all its flags", () => {
  const [short, all] = ["--help", "--help-all"].map((flag) => pagecurve(["size", flag]));
  expect([short.status, all.status, pagecurve(["help", "size"]).stdout]).toEqual([0, 0, short.stdout]);
  expect(short.stdout.split("\n").length).toBeLessThanOrEqual(50);
  expect(short.stdout).toContain("pagecurve size --help-all");
  const listed = all.stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm);
  expect(listed).toEqual(expect.arrayContaining([...short.stdout.match(/--[\w-]+/g), "--huge-pages"]));
  for (const { stdout } of [short, all]) expect(stdout).toMatch(/--duration .* 1h/);
});

it("offers only the charts and forms that a command can make", () => {
  const [size, analyze] = ["size --help-all", "analyze --help"].map((line) => pagecurve(line.split(" ")).stdout);
  for (const help of [size, analyze]) expect(help).toMatch(/^ +working-set-over-time .* timeline$/m);
  expect(size).not.toContain("heatmap");
  expect(analyze).not.toMatch(/^ +cost {2}|\.folded/m);
  expect(pagecurve(["size", "--chart", "pie"]).stderr).toMatch(/choices are memory, (?!.*heatmap)/);
});

it.each([
  ["working-set-over-time", "timeline", "Working set over time"],
  ["working-set-by-window", "working-set", "orking set by window"],
])("draws %s as %s does", async (chart, released, title) => {
  const texts = (svg) => svg.match(/(?<=>)[^<]+(?=<\/text>)/g).join("\n");
  for (const result of [saved(), sampledResult({ floor: 100 })]) {
    const drawn = texts(await render(result, "svg", { chart }));
    expect(drawn).toContain(title);
    expect(drawn).toBe(texts(await render(result, "svg", { chart: released })));
  }
});

it.each([
  ["size ls.lackey", "pagecurve analyze ls.lackey"],
  ["size --native ./ls.lackey", "pagecurve analyze ./ls.lackey"],
  ["size result.json", "pagecurve report result.json"],
])("tells what to do with the file in %s", (line, advice) => {
  const file = scratch();
  for (const name of ["ls.lackey", "result.json"]) file(name, "words");
  const { status, stderr } = pagecurve(line.split(" "), { cwd: file() });
  expect([status, stderr]).toEqual([1, expect.stringContaining(advice)]);
});

it.each([[["mix", SIZED_TRACE, "--memory", "64M"]], [["--prefetch", "1"]], [["--skip", "1"]]])(
  "does not blame --reduce for a trace that size saved: %j",
  (args) => {
    const { stderr } = pagecurve([...args, SIZED_TRACE]);
    expect(stderr).toContain("pagecurve run --save");
    expect(stderr).not.toContain("--reduce");
  },
);

const PIPE_REMEDY = /--trace-mem=yes, and put 2>&1 before the pipe/;

it.each(["", "done\n", "Hello, world\n", "Result = 4.5\nTime 3 s\n", '{"sum": 1}\n', "1 2 3\n4 5 6\n", "x\0y"])(
  "says how to pipe lackey's trace, if the pipe holds the program's output %j",
  (input) => {
    const { status, stderr } = pagecurve([], { input });
    expect([status, stderr]).toEqual([1, expect.stringMatching(PIPE_REMEDY)]);
  },
);

it("says so too if that output can be read as one record, but not of a trace", () => {
  expect(pagecurve([], { input: "matches: 7\n" }).stderr).toMatch(PIPE_REMEDY);
  expect(pagecurve([], { input: "done\n" }).stderr).not.toContain("--format");
  expect(pagecurve([], { input: "7\n8\n" }).stderr).toBe("");
  expect(pagecurve(["--column", "c"], { input: "a,b\n1,2\n" }).stderr).toMatch(/no column "c"(?!.*lackey)/);
  expect(pagecurve([scratch()("words", "done\n")]).stderr).toMatch(/--format(?!.*2>&1)/);
});

it("says that the advice for a program's piped trace is not a memory limit", () => {
  const sentence = "That is not a memory limit";
  expect(pagecurve([], { input: "I  00400000,4\n L 00600000,8\n" }).stdout).toContain(sentence);
  expect(pagecurve(["--hit-rate", "100%"], { input: "I  00400000,4\n" }).stdout).toMatch(/^(?!.*That is not a).*100%/s);
  const disk = pagecurve([], { input: "offset,size\n0,4096\n8192,4096\n" }).stdout;
  expect(disk).toContain("Needs ");
  expect(disk).not.toContain(sentence);
});

it.each(["", "\n"])("names --refs if explain gets the empty input %j", (input) => {
  const { status, stderr } = pagecurve(["explain", "--frames", "3"], { input });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/it is empty.*--refs 7,0,1/)]);
  expect(pagecurve(["explain"], { input }).stderr).toMatch(/--frames.*--refs 7,0,1/);
});
