// Builds the scripts and the style of the HTML report.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "rolldown";
import { licences } from "./licences.js";

const SOURCE = "src/render/report/page";

async function script(name) {
  const { output } = await build({
    input: `${SOURCE}/${name}.ts`,
    // d3-flame-graph imports a style sheet. The report has its own.
    moduleTypes: { ".css": "empty" },
    transform: { target: "es2022" },
    write: false,
    output: { format: "iife", minify: true, comments: false },
  });
  return output[0];
}

export async function bundlePage() {
  const [loader, main] = await Promise.all(["loader", "main"].map(script));
  const notice = licences([...loader.moduleIds, ...main.moduleIds]).replaceAll("*/", "* /");
  const files = {
    "loader.js": `${loader.code}\n/*! ${notice}*/\n`,
    "main.js": main.code,
    "style.css": readFileSync(`${SOURCE}/style.css`, "utf8"),
  };
  rmSync("dist/page", { recursive: true, force: true });
  mkdirSync("dist/page", { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    if (/<\/(script|style)|<!--/i.test(text)) throw new Error(`${name} cannot be put inside a page`);
    writeFileSync(`dist/page/${name}`, text);
  }
}
