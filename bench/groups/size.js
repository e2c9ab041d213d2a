import { compiled, longPrograms } from "../inputs.js";
import { here, memoryRatio, pagecurve, peak, ratio, runWithPeak } from "../measure.js";
import { race, raceOnce } from "../race.js";

const size = (program, ...options) => pagecurve("size", ...options, "--", ...program);
const withNoTool = (program) => ["valgrind", "-q", "--tool=none", "--trace-children=yes", ...program];

function* tracingCost(name, [traced, none, alone], bound) {
  yield ratio(`${name}: size, over the program alone`, traced, alone);
  yield ratio(`${name}: size, over --tool=none`, traced, none, ["<=", bound]);
}

/** The speed and memory of `size`. The group `kernel` checks its answers. */
export function* sizing() {
  // This builds the recorders.
  raceOnce(size(["true"]));
  const perl = ["perl", here("programs/hash.pl")];
  for (const [name, program] of Object.entries({ ...longPrograms(), perl })) {
    const commands = [size(program), withNoTool(program), program, size(program, "--stacks")];
    const [plain, none, alone, stacks] = race(commands, 3);
    yield* tracingCost(name, [plain, none, alone], ["sqlite3", "python3"].includes(name) ? 2 : 3);
    yield ratio(`${name}: size --stacks, over size`, stacks, plain, ["<=", 1.5]);
  }

  // Most of their time goes to translating code that runs only a few times.
  for (const [name, program] of Object.entries({
    "g++": ["g++", "-O2", "-c", "-o", "words.o", here("programs/words.cc")],
    "200 short commands": ["sh", here("programs/commands.sh")],
  })) {
    yield* tracingCost(name, race([size(program), withNoTool(program), program], 1), 1.5);
  }

  const scripts = {
    "Python script": ["/usr/bin/python3", here("programs/orders.py")],
    "Node script": [process.execPath, here("programs/orders.js")],
  };
  for (const [name, program] of Object.entries(scripts)) {
    const [plain, stacks] = race([size(program), size(program, "--stacks")], 3);
    yield ratio(`${name}: size --stacks, over size`, stacks, plain, ["<=", 1.5]);
  }

  const stress = compiled("programs/stress.c");
  for (const [work, mode, count] of [
    ["Mapping and freeing 100 GiB", "churn", 100],
    ["Starting 2,000 processes", "spawn", 2000],
  ]) {
    const [all, tenth] = [count, count / 10].map((each) => runWithPeak(size([stress, mode, String(each)])));
    yield memoryRatio(`${work}: memory, over that of a tenth`, all, tenth, ["<=", 1.25]);
  }

  const owners = compiled("../fixtures/programs/owners.c");
  yield peak("Deep recursion with --stacks: our peak memory", runWithPeak(size([owners, "recurse"], "--stacks")), 400);
  yield peak(
    "A million distinct stacks: our peak memory",
    runWithPeak(size([owners, "branch", "20"], "--stacks")),
    400,
  );
}
