// Replayed readings of /proc, for the kinds of program that are easy to get wrong.
import seedrandom from "seedrandom";
import { describe, expect, it } from "vitest";
import { renderText } from "../../src/index.js";
import { profileJson } from "../../src/results/size/json.js";
import { ProcessReader } from "../../src/sampling/collect/process-reader.js";
import {
  fileMappingOf,
  forkOf,
  highestMib,
  MIB,
  mappingOf,
  neededMib,
  PAGES,
  processOf,
  reasonsOf,
  replay,
  rollupOf,
  times,
  wholeMib,
} from "./replay.js";

const NATIVE = { method: "native" };
const END = { isOver: true };

describe("locked memory", () => {
  const idle = (process) =>
    times(3, () => ({ processes: [process], hasMappings: true, window: { seconds: 1, roundSeconds: 1 } }));
  const used = mappingOf(1, { key: "stack", referenced: MIB });

  it("is in the floor if it is a file's, and counts once", () => {
    const mappings = [used, fileMappingOf(64, 0, { isLocked: true, referenced: 0 })];
    const profile = replay(idle(processOf(2, 1, { status: { fileBytes: 64 * MIB, locked: 64 * MIB }, mappings })));
    expect([wholeMib(profile.floorBytes), neededMib(profile)]).toEqual([65, 65]);
  });

  it.each([
    [true, 65],
    [false, 1],
  ])("cannot be swapped (locked: %s)", (isLocked, mib) => {
    const mappings = [used, mappingOf(64, { isLocked, referenced: 0 })];
    const process = processOf(2, 65, { status: { locked: isLocked ? 64 * MIB : 0 }, mappings });
    expect(neededMib(replay(idle(process), { windows: [1] }, { backing: "ssd" }))).toBe(mib);
  });
});

it.each([
  ["different ranges", (worker) => fileMappingOf(16, worker), 64],
  ["different pages of one range", () => fileMappingOf(16), 64],
  ["the same pages", () => fileMappingOf(16, 0, { pss: 4 * MIB }), 16],
])("counts the files of four workers that map %s", (_, mappingFor, mib) => {
  const processes = times(4, (worker) =>
    processOf(2 + worker, 0, { status: { fileBytes: 16 * MIB }, mappings: [mappingFor(worker)] }),
  );
  expect(neededMib(replay([{ processes, hasMappings: true }, END], NATIVE))).toBe(mib);
});

describe("an exec", () => {
  const execOf = (oldMib, newMib, mibFaulted) => [
    { processes: [processOf(2, oldMib)] },
    { processes: [processOf(2, newMib, { stat: { stackStart: 7, faults: (oldMib + mibFaulted) * PAGES } })] },
    END,
  ];
  it("does not hide a peak just before it", () => expect(highestMib(replay(execOf(1, 0, 64), NATIVE))).toBe(65));
  it("does not do so if it comes between the reads of stat and status", () => {
    const [early] = execOf(1, 0, 64)[0].processes;
    const last = { ...early.stat, faults: 65 * PAGES, residentPages: 65 * PAGES };
    const next = processOf(2, 0, { stat: { faults: 65 * PAGES, residentPages: 0, stackStart: 7 } });
    let now = early;
    const proc = { pageSize: 4096, program: () => "app", stat: () => now.stat, status: () => now.status };
    const reader = new ProcessReader(proc);
    const readings = [early.stat, last, next.stat].map((stat, index) => {
      now = index === 0 ? early : next;
      return { processes: reader.readCounters([stat], index).processes };
    });
    expect(highestMib(replay(readings, NATIVE))).toBe(65);
  });
  it("does not add the new program to the old", () => expect(highestMib(replay(execOf(50, 60, 60), NATIVE))).toBe(60));
});

it("takes pages that were given back before a fork off once, and not in each process", () => {
  // Five processes share 100 MiB that are free, and each of the four forks has 16 MiB of its own in the same mapping.
  const holding = (own) => ({
    mappings: [
      mappingOf(100 + own, { pss: (20 + own) * MIB, lazyFree: 100 * MIB, privateClean: 0, privateDirty: own * MIB }),
    ],
  });
  const processes = [processOf(2, 100, holding(0)), ...times(4, (index) => forkOf(2, 3 + index, 116, holding(16)))];
  expect(neededMib(replay([{ processes }]))).toBe(64 + 1);
});

