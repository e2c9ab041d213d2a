// npm run bench [-- group...]. docs/performance.md gives the method. Run nothing else meanwhile.
import { availableParallelism, cpus } from "node:os";
import { footprints } from "./groups/footprints.js";
import { kernel } from "./groups/kernel.js";
import { peers } from "./groups/peers.js";
import { recording } from "./groups/recording.js";
import { reduce } from "./groups/reduce.js";
import { release } from "./groups/release.js";
import { sampleError } from "./groups/sample-error.js";
import { sampling } from "./groups/sampling.js";
import { services } from "./groups/services.js";
import { sizing } from "./groups/size.js";
import { text } from "./groups/text.js";
import { judge } from "./verdicts.js";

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
  services,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS);
if (!names.every((name) => name in GROUPS)) {
  console.error(`The groups are ${Object.keys(GROUPS).join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
const missed = names.flatMap((name) => {
  console.log(`\n${name}`);
  return judge(GROUPS[name](), console.log).map((work) => `${name}: ${work}`);
});
if (missed.length > 0) {
  console.log(`\nMissed:\n  ${missed.join("\n  ")}`);
  process.exitCode = 1;
}
