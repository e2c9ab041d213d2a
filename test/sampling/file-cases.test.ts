// Replayed readings of programs that read files. What is read again needs cache, and what is read once does not.
import { describe, expect, it } from "vitest";
import { renderText } from "../../src/index.js";
import { profileJson } from "../../src/results/size/json.js";
import {
  cgroupOf,
  fileMappingOf,
  forkOf,
  MIB,
  PAGES,
  processOf,
  reasonsOf,
  replay,
  times,
  wholeMib,
} from "./replay.js";

const fileOf = (mib, position = 0, rest = {}) => ({
  id: "db",
  size: mib * MIB,
  position: position * MIB,
  folder: "/data",
  ...rest,
});
const reader = (pid, mib, readFiles, diskMib = 0) =>
  processOf(pid, 4, { io: { read: mib * MIB, written: 0, fromDisk: diskMib * MIB }, readFiles });
const WRITABLE = { isWritable: true };
const writer = (writtenMib, mib, readFiles) =>
  processOf(2, 4, { io: { read: mib * MIB, written: writtenMib * MIB, fromDisk: 0 }, readFiles });
const cacheMib = ({ sampling }) => wholeMib(sampling.rereadBytes);

describe("a program that runs to its end", () => {
  /** `processesAt` takes the share of the run that is done. */
  const run = (processesAt, more = () => ({}), source = "proc") =>
    replay(
      [
        ...times(32, (step) => ({ processes: processesAt((step + 1) / 32, step), ...more((step + 1) / 32) })),
        { isOver: true },
      ],
      { method: "native", source },
    );

  it.each([
    ["looks up rows with pread", (done) => [reader(2, 900 * done, [fileOf(50)])], 50],
    ["seeks and reads", (done, step) => [reader(2, 900 * done, [fileOf(50, (step * 31) % 50)])], 50],
    ["reads a file twice", (done, step) => [reader(2, 128 * done, [fileOf(64, 4 * (1 + (step % 16)))])], 64],
    ["looks at 20 MiB of a huge file", (done) => [reader(2, 20 * done, [fileOf(9000)])], 20],
    ["reads a file once", (done) => [reader(2, 64 * done, [fileOf(64, 64 * done)])], 0],
    ["reads it once with pread", (done) => [reader(2, 64 * done, [fileOf(64)])], 0],
    ["does so with a file that it could write to", (done) => [reader(2, 64 * done, [fileOf(64, 0, WRITABLE)])], 0],
    ["does so and writes a copy", (done) => [writer(64, 64 * done, [fileOf(64)])], 0],
    [
      "writes a file, and reads it back once with pread",
      (done) => [writer(64, 64 * done, [fileOf(64, 0, WRITABLE)])],
      64,
    ],
    [
      "reads it once into a pipe",
      (done) => [reader(2, 64 * done, [fileOf(64, 64 * done)]), reader(3, 64 * done, [])],
      0,
    ],
    ["reads a pipe beside a file that it has finished", (done) => [reader(2, 64 + 500 * done, [fileOf(64, 64)])], 0],
    [
      "reads a pipe beside a file that it never reads",
      (done) => [
        processOf(2, 1, { io: { read: 0, written: 900 * done * MIB, fromDisk: 0 } }),
        { ...reader(3, 900 * done, [fileOf(64)]), readsPipe: true },
      ],
      0,
    ],
  ])("%s", (_, processesAt, mib) => expect(cacheMib(run(processesAt))).toBe(mib));

  it.each([
    [900, 60],
    [60, 0],
  ])("reads %i MiB from a folder of 60 MiB", (mib, expected) => {
    const fileAt = (step) => fileOf(1 / 16, 0, { id: `page ${step}`, ...(step === 2 && { folderBytes: 60 * MIB }) });
    expect(cacheMib(run((done, step) => [reader(2, mib * done, [fileAt(step)])]))).toBe(expected);
  });

  it("reads many files once from a cold disk, in a cgroup, into a pipe", () => {
    const processesAt = (done, step) => [
      reader(2, 200 * done, [fileOf(1 / 16, 0, { id: step })], 200 * done),
      reader(3, 200 * done, []),
    ];
    expect(
      cacheMib(run(processesAt, (done) => ({ cgroup: cgroupOf(8, { inactive_file: 200 * done }) }), "cgroup2")),
    ).toBe(0);
  });

  it("is told how much of its limit is cache", () => {
    const profile = run((done) => [reader(2, 900 * done, [fileOf(50)])]);
    expect(profile.advice.limitBytes).toBe(61 * MIB);
    expect(renderText(profileJson(profile)).replace(/\s+/g, " ")).toMatch(
      /51 MiB of the limit is cache\. The program survives without it, but slowly.*--search/,
    );
  });
});

