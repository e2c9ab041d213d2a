// A tar file that the guest unpacks over its root at each boot: files/, programs/ compiled, and pagecurve as built.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "./host.js";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The packages that pagecurve needs at run time, as paths from the project's folder. */
function dependencies() {
  const { packages } = JSON.parse(readFileSync(inProject("package-lock.json"), "utf8"));
  return Object.keys(packages).filter((path) => path !== "" && !packages[path].dev && !packages[path].optional);
}

/** It is put together in the new folder `tree`, which `addFiles` may add to. */
export function makeKit(path, tree, compiler, addFiles) {
  cpSync(inProject("guest/files"), tree, { recursive: true });
  for (const part of ["bin", "dist", "package.json", "src/traces/recorder/tool", ...dependencies()]) {
    cpSync(inProject(part), join(tree, "opt/pagecurve", part), { recursive: true, dereference: true });
  }
  for (const name of readdirSync(inProject("guest/programs")).filter((each) => each.endsWith(".c"))) {
    const program = join(tree, "usr/local/bin", basename(name, ".c"));
    run(compiler, "-O1", "-Wall", "-o", program, inProject(`guest/programs/${name}`));
  }
  // The user's manager then outlives each session. It is slow to start.
  mkdirSync(join(tree, "var/lib/systemd/linger"), { recursive: true });
  writeFileSync(join(tree, "var/lib/systemd/linger/tester"), "");
  writeFileSync(join(tree, "var/lib/systemd/linger/root"), "");
  addFiles?.(tree);
  run("tar", "--create", "--mode=go+rX", "--file", path, "--directory", tree, ...readdirSync(tree));
}
