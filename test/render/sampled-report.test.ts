// What the report of a sampled run says about its working set and its peak. render/report/agreement.test.ts has the page.
import { describe, expect, it } from "vitest";
import { parseResult, readvise, render, renderText } from "../../src/index.js";
import { profileFigures } from "../../src/render/size/charts.js";
import { kindOf, profileJson } from "../../src/results/size/json.js";
import { largestRise } from "../../src/results/size/rise.js";
import { Budget } from "../../src/sampling/budget.js";
import { WindowRounds } from "../../src/sampling/collect/window-rounds.js";
import { burstResult, END, NATIVE, readingOf } from "../sampling/burst.js";
import { cgroupOf, fileMappingOf, forkOf, MIB, mappingOf, processOf, replay, times } from "../sampling/replay.js";
import { sampledResult } from "../support/results.js";

const wordsOf = (result) => renderText(result).replace(/\s+/g, " ");
const inMib = (list) => list.map((bytes) => bytes / MIB);
const figuresOf = (results, chart) =>
  profileFigures(
    results.map((result, index) => ({ label: String(index), profile: kindOf(result).profile })),
    chart,
  );

// It grows from 90 to 140 MiB within 0.1 s, and from 20 to 150 MiB within 1 s.
describe("a start that no long window read", () => {
  const result = burstResult();
  /** As it was saved before a course had any point but its own readings, and a mean its start. */
  const older = structuredClone(result);
  delete older.sizing.workingSet.meanFromSeconds;
  for (const list of Object.values(older.sizing.workingSet.timelines[2])) list.shift();
  for (const list of Object.values(older.sizing.workingSet.timelines[0])) list.splice(2, 1);

  it("is in the timeline of each window, once", () => {
    for (const each of [result, profileJson(kindOf(parseResult(JSON.stringify(result))).profile)]) {
      const { peakBytes, meanBytes, meanFromSeconds, timelines } = each.sizing.workingSet;
      expect([inMib(peakBytes), inMib(meanBytes), meanFromSeconds]).toEqual([
        [50, 90, 130],
        [10, 12, 14],
        [0.6, 0.6, 0.6],
      ]);
      expect([timelines[2].seconds[0], inMib(timelines[2].bytes)]).toEqual([0.512, [130, ...Array(8).fill(14)]]);
    }
  });

  it("is stated and drawn, and so is the start of the means", async () => {
    expect(wordsOf(result)).toContain(
      "Mean leaves out the first 100 ms 10 MiB 50 MiB 600 ms 300 ms 12 MiB 90 MiB 600 ms 1 s 14 MiB 130 MiB 600 ms",
    );
    expect(wordsOf(result)).toContain("and 1 s counts only the new memory that it took");
    // The plot's row for 130 MiB has a part of the line.
    expect(renderText(result)).toMatch(/^ *(64|128) MiB ┤.* ┤ *[⠁-⣿]/m);
    const svg = await render(result, "svg");
    for (const text of ["Window of 1 s (peak 130 MiB)", "Mean (without the first 600 ms)", "Peak at 512 ms"])
      expect(svg).toContain(`>${text}<`);
  });

  it("keeps the readings of an older result, and says what they missed", async () => {
    expect(wordsOf(older)).toContain(
      "Mean leaves out the first 100 ms 10 MiB 30 MiB 600 ms 300 ms 12 MiB 90 MiB 600 ms 1 s 14 MiB 90 MiB 600 ms",
    );
    expect(wordsOf(older)).toContain("The peak for 100 ms and 1 s is less than the new memory that it took");
    // The plot's row for 90 MiB has a part of the line.
    expect(renderText(older)).toMatch(/^ *(64|128) MiB ┤.* ┤ *[⠁-⣿]/m);
    const svg = await render(older, "svg");
    for (const text of ["Window of 1 s (peak 90 MiB)", "Mean (without the first 600 ms)", "Peak at 512 ms"])
      expect(svg).toContain(`>${text}<`);
  });
});

it("takes each mean from the readings of its own window, and says where they start", () => {
  const readings = [readingOf(1, 100, 90, 1, 1), readingOf(2, 100, 10, 1, 3), readingOf(4, 100, 12, 3, 3)];
  const result = profileJson(replay(readings, { windows: undefined }));
  expect(wordsOf(result)).toContain(
    "1 s 30 MiB 90 MiB 0 s 3 s 12 MiB 90 MiB 1 s A longer window has a lower mean here",
  );
  expect(wordsOf(result)).toContain("The peak for 3 s was read in a shorter window");
});

it("counts memory that a shorter window saw, and that was freed before the longer one ended", () => {
  const round = (start, held, used) => [readingOf(start + 1, held, used, 1, 3), readingOf(start + 3, 5, 2, 3, 3)];
  const { timelines } = profileJson(replay([...round(0, 50, 40), ...round(3, 5, 1)], { windows: [1, 3] })).sizing
    .workingSet;
  expect([timelines[1].seconds, inMib(timelines[1].bytes)]).toEqual([
    [3, 6],
    [40, 2],
  ]);
});

