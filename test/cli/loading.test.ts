// Every run pays for the code that it loads before it does any work.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { pagecurve, ROOT, scratch } from "../support/cli.js";
import { describeWith } from "../support/needs.js";

// A bundle names each file inside it in a comment.
const HOOKS = `
import { appendFileSync } from "node:fs";
export async function load(url, context, next) {
  const loaded = await next(url, context);
  appendFileSync("loaded", [url, ...(String(loaded.source).match(/^\\/\\/ \\S+$/gm) ?? []), ""].join("\\n"));
  return loaded;
}`;

// The hooks do not see what `require` loads.
const SPY = `
import { appendFileSync } from "node:fs";
import { createRequire, register } from "node:module";
register("./hooks.mjs", import.meta.url);
process.on("exit", () => {
  const builtins = process.moduleLoadList.map((name) => name.replace("NativeModule ", "node:"));
  appendFileSync("loaded", [...builtins, ...Object.keys(createRequire(import.meta.url).cache), ""].join("\\n"));
});`;

/** The parts that only some runs need, and a file of each. */
const PARTS = {
  formats: "src/traces/formats/registry.ts",
  recorder: "src/traces/recorder/decoder.ts",
  sampling: "src/sampling/watch.ts",
  "size's screen": "src/render/size/screen.ts",
  "other commands": "src/commands/sweep/sweep.ts",
  html: "src/render/report/html.ts",
  charts: "node_modules/d3-scale",
  resvg: "node_modules/@resvg",
  valibot: "node_modules/valibot",
  seedrandom: "node_modules/seedrandom",
  "stream-json": "node_modules/stream-json",
  crypto: "node:crypto",
  zlib: "node:zlib",
};

const partsIn = (text: string): string[] => Object.keys(PARTS).filter((part) => text.includes(PARTS[part]));

/** Returns a function that runs a command in the folder of `file`, and gives the parts that it loaded. */
function spyIn(file) {
  file("hooks.mjs", HOOKS);
  const env = { ...process.env, NODE_OPTIONS: `--import=${pathToFileURL(file("spy.mjs", SPY))}` };
  return (...args: string[]): string[] => {
    const log = file("loaded", "");
    const run = pagecurve(args, { env, cwd: file() });
    expect(run.status, run.stderr).toBe(0);
    return partsIn(readFileSync(log, "utf8"));
  };
}

it("loads for an analysis only what its input and its policies need", () => {
  const file = scratch();
  const loadedBy = spyIn(file);
  expect(loadedBy("--refs", "1,2,3,1")).toEqual([]);
  expect(loadedBy("--refs", "1,2,3,1", "--policy", "random")).toEqual(["seedrandom", "crypto"]);
  expect(loadedBy(file("trace.lackey", " L 00001000,8\n"))).toEqual(["formats"]);
  expect(loadedBy(file("trace.json", '[{ "address": 4096 }]'))).toEqual(["formats", "stream-json"]);
  expect(loadedBy("convert", "trace.lackey", "--to", "pct", "-o", "trace.pct")).toContain("other commands");
  expect(loadedBy("trace.pct")).toEqual(["formats", "valibot", "crypto", "zlib"]);
});

it("loads no chart library unless it draws", () => {
  const loadedBy = spyIn(scratch());
  const drawingFor = (...args) => loadedBy(...args).filter((part) => ["html", "charts", "resvg"].includes(part));
  expect(drawingFor("--refs", "1,2,1", "-o", "r.csv", "-o", "r.html", "-o", "r.json")).toEqual(["html"]);
  expect(drawingFor("report", "r.json")).toEqual([]);
  expect(drawingFor("compare", "r.json", "r.json")).toEqual([]);
  expect(drawingFor("report", "r.json", "-o", "r.svg")).toEqual(["html", "charts"]);
  expect(drawingFor("report", "r.json", "-o", "r.png")).toEqual(["html", "charts", "resvg"]);
});

describeWith(["valgrind", "gcc"], "size", () => {
  it("loads the sampler only if it samples, and no other command", () => {
    const loadedBy = spyIn(scratch());
    expect(loadedBy("size", "--", "true")).toEqual(["recorder", "size's screen", "crypto"]);
    expect(loadedBy("size", "--native", "--", "sleep", "0.2")).toEqual([
      "recorder",
      "sampling",
      "size's screen",
      "crypto",
    ]);
  });
});

it("gives a worker thread one file, with the analyzers and none of those parts", () => {
  const worker = readFileSync(join(ROOT, "dist/worker.js"), "utf8");
  const imports = worker.match(/^import .*/gm)?.join("\n");
  const sources = worker.match(/^\/\/ \S+$/gm)?.join("\n");
  expect(imports).not.toMatch(/"(?!node:)[^"]+";/);
  expect(sources).toContain("src/analysis/tasks.ts");
  expect(partsIn(`${imports}\n${sources}`)).toEqual([]);
});
