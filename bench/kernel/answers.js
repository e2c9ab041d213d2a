// What `size` answers for a program. A *place* runs words in the programs' folder, and has the words of pagecurve.
import { CACHE } from "../cache.js";
import { pagecurve } from "../measure.js";
import { inFolder, runIn } from "./programs.js";

const FLAGS = { traced: ["--huge-pages", "madvise"], native: ["--native"] };
/** A traced program may hang. */
const MOST_SECONDS = 900;

export const onThisMachine = (folder) => ({
  run: (words) => runIn(folder, [`XDG_CACHE_HOME=${CACHE}`, ...words]).stdout,
  pagecurve: pagecurve(),
});

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

export const inGuest = (guest) => ({
  run(words) {
    const script = inFolder("/data", ["XDG_CACHE_HOME=/root/.cache", ...words])
      .map(quoted)
      .join(" ");
    const { status, stdout, stderr } = guest.run("root", script, 2 * MOST_SECONDS);
    if (status !== 0) throw Object.assign(new Error(`${script} failed: ${stderr}`), { stderr });
    return stdout;
  },
  pagecurve: ["/usr/local/bin/pagecurve"],
});

/** For each method: its figures, or the `failure` that left it with none. */
export function answersFor(program, place) {
  return Object.keys(FLAGS).map((method) => ({ method, ...answerOf(method, program, place) }));
}

function answerOf(method, { command, reset }, place) {
  place.run(["sh", "-c", reset]);
  const timeout = ["timeout", "--verbose", "--kill-after=30", `${MOST_SECONDS}`];
  const size = [...place.pagecurve, "size", ...FLAGS[method], "--json", "--", "sh", "-c", command];
  try {
    const { sizing } = JSON.parse(place.run([...timeout, ...size]));
    if (sizing.verdict !== "predicted") return { failure: `${sizing.verdict}: ${sizing.reasons[0].cause}` };
    const { floorBytes, unseenBytes, limitBytes } = sizing;
    return { floorBytes, unseenBytes, limitBytes };
  } catch (error) {
    if (error.stderr === undefined) throw error;
    return { failure: error.stderr.trim().split("\n").slice(-3).join(" ") || error.message };
  }
}
