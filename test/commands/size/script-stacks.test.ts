import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { parseResult, render, renderText } from "../../../src/index.js";
import { callTree, collectorBytes, culprits } from "../../../src/results/size/call-stacks.js";
import { pagecurve, pagecurveJson, ROOT } from "../../support/cli.js";
import { describeWith, findProgram } from "../../support/needs.js";
import { NEEDS, workshop } from "../../traces/recorder/support.js";

const MIB = 2 ** 20;
const PROGRAMS = join(ROOT, "fixtures/programs");
const DEBIAN_PYTHON = "/usr/bin/python3";
/** .ci/install puts them there. */
const otherPython = (version) => `/opt/pagecurve-tests/python-${version}/bin/python`;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const expectNear = (value, expected) =>
  expect(Math.abs(value / expected - 1), `${value} for ${expected}`).toBeLessThan(0.05);

/** Such as "owners.py:10", for the first line that has `text`. */
function placeOf(script, text) {
  const lines = readFileSync(join(PROGRAMS, script), "utf8").split("\n");
  return `${script}:${lines.findIndex((line) => line.includes(text)) + 1}`;
}

/** A method's name has its class before it from Python 3.11. */
function bytesOf({ sizing }, name, place) {
  const matches = ({ frame }) => frame.name.split(".").at(-1) === name && frame.place.endsWith(place);
  return culprits(sizing.stacks, "bytes").find(matches)?.bytes ?? 0;
}

/** The names in the largest stack that has `part`, with every frame, outermost first. */
function largestStack({ sizing }, part) {
  const paths = (node, callers) => [
    { own: node.own, names: [...callers, node.name] },
    ...node.children.flatMap((child) => paths(child, [...callers, node.name])),
  ];
  const stacks = paths(callTree(sizing.stacks, "bytes"), []).filter(({ names }) => names.join().includes(part));
  return stacks.reduce((a, b) => (b.own > a.own ? b : a)).names;
}

