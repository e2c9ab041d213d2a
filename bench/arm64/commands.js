// Each way to measure a program, on programs whose memory is known.
import { faultsRow, MIB, mebibytes, sizingOf } from "../services/rows.js";

/** The first traced run also compiles the recorder. */
const SECONDS = 1800;
const HELD = 32 * MIB;
/** It writes to each page of 32 MiB in `take`, and ends after this many seconds. */
const hold = (seconds) => `hold 32 0 0 ${seconds}`;
const PYTHON = `printf 'def fill():\\n    return b"x" * (32 << 20)\\nheld = fill()\\n' >job.py`;

/** Code, data and the stack add a little to what is held. */
function knownRow(work, bytes, detail = "") {
  const figures = `${mebibytes(bytes)} MiB${detail}`;
  return { work: `${work}, over the known`, value: bytes / HELD, target: ["1 ±", 0.05], detail: figures };
}

function footprintRow(work, json) {
  const [{ pages, pageSize }] = JSON.parse(json.slice(json.indexOf("{"))).results;
  return knownRow(`${work}: footprint`, pages * pageSize);
}

/** The bytes of all the stacks that pass through a frame for which `matches` holds. */
function bytesUnder({ frames, frame, parent, bytes }, matches) {
  const isUnder = (node) => node >= 0 && (matches(frames[frame[node]]) || isUnder(parent[node]));
  return bytes.reduce((sum, each, node) => sum + (isUnder(node) ? each : 0), 0);
}

export function* commands(guest) {
  const output = (script) => guest.output("tester", script, SECONDS);
  const size = (script) => sizingOf(guest.run("tester", script, SECONDS));

  const lackey = `valgrind --tool=lackey --trace-mem=yes --sim-hints=fallback-llsc ${hold(0)} 2>&1 >/dev/null`;
  yield footprintRow("Lackey through a pipe", output(`${lackey} | pagecurve --json`));
  yield footprintRow("run", output(`pagecurve run --recorder fast --json -- ${hold(0)}`));
  yield footprintRow("run --reduce", output(`pagecurve run --reduce --json -- ${hold(0)}`));

  const inC = size(`pagecurve size --stacks --json -- ${hold(0)}`).stacks;
  yield knownRow(
    "size --stacks: a function in C",
    bytesUnder(inC, ({ name }) => name === "take"),
  );
  const inPython = size(`${PYTHON}; pagecurve size --stacks --json -- python3 job.py`).stacks;
  const isTheLine = ({ name, place }) => name === "fill" && place.endsWith("job.py:2");
  yield knownRow("size --stacks: a line of Python", bytesUnder(inPython, isTheLine));

  const fromProc = size(`PAGECURVE_NO_CGROUP=1 pagecurve size --native --json -- ${hold(2)}`);
  yield knownRow("size --native: floor", fromProc.floorBytes, ` from ${fromProc.source}`);
  const unit = size("start_unit held hold 32 0 0; pagecurve size --cgroup held --duration 3s --json; pkill -x hold");
  yield knownRow("size --cgroup: floor", unit.floorBytes, ` from ${unit.source}`);
  const { verdict, confirmation } = size(`pagecurve size --native --verify --json -- ${hold(2)}`);
  yield faultsRow("size --verify", {
    "the limit is tried": verdict === "tried",
    "the cache is cold": confirmation?.cache === "cold",
  });
}
