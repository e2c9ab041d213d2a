import { expect, it } from "vitest";
import { analyze, faultsAt, fromPages } from "../../src/index.js";
import { mixedPages, randomInts, upTo } from "../support/records.js";

/** The models' arrays have this length from the start, because an array with gaps is several times slower. */
const PAGES_BELOW = 200_000;

/** FIFO and Clock as a queue, from whose head a used page goes back to the tail. */
function queueModel(policy, references, frames) {
  const queue = [];
  const held = Array(PAGES_BELOW).fill(undefined);
  const counts = { faults: 0, writeBacks: 0 };
  let head = 0;
  for (const { page, write } of references) {
    if (held[page]) {
      held[page].used = true;
    } else {
      if (counts.faults++ >= frames) {
        for (; policy !== "fifo" && queue[head].used; head++) queue.push(Object.assign(queue[head], { used: false }));
        if (queue[head].dirty) counts.writeBacks++;
        held[queue[head++].page] = undefined;
      }
      held[page] = { page, used: policy === "clock", dirty: false };
      queue.push(held[page]);
    }
    held[page].dirty ||= write;
  }
  return counts;
}

/** LRU as a log of references, whose oldest entry that is still a page's latest names the victim. */
function lruModel(references, frames) {
  const held = Array(PAGES_BELOW).fill(undefined);
  const counts = { faults: 0, writeBacks: 0 };
  let oldest = 0;
  for (const [time, { page, write }] of references.entries()) {
    if (!held[page] && counts.faults++ >= frames) {
      while (held[references[oldest].page]?.time !== oldest) oldest++;
      if (held[references[oldest].page].dirty) counts.writeBacks++;
      held[references[oldest].page] = undefined;
    }
    held[page] = { time, dirty: write || held[page]?.dirty };
  }
  return counts;
}

/** Stretches with no locality, whose footprint grows, between stretches that keep to a few pages. */
function largeTrace() {
  const random = randomInts(6);
  const pages = upTo(16).flatMap((phase) => [
    ...Array.from({ length: 30_000 }, () => random(12_000 * phase)),
    ...mixedPages(phase, 12_000, 10 * phase).map((page) => 7000 * phase + page),
  ]);
  return pages.map((page) => ({ page, write: random(3) === 0 }));
}

const references = largeTrace();
const QUEUES = ["fifo", "clock", "clock:load=0"];

function expectCounts({ policy, frames, faults, writeBacks }, sizes) {
  const found = sizes.map((size) => frames.findLastIndex((each) => each <= size));
  expect(found.map((index) => ({ policy, faults: faults[index], writeBacks: writeBacks[index] }))).toEqual(
    sizes.map((size) => ({
      policy,
      ...(policy === "lru" ? lruModel(references, size) : queueModel(policy, references, size)),
    })),
  );
}

it("gives the models' counts on the ladder, whose sizes join and leave as the footprint grows", async () => {
  const [{ curves, pages }] = (await analyze(fromPages(references), { policies: ["lru", ...QUEUES] })).results;
  expect(pages).toBeGreaterThan(131_072);
  const sizes = [16, 96, 4096, 49_152, 65_536, 81_920, 114_688, 131_072];
  expect(curves[1].frames).toEqual(expect.arrayContaining(sizes));
  for (const curve of curves) expectCounts(curve, sizes);
});

it("gives the models' counts at more sizes than one group holds", async () => {
  const frames = upTo(130).map((index) => 1000 * index);
  const [{ curves }] = (await analyze(fromPages(references), { policies: QUEUES, frames })).results;
  for (const curve of curves) expectCounts(curve, [63_000, 64_000, 126_000, 127_000]);
});

it("gives OPT the faults of Belady's rule, which looks ahead", async () => {
  const frames = [20, 3000, 40_000, 100_000];
  const [{ curves }] = (await analyze(fromPages(references), { policies: ["opt", "belady"], frames })).results;
  expect(frames.map((size) => faultsAt(curves[0], size))).toEqual(curves[1].faults);
});