describe("four forks that each use a quarter of a table of 120 MiB", () => {
  const resultOf = (table, status, options) => {
    const worker = (index) =>
      forkOf(1, 2 + index, 0, { status, mappings: [{ ...table, pss: 30 * MIB, referenced: 30 * MIB }] });
    const round = (at) => ({
      at,
      processes: times(4, worker),
      hasMappings: true,
      window: { seconds: 1, roundSeconds: 1 },
    });
    return parseResult(JSON.stringify(profileJson(replay([1, 2, 3].map(round), { windows: [1] }, options))));
  };

  it("may use all of it, so none is called unused, and swap frees none", () => {
    const result = resultOf(mappingOf(120), { anonymous: 120 * MIB }, { backing: "ssd" });
    expect(result.sizing.workingSet).toMatchObject({
      peakBytes: [30 * MIB],
      mostPeakBytes: [120 * MIB],
      unusedBytes: 0,
    });
    expect(result.sizing.neededBytes).toBeGreaterThanOrEqual(120 * MIB);
    expect(wordsOf(result)).toContain("the peak may have been 120 MiB, and the mean 120 MiB.");
    expect(wordsOf(result)).toContain("The mean for 1 s is of fewer than 4 readings.");
  });

  it("need all of it if it is a mapped file", () => {
    expect(resultOf(fileMappingOf(120), { fileBytes: 120 * MIB }).sizing.fileBytesInUse).toBe(120 * MIB);
  });
});

it("takes a table to be in use in a window in which a fork ended, and in no other", () => {
  const [parent] = readingOf(1, 120, 1, 1, 1).processes;
  const withFork = { at: 0.5, processes: [parent, forkOf(2, 3, 120)] };
  const setOf = (ends) =>
    profileJson(
      replay([withFork, { at: 0.6, processes: [parent] }, ...ends.map((at) => readingOf(at, 120, 1, 1, 1))], {
        windows: [1],
      }),
    ).sizing.workingSet;
  expect(setOf([1])).toMatchObject({ peakBytes: [MIB], mostPeakBytes: [120 * MIB], unusedBytes: 0 });
  expect(setOf([2])).toMatchObject({ peakBytes: [MIB], mostPeakBytes: [MIB], unusedBytes: 119 * MIB });
});

it("takes a child that was never seen for a fork", () => {
  const { processes, ...round } = readingOf(1, 120, 1, 1, 1);
  const later = processes.map((each) => ({ ...each, stat: { ...each.stat, childFaults: 40 } }));
  const { sizing } = profileJson(
    replay(
      [
        { at: 0.5, processes },
        { ...round, processes: later },
      ],
      { windows: [1] },
    ),
  );
  expect(sizing.workingSet).toMatchObject({ mostPeakBytes: [120 * MIB], unusedBytes: 0 });
});

it("adds memory that was taken and freed within a window to what the window saw", () => {
  const readings = [readingOf(0.4, 100), readingOf(0.5, 150), readingOf(0.6, 100), readingOf(1, 100, 70, 1, 1)];
  const { workingSet } = profileJson(replay(readings, { windows: [1] })).sizing;
  expect(workingSet).toMatchObject({ peakBytes: [70 * MIB], mostPeakBytes: [120 * MIB] });
});

it("keeps the mapped files in the need with swap", () => {
  const result = sampledResult({ floor: 1 });
  result.sizing.fileBytesInUse = 100 * MIB;
  expect(readvise(result, { backing: "ssd" }).sizing.neededBytes).toBeGreaterThanOrEqual(100 * MIB);
});

describe("100 MiB that are taken and freed between two readings", () => {
  const spiked = (lastWindowEnd, options = {}) => {
    const spike = [readingOf(1.4, 5), readingOf(1.5, 105), readingOf(1.6, 5)];
    const readings = [readingOf(1, 5, 2, 1, 1), ...spike, readingOf(lastWindowEnd, 5, 2, 1, 1), { ...END, at: 4.1 }];
    return profileJson(replay(readings, NATIVE, options));
  };

  it("are in the working set of the window that holds them", () => {
    expect(inMib(spiked(2).sizing.workingSet.timelines[0].bytes)).toEqual([2, 100]);
  });

  it("get a point of their own if no window does", () => {
    const { seconds, bytes } = spiked(4).sizing.workingSet.timelines[0];
    expect([seconds, inMib(bytes)]).toEqual([
      [1, 1.5, 4],
      [2, 100, 2],
    ]);
    expect(wordsOf(spiked(4))).toContain("up to 100 MiB within 1 s.");
  });

  it("are left out if they are part of the warm-up", () => {
    const readings = [readingOf(0.4, 5), readingOf(0.5, 105), readingOf(0.6, 5), readingOf(2, 5, 2, 1, 1)];
    const { peakBytes } = profileJson(replay(readings, { ...NATIVE, warmUpSeconds: 1 })).sizing.workingSet;
    expect(inMib(peakBytes)).toEqual([2]);
  });

  it.each([2, 4])("are in the need with swap, with a window that ends at %d s", (end) => {
    expect(spiked(end, { backing: "ssd" }).sizing.neededBytes).toBeGreaterThanOrEqual(100 * MIB);
  });
});

