// npm run bench [-- --accept GROUP...]. README.md in this folder gives the method. Run nothing else meanwhile.
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { arm64 } from "./groups/arm64.js";
import { footprints } from "./groups/footprints.js";
import { kernel } from "./groups/kernel.js";
import { load } from "./groups/load.js";
import { peers } from "./groups/peers.js";
import { recording } from "./groups/recording.js";
import { reduce } from "./groups/reduce.js";
import { release } from "./groups/release.js";
import { runtimes } from "./groups/runtimes.js";
import { sampleError } from "./groups/sample-error.js";
import { sampling } from "./groups/sampling.js";
import { services } from "./groups/services.js";
import { sizing } from "./groups/size.js";
import { targets } from "./groups/targets.js";
import { text } from "./groups/text.js";
import { judge } from "./judge.js";
import { here } from "./measure.js";
import { exitStatus } from "./verdicts.js";

const GROUPS = {
  text,
  release,
  "sample-error": sampleError,
  footprints,
  peers,
  recording,
  reduce,
  size: sizing,
  sampling,
  kernel,
  arm64,
  services,
  targets,
  load,
  runtimes,
};

const ACCEPTED = here("accepted.json");

const words = process.argv.slice(2);
const accepts = words.includes("--accept");
const chosen = words.filter((word) => word !== "--accept");
if (!chosen.every((name) => Object.hasOwn(GROUPS, name))) {
  console.error(`Write: npm run bench -- [--accept] [GROUP...]\nThe groups are ${Object.keys(GROUPS).join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
const accepted = JSON.parse(readFileSync(ACCEPTED, "utf8"));
const faults = (chosen.length > 0 ? chosen : Object.keys(GROUPS)).flatMap((name) => {
  console.log(`\n${name}`);
  const { verdicts, toAccept } = judge(GROUPS[name], accepted[name] ?? {}, console.log);
  if (accepts) {
    accepted[name] = toAccept;
    writeFileSync(ACCEPTED, `${JSON.stringify(accepted, null, 2)}\n`);
  }
  return verdicts.filter(({ verdict }) => verdict !== "ok").map((each) => ({ name, ...each }));
});

console.log(faults.length === 0 ? "\nEvery row ran, and none is worse." : "");
for (const { name, work, verdict } of faults) console.log(`${verdict.padEnd(10)}${name}: ${work}`);
if (accepts) console.log(`\nThis run's values are now in ${ACCEPTED}. Read the change before you commit it.`);
process.exitCode = exitStatus(faults.map(({ verdict }) => verdict));
