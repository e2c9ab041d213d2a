// npm run guest -- [--user tester] [--kernel-arguments psi=0] [--disk-iops 200] [--steady-clock] [--package redis]
//   [--architecture arm64] [SCRIPT]
// Boots a guest, and runs one script in it. With no SCRIPT, it is read from standard input.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Guest } from "./guest.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    user: { type: "string", default: "root" },
    architecture: { type: "string" },
    "kernel-arguments": { type: "string" },
    "disk-iops": { type: "string" },
    "steady-clock": { type: "boolean" },
    package: { type: "string", multiple: true },
  },
});
const SECONDS = 3600;

const script = positionals.join(" ") || readFileSync(0, "utf8");
const guest = new Guest({
  architecture: flags.architecture,
  kernelArguments: flags["kernel-arguments"],
  diskIops: flags["disk-iops"],
  hasSteadyClock: flags["steady-clock"],
  packages: flags.package,
});
const { status, stdout, stderr } = guest.run(flags.user, script, SECONDS);
guest.stop();
process.stdout.write(stdout);
process.stderr.write(stderr);
process.exitCode = status;