describe.each([
  ["between two samples", { unseenBytes: 60 * MIB }],
  ["before the watch", { earlierPeakBytes: 160 * MIB }],
])("a higher peak %s", (_, fields) => {
  const result = sampledResult({ floor: 100 });
  Object.assign(result.sizing, { unseenBytes: 0 }, fields);

  it("makes the floor a range", () => {
    expect(wordsOf(result)).toContain("Linux kills the program below 100 MiB, and may do so at up to 160 MiB.");
  });

  it("is in the need with swap", () => {
    expect(readvise(result, { backing: "ssd" }).sizing.neededBytes).toBeGreaterThanOrEqual(60 * MIB);
  });
});

it("finds the largest rise that a look at every pair of points does", () => {
  const at = Array.from({ length: 300 }, (_, index) => index + ((index * 7) % 10) / 10);
  const anonymousBytes = at.map((_, index) => (index * index * 37) % 1009);
  for (const within of [0, 1, 2.5, 7, 1000]) {
    const rises = at.flatMap((to, j) =>
      at.flatMap((from, i) => (i <= j && from >= to - within ? anonymousBytes[j] - anonymousBytes[i] : [])),
    );
    expect(largestRise({ at, anonymousBytes }, within).bytes).toBe(Math.max(...new Set(rises)));
  }
});

describe("the peak", () => {
  it("has its time in words, and a sign on the terminal's axis", () => {
    const screen = renderText(sampledResult({ floor: 100 }));
    expect(screen).toContain("The peak of 100 MiB, at 9 s, is");
    const [axis] = /└[─┬▲]+/.exec(screen);
    expect(axis.indexOf("▲") / axis.length).toBeCloseTo(0.9, 1);
  });

  it("says when its mappings were read, and names what they leave unexplained", () => {
    const screen = wordsOf(burstResult());
    // A task takes 56 KiB of the kernel's memory.
    expect(screen).toContain("The mappings were read at 400 ms, when it held 90.1 MiB, and not at the peak.");
    expect(screen).toMatch(/mmap, with no file 90 MiB 60% anonymous, mapping not known 60 MiB 40% /);
  });

  it("does not blame the time for what only a cgroup counts", () => {
    const reading = { ...readingOf(1, 50, 50, 1, 1), cgroup: cgroupOf(50, { kernel: 50 }) };
    const screen = wordsOf(profileJson(replay([reading], { source: "cgroup2" })));
    expect(screen).toContain("other kernel memory 49.9 MiB 49.9% all others 56 KiB");
    expect(screen).not.toContain("The mappings were read");
  });
});

describe("a watch with no working set", () => {
  /** Two rounds of a window of 1 s. */
  function readingsWith({ readingSeconds = 0, cleared = 1 }) {
    let now = 0;
    const budget = new Budget({ now: () => now, cpuSeconds: () => 0, random: () => 0 }, 1);
    const rounds = new WindowRounds(
      { method: "attached", windows: [1], warmUpSeconds: 0, pageSize: 4096 },
      budget,
      () => now,
    );
    return [0, 1, 2].map(() => {
      now = rounds.dueAt;
      const reading = { at: now, processes: [processOf(2, 8)] };
      if (rounds.isWindowOver) rounds.endWindow(reading, () => (now += readingSeconds));
      rounds.startIfDue(reading, () => cleared);
      return reading;
    });
  }

  it.each([
    ["short", [readingOf(0, 8)], "The watch ended before"],
    ["late", readingsWith({ readingSeconds: 2 }), "Every reading came too late"],
    ["denied", readingsWith({ cleared: 0 }), "pagecurve may not clear"],
    ["unused", [readingOf(1, 8, 0, 1, 1)], "It used no page"],
  ])("says why: %s", async (cause, readings, sentence) => {
    const result = parseResult(JSON.stringify(profileJson(replay(readings, { windows: undefined }))));
    expect(result.sizing.noWorkingSet).toBe(cause);
    expect(wordsOf(result)).toContain(`Working set: not measured. ${sentence}`);
    expect(await render(result, "svg")).toContain("Working set: not measured.");
  });

  it("says nothing if none was asked for", () => {
    const result = profileJson(replay([readingOf(0, 8)]));
    expect([result.sizing.noWorkingSet, /Working set/.test(wordsOf(result))]).toEqual([undefined, false]);
  });
});

it("draws the working sets of two runs for one window", () => {
  const short = profileJson(replay([readingOf(0.1, 8, 1, 0.1, 0.3), readingOf(0.3, 8, 2, 0.3, 0.3)], NATIVE));
  const remarks = figuresOf([burstResult(), short], "memory").map(({ series }) => series[0].remark);
  expect(remarks).toEqual(["window of 300 ms", "window of 300 ms"]);
});
