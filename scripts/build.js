// Builds the parts of dist/ that are out of date. Run it from the package's root.
//   --clean    also removes from dist/ whatever this build does not make
//   --checked  also builds the WebAssembly with its checks on
//   --types    also builds the library's types
import { readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { packFonts } from "./build/fonts.js";
import { bundleForNode } from "./build/node.js";
import { bundlePage } from "./build/page.js";
import { runIfStale } from "./build/stale.js";
import { bundleTypes } from "./build/types.js";
import { compileWasm } from "./build/wasm.js";

const { values: flags } = parseArgs({
  options: { clean: { type: "boolean" }, checked: { type: "boolean" }, types: { type: "boolean" } },
});

const TOOLS = ["scripts/build.js", "scripts/build", "package.json", "package-lock.json", "tsconfig.json"];

function wasmStep(name, checked) {
  const output = `dist/${name}.wasm`;
  return {
    name,
    // These are all the folders that wasm/ may import from.
    inputs: [...TOOLS, "src/support", "src/model", "src/wasm"],
    outputs: [output],
    run: () => compileWasm("src/wasm/assembly/index.ts", output, { checked }),
  };
}

const typesStep = {
  name: "types",
  inputs: [...TOOLS, "src"],
  outputs: ["dist/index.d.ts"],
  run: () => bundleTypes("dist/index.d.ts"),
};

const steps = [
  {
    name: "bundles",
    inputs: [...TOOLS, "src"],
    outputs: [
      "dist/index.js",
      "dist/cli.js",
      "dist/worker.js",
      "dist/checkpoint-writer.js",
      "dist/end-run.js",
      "dist/chunks",
      "dist/licences.txt",
      "dist/page",
    ],
    run: () => Promise.all([bundleForNode(), bundlePage()]),
  },
  { name: "fonts", inputs: TOOLS, outputs: ["dist/fonts.json"], run: () => packFonts("dist/fonts.json") },
  wasmStep("pagecurve", false),
  ...(flags.checked ? [wasmStep("checked", true)] : []),
  ...(flags.types ? [typesStep] : []),
];

for (const step of steps) await runIfStale(step, `dist/stamps/${step.name}`);

if (flags.clean) {
  const made = ["dist/stamps", ...steps.flatMap(({ outputs }) => outputs)];
  const others = readdirSync("dist").filter((name) => !made.includes(`dist/${basename(name, ".map")}`));
  for (const name of others) rmSync(`dist/${name}`, { recursive: true });
}