describeWith(NEEDS, "size --stacks on scripts", () => {
  const file = workshop();

  for (const [python, startMethod] of [
    [DEBIAN_PYTHON, "fork"],
    [otherPython("3.10"), "fork"],
    [otherPython("3.12"), "spawn"],
    [otherPython("3.15"), "fork"],
  ]) {
    describeWith([python], `${python}, in a virtual environment`, () => {
      let result = null;
      const at = (text) => placeOf("owners.py", text);
      beforeAll(() => {
        execFileSync(python, ["-m", "venv", "--clear", "--copies", "--without-pip", file("venv")]);
        const program = [file("venv/bin/python"), join(PROGRAMS, "owners.py"), startMethod];
        result = pagecurveJson(["size", "--stacks", "--save", file("python.pct"), "--", ...program]);
      });

      it.each([
        ["called back from C", "fill", at("# fill"), 12],
        ["in a method", "__init__", at("# small"), 4],
        ["in a generator", "pieces", at("# pieces"), 5],
        ["in a thread", "größe_表", at("# thread"), 6],
        ["in a child process", "in_child", at("# child"), 7],
        ["under a deep recursion", "recurse", at("# deepest"), 2],
        ...[0, 1, 2].map((number) => ["whose code is freed", `made_${number}`, "<string>:1", 1]),
      ])("names the function and line of memory %s", (_, name, place, mebibytes) => {
        expectNear(bytesOf(result, name, place), mebibytes * MIB);
      });

      it("folds the interpreter's frames away, and keeps the total", async () => {
        const lines = (await render(result, "folded")).trimEnd().split("\n");
        const frames = lines.find((line) => /;fill \(\S+\) \d{8}$/.test(line)).split(";");
        const places = frames.map((frame) => /owners\.py:\d+/.exec(frame)?.[0]);
        expect(places).toEqual([at("# table"), at("self.large"), at("# callback"), at("# fill")]);
        expect(sum(lines.map((line) => Number(line.split(" ").at(-1))))).toBe(result.sizing.floorBytes);
      });

      it("has the script's frames in their place among the native ones", () => {
        const names = largestStack(result, "fill (");
        const index = (text) => names.findIndex((name) => name.includes(text));
        // The built-in max is C, and it calls the lambda.
        expect(index("PyEval_EvalCode")).toBeGreaterThan(0);
        expect(index("PyEval_EvalCode")).toBeLessThan(index("<module>"));
        expect(index("<lambda>") - index("__init__ (")).toBeGreaterThan(2);
        expect(names.slice(index("fill (") + 1).join()).toMatch(/memset/);
      });

      if (python !== DEBIAN_PYTHON) return;

      it("gives the same stacks from the saved trace and the saved result", async () => {
        expect(pagecurveJson(["size", file("python.pct")]).sizing.stacks).toEqual(result.sizing.stacks);
        expect(await render(parseResult(JSON.stringify(result)), "folded")).toBe(await render(result, "folded"));
      });

      describeWith(["chromium"], "in a browser", () => {
        it("has a switch for all frames", async () => {
          pagecurve(["report", "-o", file("python.html")], { input: JSON.stringify(result) });
          const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"];
          const browser = await chromium.launch({ executablePath: findProgram("chromium"), args });
          onTestFinished(() => browser.close());
          const page = await browser.newPage();
          await page.goto(pathToFileURL(file("python.html")).href);
          const text = () => page.locator(".flames").textContent();
          await expect.poll(text, { timeout: 30_000 }).toContain(at("# fill"));
          expect(await text()).not.toContain("_PyEval_EvalFrameDefault");
          await page.getByLabel("All", { exact: true }).check();
          await expect.poll(text, { timeout: 30_000 }).toContain("_PyEval_EvalFrameDefault");
        });
      });
    });
  }

  describeWith([DEBIAN_PYTHON], "a Python extension", () => {
    it("keeps its native frames, while its memory counts for the script's line", async () => {
      const options = ["-O2", "-g", "-shared", "-fPIC", "-DNAME=extension_fill", "-o", file("extension.so")];
      execFileSync("cc", [...options, join(PROGRAMS, "plugin.c")]);
      const script =
        "import ctypes, mmap, sys\nm = mmap.mmap(-1, 3 << 20)\nctypes.CDLL(sys.argv[1]).extension_fill((ctypes.c_char * len(m)).from_buffer(m), len(m))";
      const result = pagecurveJson(["size", "--stacks", "--", DEBIAN_PYTHON, "-c", script, file("extension.so")]);
      const [, bytes] = /^<module> \(<string>:3\);.*;extension_fill (\d+)$/m.exec(await render(result, "folded"));
      expectNear(Number(bytes), 3 * MIB);
      expectNear(bytesOf(result, "<module>", "<string>:3"), 3 * MIB);
    });
  });

  if (process.arch !== "x64") return;

  describe("Node", () => {
    let result = null;
    const at = (text) => placeOf("owners.mjs", text);
    beforeAll(() => {
      // With incremental marking, the clock decides when a full collection runs, and so which function it counts for.
      const node = [process.execPath, "--no-incremental-marking"];
      result = pagecurveJson(["size", "--stacks", "--", ...node, join(PROGRAMS, "owners.mjs")]);
    });

    it.each([
      ["in a buffer", "fill", at("function fill"), 24],
      ["written by compiled code", "größe_表", at("const größe_表"), 16],
      ["far into a script, with many variables", "late", "long.js:5001", 5],
      ["in a worker", "inWorker", at("function inWorker"), 12],
    ])("names the function of memory %s", async (_, name, place, mebibytes) => {
      // A large buffer can start a collection, whose pages also count for the function.
      const collections = [...(await render(result, "folded")).matchAll(/^(.*);\[garbage collector\] (\d+)$/gm)];
      const started = collections.filter(([, stack]) => stack.includes(`${place})`));
      const moved = sum(started.map(([, , bytes]) => Number(bytes)));
      expectNear(bytesOf(result, name, place) - moved, mebibytes * MIB);
    });

    it("charges what the collector moves to the function that triggered it, and says so", async () => {
      const folded = await render(result, "folded");
      const [, moved] = /;link \(\S+\);\[garbage collector\] (\d+)$/m.exec(folded);
      // The list is 32 MiB, and at most 16 MiB of it can still be where it was made.
      expect(Number(moved)).toBeGreaterThan(16 * MIB);
      const collections = folded.match(/.*\[garbage collector\] \d{6,}$/gm).join("\n");
      expect(Number(moved), collections).toBeGreaterThan(0.85 * collectorBytes(result.sizing.stacks));
      expect(bytesOf(result, "link", at("function link"))).toBeGreaterThan(32 * MIB);
      expect(renderText(result)).toMatch(/The garbage collector wrote [\d.]+%/);
    });

    it("has V8's own frames too, demangled", () => {
      const names = result.sizing.stacks.frames.map(({ name }) => name);
      expect(largestStack(result, ",load (").join()).toMatch(/node::Start.*,load \(.*,fill \(.*,v8::/);
      expect(names.filter((name) => name.startsWith("_Z"))).toEqual([]);
    });
  });

  describe("another runtime", () => {
    let result = null;
    beforeAll(() => {
      execFileSync("cc", ["-O1", "-g", "-rdynamic", join(PROGRAMS, "runtimes.c"), "-o", file("runtimes")]);
      result = pagecurveJson(["size", "--stacks", "--save", file("runtimes.pct"), "--", file("runtimes")]);
      rmSync(`/tmp/perf-${result.sizing.peak.processes[0].pid}.map`);
    });

    it("gets names from a perf map that is written at exit, but none for an address that had two", async () => {
      const folded = await render(result, "folded");
      expectNear(Number(/^main;Table::load\(int, long\) (\d+)$/m.exec(folded)[1]), 4 * MIB);
      expectNear(Number(/^main;\[generated code\] (\d+)$/m.exec(folded)[1]), 4 * MIB);
    });

    it("says beside the stacks that its version is not supported", () => {
      expect(renderText(result)).toMatch(/First written by.*\n(.+\n)+.*not named: CPython 3\.99 is not supported/);
    });

    it("keeps both in the saved trace", () => {
      expect(pagecurveJson(["size", file("runtimes.pct")]).sizing.stacks).toEqual(result.sizing.stacks);
    });
  });
});