describe("a service that is watched for 10 s", () => {
  const watch = (mibPerSecond, filesAt, rest = {}, source = "proc") =>
    replay(
      times(101, (step) => ({ processes: [reader(2, 5000 + (mibPerSecond * step) / 10, filesAt(step))], ...rest })),
      { source },
    );
  const scattered = (step) => [fileOf(1 / 16, 0, { id: step, folder: `/data/${step}` })];

  it("needs all the data that it will soon read, though it read only a part", () => {
    expect(cacheMib(watch(5, () => [fileOf(247)]))).toBe(247);
  });

  it("needs no more than the machine has cached", () => {
    expect(cacheMib(watch(50, () => [fileOf(1e6)], { machineCachedBytes: 800 * MIB }))).toBe(800);
  });

  it("needs none for one pass through a file", () => {
    expect(cacheMib(watch(50, (step) => [fileOf(1e6, 5000 + 5 * step)]))).toBe(0);
  });

  it("needs its cgroup's cache for files that are each open briefly, and has only a lower bound with no cgroup", () => {
    expect(cacheMib(watch(5, scattered, { cgroup: cgroupOf(4, { inactive_file: 300 }) }, "cgroup2"))).toBe(300);
    expect(reasonsOf(watch(5, scattered))).toEqual(["at-least", "unseenFiles"]);
  });

  it.each([
    ["only one was ever seen", (step) => (step === 40 ? scattered(step) : [])],
    [
      "a few of its folders were measured",
      (step) => [fileOf(1 / 16, 0, { id: step, folder: `/data/${step % 50}`, folderBytes: step % 10 ? 0 : MIB })],
    ],
  ])("has only a lower bound if it opens many files briefly, and %s", (_, filesAt) => {
    expect(reasonsOf(watch(5, filesAt))).toEqual(["at-least", "unseenFiles"]);
  });

  it("is warned about reads that no file explains", () => {
    expect(watch(50, () => []).origin.warnings.join()).toMatch(/read 500 MiB while no file was seen open/);
  });
});

describe("a mapped file of 200 MiB, of which at most 20 are mapped at a time", () => {
  /** `passes` over the file cause all the faults, each of which maps 16 pages. */
  const inUseMib = (levels, passes, statAt = () => ({})) => {
    const readings = levels.map((mib, step) => {
      const stat = { faults: (passes * 200 * PAGES * step) / 16 / (levels.length - 1), ...statAt(step) };
      const mappings = mib ? [fileMappingOf(mib, 0, { coveredBytes: 200 * MIB })] : [];
      return {
        hasMappings: true,
        processes: [processOf(2, 0, { stat, status: { fileBytes: mib * MIB }, mappings })],
      };
    });
    return wholeMib(replay(readings).sampling.fileBytesInUse);
  };

  it("counts whole if its pages are dropped and mapped again", () => expect(inUseMib([0, 20, 0, 20, 0], 5)).toBe(200));
  it.each([
    [20, 200],
    [2, 2],
  ])("after a fork that had %i MiB of files and was never read, %i count", (forkMib, expected) => {
    const mappings = [fileMappingOf(0, 0, { coveredBytes: 200 * MIB })];
    const parent = (childFaults, rest) => processOf(2, 0, { stat: { childFaults }, status: { fileBytes: 0 }, ...rest });
    const readings = [
      { hasMappings: true, processes: [parent(0, { mappings })] },
      { processes: [parent(0), forkOf(2, 3, 0, { status: { fileBytes: forkMib * MIB } })] },
      { processes: [parent(20_000)] },
    ];
    expect(wholeMib(replay(readings).sampling.fileBytesInUse)).toBe(expected);
  });
  it("counts whole if one fork after another maps a part", () =>
    expect(inUseMib([20, 20, 20], 5, (step) => ({ pid: 2 + step }))).toBe(200));
  it("does not if the program is started again and again", () =>
    expect(inUseMib([20, 20, 20], 5, (step) => ({ pid: 2 + step, stackStart: step }))).toBe(20));
  it("does not if it is read once", () => expect(inUseMib([0, 20, 0, 20, 0], 1)).toBe(20));
  it("does not if the faults are of other memory", () => expect(inUseMib([0, 20, 20, 20, 0], 5)).toBe(20));
});
