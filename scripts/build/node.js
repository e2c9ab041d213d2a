// Bundles the TypeScript into ES modules for Node.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "rolldown";
import { chunkNamer } from "./chunks.js";
import { licences } from "./licences.js";

/** Returns the paths of the modules that went in. The package's dependencies stay out, since they are installed. */
async function bundle(input, codeSplitting) {
  const installed = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies);
  const { output } = await build({
    input,
    platform: "node",
    external: (name) => installed.some((each) => `${name}/`.startsWith(`${each}/`)),
    preserveEntrySignatures: "allow-extension",
    // Node loads and tests an imported constant at every use, as if it could change.
    optimization: { inlineConst: { mode: "all", pass: 2 } },
    checks: { ineffectiveDynamicImport: false },
    output: {
      dir: "dist",
      chunkFileNames: "chunks/[name].js",
      codeSplitting,
      comments: false,
      sourcemap: true,
      sourcemapExcludeSources: true,
    },
  });
  return output.flatMap(({ moduleIds = [] }) => moduleIds);
}

export async function bundleForNode() {
  rmSync("dist/chunks", { recursive: true, force: true });
  const sharing = {
    index: "src/index.ts",
    cli: "src/cli/main.ts",
    "checkpoint-writer": "src/cli/checkpoint-writer.ts",
  };
  const paths = await Promise.all([
    bundle(sharing, { groups: [{ name: chunkNamer(), debugName: "work" }], includeDependenciesRecursively: false }),
    // These need only a small part of the first chunk, so each has its own copy of that part.
    bundle({ worker: "src/analysis/threads/worker.ts" }),
    bundle({ "end-run": "src/process/end-run.ts" }),
  ]);
  writeFileSync("dist/licences.txt", licences(paths.flat()));
}
