// The package as users get it: installed outside the checkout, from a tarball and from a git URL.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, inject, it } from "vitest";
import { filesUnder } from "../scripts/files.js";
import { linksOf, PAGES } from "./docs/pages.js";
import released from "./released/interface.json";
import { BUNDLED_TRACE, pagecurveJson, ROOT } from "./support/cli.js";
import { describeWith } from "./support/needs.js";

const CONSUMER = `
import { analyze, faultsAt, fromPages, type Result, render } from "pagecurve";

export type { ${released.types.join(", ")} } from "pagecurve";

const textbook: Result = await analyze(fromPages([7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1]));
const real = await analyze(${JSON.stringify(BUNDLED_TRACE)}, { threads: 2 });
// @ts-expect-error: the types are real, so a wrong option is caught.
const wrong = () => analyze("trace", { frames: "3" });
const faults: (number | undefined)[] = textbook.results[0].curves.map((curve) => faultsAt(curve, 3));
const svg = String(await render(real, "svg")).includes("<svg");
console.log(JSON.stringify({ faults, advice: real.results[0].advice, svg }));
`;

// The variables that npm sets for a script describe this checkout, and would steer the installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);
env.NODE_EXTRA_CA_CERTS = inject("certificatesForNpm");
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

describeWith(["git"], "the installed package", () => {
  let folder = "";
  let source = "";

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "pagecurve-package-"));
    source = join(folder, "source");
    // A copy, because packing builds, and other tests are running the checkout's build.
    const files = run(ROOT, "git", "ls-files", "--cached", "--others", "--exclude-standard", "-z").split("\0");
    for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
    run(source, "git", "init", "-q");
    run(source, "git", "add", ".");
    run(source, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "Copy");
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  const origins = {
    // This one packs a folder that has been built before. The other has to build everything.
    "npm pack": () => {
      cpSync(join(ROOT, "dist"), join(source, "dist"), { recursive: true });
      writeFileSync(join(source, "dist/left-over.js"), "");
      symlinkSync(join(ROOT, "node_modules"), join(source, "node_modules"));
      return join(
        folder,
        run(source, "npm", "pack", "--silent", "--pack-destination", folder).trim().split("\n").at(-1),
      );
    },
    "a git URL": () => `git+file://${source}`,
  };

  describe.each(Object.keys(origins))("from %s", (origin) => {
    let project = "";

    beforeAll(() => {
      project = join(folder, origin);
      mkdirSync(project);
      writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
      run(project, "npm", "install", "--prefer-offline", origins[origin]());
    }, 600_000);

    const installed = (path = "") => join(project, "node_modules/pagecurve", path);

    it("has at most 150 files", () => {
      const files = filesUnder(installed());
      expect(files).toContain(installed("dist/index.d.ts"));
      expect(files).not.toContain(installed("dist/left-over.js"));
      expect(files.length).toBeLessThanOrEqual(150);
    });

    it("has all that its manual links to, except the TypeScript", () => {
      const targets = [...PAGES, "CONTRIBUTING.md"].flatMap((page) =>
        linksOf(readFileSync(installed(page), "utf8")).map((link) => join(dirname(page), link.split("#")[0])),
      );
      expect(targets).toContain("docs/result.schema.json");
      expect(targets.filter((target) => !/^src\/.*\.ts$/.test(target) && !existsSync(installed(target)))).toEqual([]);
    });

    it("has the licences of the code and the font that it includes", () => {
      expect(readFileSync(installed("dist/licences.txt"), "utf8")).toMatch(/== commander ==\n\n\(The MIT License\)/);
      expect(readFileSync(installed("dist/fonts.json"), "utf8")).toContain("SIL OPEN FONT LICENSE");
    });

    it("has a command that analyzes and draws", () => {
      const outputs = ["-o", "chart.png", "-o", "report.html"];
      const json = run(project, join(project, "node_modules/.bin/pagecurve"), BUNDLED_TRACE, "--json", ...outputs);
      expect(JSON.parse(json)).toEqual(pagecurveJson([BUNDLED_TRACE]));
      expect(readFileSync(join(project, "chart.png"), "latin1")).toMatch(/^.PNG/);
      expect(readFileSync(join(project, "report.html"), "utf8")).toMatch(/^<!doctype html>/i);
    });

    it("has a library that does too, with every released type and no need of Node's", () => {
      writeFileSync(join(project, "consumer.ts"), CONSUMER);
      run(
        project,
        join(ROOT, "node_modules/.bin/tsc"),
        "--strict",
        "--module",
        "nodenext",
        "--target",
        "es2022",
        "consumer.ts",
      );
      const { faults, advice, svg } = JSON.parse(run(project, process.execPath, "consumer.js"));
      expect(faults).toEqual([12, 9, 14, 15]);
      expect(advice).toEqual(pagecurveJson([BUNDLED_TRACE]).results[0].advice);
      expect(svg).toBe(true);
    });
  });
});
