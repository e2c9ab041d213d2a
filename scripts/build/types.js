// Builds the library's types as one file, which holds only what index.ts exports and the types that those use.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { resolve } from "node:path";

const PARTS = "dist/declarations";

export async function bundleTypes(output) {
  const flags = `--noCheck --noEmit false --declaration --emitDeclarationOnly --outDir ${PARTS}`.split(" ");
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: "inherit" });
  // It takes a second to load, which a build without types should not pay.
  const { Extractor, ExtractorConfig } = await import("@microsoft/api-extractor");
  const entry = resolve(PARTS, "index.d.ts");
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: entry,
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: "nodenext", types: [], skipDefaultLibCheck: true },
          files: [entry],
        },
      },
      dtsRollup: { enabled: true, untrimmedFilePath: resolve(output) },
      newlineKind: "lf",
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    // Its notices are about its own version of TypeScript.
    messageCallback(message) {
      message.handled = message.logLevel === "info";
    },
  });
  rmSync(PARTS, { recursive: true });
  if (!succeeded) throw new Error("the types cannot be bundled");
}
