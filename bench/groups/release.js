import assert from "node:assert/strict";
import { sqlite } from "../inputs.js";
import { pagecurve, ratio } from "../measure.js";
import { race, raceOnce } from "../race.js";

/** The start-up, and a long plain run, against the releases. */
export function* release() {
  const [start] = race([pagecurve("--refs", "1,2,3,1")], 31);
  yield ratio("Start-up, over 7380800", start, start.releases["7380800"], ["<=", 0.75]);

  // This builds the recorders.
  raceOnce(pagecurve("run", "--", "true"));
  const long = raceOnce(pagecurve("run", "--json", "--", ...sqlite(55_000)));
  assert.ok(JSON.parse(long.stdout).results[0].references > 1e9, "the run has over a billion references");
  yield ratio("Plain run, a billion references: 83bada4 over now", long.releases["83bada4"], long, [">=", 1.5]);
}
