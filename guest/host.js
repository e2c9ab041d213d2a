// This machine, which builds and boots the guest. It is assumed to be Debian on x86-64.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { ARCHITECTURES } from "./architectures.js";

/** A file from each Debian package. */
const TOOLS = { e2fsprogs: "/sbin/mke2fs", mmdebstrap: "/usr/bin/mmdebstrap" };

/** What the user has to do first, or "". `moreTools` has the same form as TOOLS. */
export function unmetNeeds(moreTools = {}, architecture = "amd64") {
  const tools = { ...TOOLS, ...ARCHITECTURES[architecture].tools, ...moreTools };
  const missing = Object.entries(tools).flatMap(([name, file]) => (existsSync(file) ? [] : name));
  const steps = missing.length > 0 ? [`apt-get install ${missing.join(" ")}`] : [];
  if (process.getuid?.() !== 0) steps.push("run as root");
  return steps.join(", and ");
}

/** The output of a command that must succeed. */
export const run = (program, ...args) =>
  execFileSync(program, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 26 });

/** Writes an ext4 disk that holds a copy of `folder`. */
export function makeDisk(folder, path) {
  run(TOOLS.e2fsprogs, "-q", "-F", "-t", "ext4", "-b", "4096", "-E", "lazy_itable_init=0", "-d", folder, path, "4G");
}
