// The guest's kernel and root disk: Debian, from this machine's mirror. By default it has this machine's release and Node.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ARCHITECTURES } from "./architectures.js";
import { makeDisk, run } from "./host.js";

const CACHE = join(homedir(), ".cache", "pagecurve-guest");

const PACKAGES = [
  "systemd-sysv libpam-systemd dbus-user-session",
  "libstdc++6 passwd procps inotify-tools util-linux-extra",
].flatMap((line) => line.split(" "));

/** The lines of a sources.list for Debian's own archives. Newer kernels are in the second. */
function aptSources() {
  const format = "deb $(REPO_URI) $(RELEASE) main";
  const linesOf = (label) =>
    run("apt-get", "indextargets", "--format", format, `Label: ${label}`, "Component: main").match(/^deb .*/gm) ?? [];
  const lines = ["Debian", "Debian-Security"].flatMap(linesOf);
  if (lines.length === 0) throw new Error("apt knows no mirror of Debian. Run apt-get update.");
  return [...new Set(lines)];
}

function build(folder, packages, architecture) {
  const tree = join(folder, "tree");
  const ownSources = aptSources();
  const ownRelease = ownSources[0].split(" ")[2];
  const { emulator, release = ownRelease } = ARCHITECTURES[architecture];
  const sources = ownSources.map((line) => line.replace(` ${ownRelease}`, ` ${release}`));
  const options = [
    ...["--variant=essential", "--dpkgopt=force-unsafe-io", "--skip=check/qemu"],
    ...[`--architectures=${architecture}`, `--include=${packages}`],
  ];
  run(...emulator, "mmdebstrap", ...options, release, tree, ...sources);
  run(...emulator, "chroot", tree, "useradd", "--create-home", "tester");
  if (!packages.includes("nodejs")) cpSync(process.execPath, join(tree, "usr/bin/node"));
  cpSync(join(tree, "boot"), join(folder, "boot"), { recursive: true });
  makeDisk(tree, join(folder, "root.img"));
  rmSync(tree, { recursive: true });
}

/** A folder with boot/ and root.img. It is built once for each list of packages. */
export function systemWith(morePackages = [], architecture = "amd64") {
  const kernel = `linux-image-cloud-${architecture}`;
  const packages = [kernel, ...PACKAGES, ...ARCHITECTURES[architecture].packages, ...morePackages];
  const recipe = [packages, process.version, readFileSync(new URL(import.meta.url))].join();
  const folder = join(CACHE, createHash("sha256").update(recipe).digest("hex").slice(0, 12));
  if (existsSync(folder)) return folder;

  console.error(`  (making ${folder})`);
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}.part-`);
  try {
    build(draft, packages, architecture);
    // Another run may have built it meanwhile.
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** The files that boot a system's kernel of this version, such as "6.12". The default is its oldest. */
export function kernelOf(system, version) {
  const [release] = readdirSync(join(system, "boot"))
    .flatMap((name) => /^vmlinuz-(.*)/.exec(name)?.[1] ?? [])
    .filter((each) => !version || each.startsWith(`${version}.`))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  if (!release) throw new Error(`The guest has no Linux ${version}. Add its package.`);
  return { image: join(system, `boot/vmlinuz-${release}`), initrd: join(system, `boot/initrd.img-${release}`) };
}