it("covers hundreds of forks that overlap, though no sample saw them all and none was read", () => {
  const forks = (from) => times(150, (index) => forkOf(2, from + index, 1));
  const parent = (ended) => processOf(2, 0, { stat: { childFaults: ended * PAGES } });
  const readings = [[parent(0)], [parent(0), ...forks(10)], [parent(150), ...forks(200)], [parent(300)]];
  expect(highestMib(replay([...readings.map((processes) => ({ processes })), END], NATIVE))).toBeGreaterThanOrEqual(
    299,
  );
});

it("covers forks that ended while they were read, and those that started meanwhile", () => {
  const forks = times(100, (index) => forkOf(2, 10 + index, 1));
  const parent = (ended) => ({ processes: [processOf(2, 0, { stat: { childFaults: ended * PAGES } })] });
  const slow = { ...parent(0), partlyRead: forks, ending: forks.map(({ stat }) => stat) };
  // A few small commands follow, which are no evidence that the burst was a loop.
  const readings = [parent(0), slow, ...[300, 304, 308, 312, 316].map(parent), END];
  expect(highestMib(replay(readings, NATIVE))).toBeGreaterThanOrEqual(299);
});

it("does not take workers that read a shared table for growth", () => {
  const segments = [{ file: "0:1 9", size: 64 * MIB, bytes: 64 * MIB }];
  const worker = (pid, mib) =>
    forkOf(2, pid, 0, {
      status: { shared: mib * MIB },
      stat: { faults: (mib * PAGES) / 16 },
      rollup: rollupOf(0, { sharedPss: (mib * MIB) / 12 }),
    });
  const readings = [0, 64].map((mib) => ({ segments, processes: times(12, (index) => worker(3 + index, mib)) }));
  expect(highestMib(replay(readings))).toBe(64);
});

describe("workers that map shared memory while their Pss is read", () => {
  it("counts a table that they share once", () => {
    // Each maps all 64 MiB just before its turn, so their Pss adds up to 64 × (1 + 1/2 + 1/3 + 1/4).
    const workers = times(4, (index) => forkOf(1, 2 + index, 0, { status: { shared: index ? 0 : 64 * MIB } }));
    const statusOf = (pid) => workers[pid - 2].status;
    const rollup = (pid) => {
      workers[pid - 2] = { status: { ...statusOf(pid), shared: 64 * MIB } };
      return rollupOf(0, { sharedPss: (64 * MIB) / (pid - 1) });
    };
    const reader = new ProcessReader({
      pageSize: 4096,
      program: () => "app",
      status: ({ pid }) => statusOf(pid),
      rollup,
    });
    const stats = workers.map(({ stat }) => stat);
    const first = reader.readPss(reader.readCounters(stats, 0), false);
    expect(wholeMib(replay([first]).floorBytes)).toBe(64);
  });

  it("still counts what each of them had mapped before", () => {
    const worker = (pid) =>
      forkOf(1, pid, 0, {
        status: { shared: 15 * MIB },
        sharedChange: MIB,
        rollup: rollupOf(0, { sharedPss: 16 * MIB }),
      });
    expect(wholeMib(replay([{ processes: times(4, (index) => worker(2 + index)) }]).floorBytes)).toBe(60);
  });
});

describe("shared memory that nobody holds", () => {
  const run = (writtenMib, grownMib) =>
    replay(
      [
        ...[0, 1, 1].map((step) => ({
          processes: [processOf(2, 8, { io: { read: 0, written: step * writtenMib * MIB, fromDisk: 0 } })],
          enclosingSharedBytes: (500 + step * grownMib) * MIB,
        })),
        END,
      ],
      NATIVE,
    );

  it("leaves only a lower bound, which includes it", () => {
    expect([...reasonsOf(run(64, 64)), neededMib(run(64, 64))]).toEqual(["at-least", "unaccountedShared", 8 + 64 + 1]);
  });

  it("is another program's if this one cannot have made it, and that is said", () => {
    expect([reasonsOf(run(0, 64)), run(0, 64).origin.warnings]).toEqual([
      ["predicted"],
      [expect.stringContaining("grew by 64 MiB")],
    ]);
    expect([reasonsOf(run(64, 0)), run(64, 0).origin.warnings]).toEqual([["predicted"], []]);
  });
});

