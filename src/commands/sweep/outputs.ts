// Writes a sweep's merged files. The chart code is loaded only here, so that the jobs' processes go without it.
import { checkOutput, writeOutput } from "../../io/output.js";
import type { PictureOptions } from "../../render/charts/options.js";
import type { Folder } from "./folder.js";
import { fileName } from "./plan.js";
import { sweepCsv } from "./render/csv.js";
import { groupsOf } from "./render/groups.js";
import { renderSweepHtml } from "./render/html.js";
import { type Gallery, galleriesOf } from "./render/pictures.js";
import type { Sweep } from "./types.js";

export { checkSweepChart } from "./render/pictures.js";

/** Returns the paths of the pictures, if a chart was chosen. */
export async function writeOutputs(
  sweep: Sweep,
  folder: Folder,
  options: PictureOptions,
): Promise<string[] | undefined> {
  await writeOutput(folder.csv, sweepCsv(sweep));
  const galleries = galleriesOf(groupsOf(sweep), options);
  await writeOutput(folder.html, renderSweepHtml(sweep, galleries));
  if (options.chart === undefined) return undefined;
  const traces = [...new Set(sweep.jobs.map(({ trace }) => trace))];
  const paths: string[] = [];
  for (const [name, svg] of namedPictures(options.chart, galleries)) {
    const path = folder.chartOf(name);
    checkOutput(path, traces);
    await writeOutput(path, svg);
    paths.push(path);
  }
  return paths;
}

/** "miss-ratio.ls.lackey.4KiB". A name that is taken gets a number. */
function namedPictures(chart: string, galleries: Gallery[]): Map<string, string> {
  const named = new Map<string, string>();
  for (const { words, pictures } of galleries) {
    const base = fileName([chart, ...words.map((word) => word.replace(" ", ""))]);
    for (const svg of pictures) {
      let name = base;
      for (let number = 2; named.has(name); number++) name = `${base}.${number}`;
      named.set(name, svg);
    }
  }
  return named;
}