it("bounds a file in memory that was written in full and removed between two samples", () => {
  const readingOf = (heldMib, writtenMib) => ({
    processes: [processOf(2, 0, { io: { read: 0, written: writtenMib * MIB, fromDisk: 0 } })],
    memoryFiles: [{ id: "0:1 1", name: "/memfd:x", bytes: heldMib * MIB }],
    machineSharedBytes: heldMib * MIB,
  });
  expect(highestMib(replay([readingOf(0, 0), readingOf(20, 20), readingOf(0, 100), END], NATIVE))).toBe(100);
});

it("with swap, does not take shared memory for unused, since it may be read through a descriptor", () => {
  const processes = [processOf(2, 1, { mappings: [mappingOf(1, { referenced: MIB })] })];
  const reading = {
    processes,
    memoryFiles: [{ id: "0:1 1", name: "/memfd:x", bytes: 100 * MIB }],
    window: { seconds: 1, roundSeconds: 1 },
  };
  expect(neededMib(replay([reading], { windows: [1] }, { backing: "ssd" }))).toBe(101);
});

it("on gVisor, uses the resident total, and claims no working set and no bound", () => {
  const readings = [8, 213, 213].map((mib) => {
    const { stat } = processOf(2, 0, { stat: { stackStart: 0 } });
    const mappings = [mappingOf(mib, { referenced: mib * MIB })];
    return {
      processes: [{ stat, status: { thread: 2, resident: mib * MIB }, ...(mib === 8 && { mappings }) }],
      window: { seconds: 1, roundSeconds: 1 },
    };
  });
  const profile = replay([...readings, END], { ...NATIVE, windows: undefined });
  expect([wholeMib(profile.floorBytes), profile.sampling.workingSet.windows]).toEqual([213, []]);
  expect(renderText(profileJson(profile))).toContain("No fault counts");
});

it.each([
  ["while it grows steadily", (step) => 10 + step, "at-least"],
  ["just after a sudden rise", (step) => (step < 595 ? 10 : 80), "at-least"],
  ["at rest", (step) => Math.min(50, 10 + step), "predicted"],
])("judges a service that ends %s", (_, mibAt, verdict) => {
  expect(replay([...times(600, (step) => ({ processes: [processOf(2, mibAt(step))] })), END]).advice.verdict).toBe(
    verdict,
  );
});

describe("a loop of short commands", () => {
  /** Each child fills its memory at 2 MiB a millisecond, and ends. Samples are up to 100 ms apart, but many are close. */
  function loop(sizes, seed) {
    const random = seedrandom(seed);
    const starts = [0];
    for (const mib of sizes) starts.push(starts.at(-1) + mib);
    const readings = [];
    for (let filled = 0; ; filled += 2 + 200 * random() ** 2) {
      const child = starts.findLastIndex((start) => start <= filled);
      const parent = processOf(2, 0, { stat: { childFaults: starts[child] * PAGES } });
      const running =
        child < sizes.length
          ? [processOf(10 + child, Math.floor(filled - starts[child]), { stat: { parent: 2 } })]
          : [];
      readings.push({ at: filled / 2000, processes: [parent, ...running], lastPid: 9 + child + running.length });
      if (running.length === 0) return highestMib(replay([...readings, { ...END, at: filled / 2000 + 0.001 }], NATIVE));
    }
  }
  const overSeeds = (sizes) => times(20, (seed) => loop(sizes, String(seed)));

  it("needs what one of them does, in every run", () => {
    const found = overSeeds(Array(200).fill(27));
    expect(Math.min(...found)).toBeGreaterThanOrEqual(26);
    expect(Math.max(...found)).toBeLessThanOrEqual(1.35 * 27);
  });

  it("needs what the largest does, also if that one is never seen", () => {
    const found = overSeeds(Array(200).fill(20).with(150, 120));
    // The margin of 10% must cover it.
    expect(1.1 * Math.min(...found)).toBeGreaterThanOrEqual(120);
    expect(Math.max(...found)).toBeLessThanOrEqual(1.35 * 120);
  });
});
