// The parts of sampling that need no process.
import { describe, expect, it } from "vitest";
import { parseMappings, parseRollup } from "../../src/process/smaps.js";
import { growthRate } from "../../src/sampling/model/growth.js";
import { OomKills } from "../../src/sampling/model/oom-kills.js";
import { pssIn } from "../../src/sampling/model/pss.js";
import { referencedIn } from "../../src/sampling/model/working-set.js";
import { PeakSeries } from "../../src/support/peak-series.js";

const [KIB, MIB] = [2 ** 10, 2 ** 20];

/** A mapping as smaps shows it. Its figures are in KiB. */
const entry = (header, fields) =>
  `${header}\n${Object.entries(fields)
    .map(([name, kib]) => `${name}: ${kib} kB\n`)
    .join("")}VmFlags: rd wr\n`;
const mappingsIn = (...entries) => parseMappings(entries.join(""), new Set(["0:25"]));

describe("smaps", () => {
  it("gives the share by kind on Linux 4.18, whose rollup does not", () => {
    expect(
      parseRollup(entry("00400000-7ffd0000 ---p 00000000 00:00 0 [rollup]", { Rss: 8, Pss: 4, Anonymous: 8 })),
    ).toBeUndefined();
    const mappings = mappingsIn(
      entry("00400000-00500000 r-xp 00000000 fd:01 77   /usr/bin/my app", { Rss: 400, Pss: 100, Anonymous: 0 }),
      entry("00600000-00700000 rw-p 00000000 00:00 0    [heap]", {
        Rss: 800,
        Pss: 500,
        Anonymous: 800,
        LazyFree: 100,
        SwapPss: 40,
      }),
      entry("7f000000-7f100000 rw-s 00000000 00:05 9    /dev/zero (deleted)", { Rss: 600, Pss: 300, Anonymous: 0 }),
      entry("7f100000-7f200000 rw-s 00000000 00:19 3    /run/app/table", { Rss: 64, Pss: 64, Anonymous: 0 }),
      entry("7f200000-7f300000 ---p 00000000 00:00 0", { Rss: 0, Pss: 0 }),
    );
    expect(mappings.map((each) => [each.name, pssIn(each).anonymous / KIB, pssIn(each).shared / KIB])).toEqual([
      ["/usr/bin/my app", 0, 0],
      ["[heap]", 500 - 100 + 40, 0],
      ["/dev/zero (deleted)", 0, 300],
      ["/run/app/table", 0, 64],
    ]);
  });

  it("counts a page once, however many processes use it", () => {
    const table = (Referenced) =>
      entry("10000000-10100000 rw-p 00000000 00:00 0", { Rss: 1024, Pss: 256, Anonymous: 1024, Referenced });
    expect(referencedIn(mappingsIn(...[1024, 1024, 1024, 1024].map(table)))).toEqual({
      bytes: MIB,
      mostBytes: MIB,
      unusedBytes: 0,
    });
    expect(referencedIn(mappingsIn(...[0, 256, 0, 0].map(table)))).toEqual({
      bytes: MIB / 4,
      mostBytes: MIB / 4,
      unusedBytes: 0.75 * MIB,
    });
  });
});

it("gives the part of a data file that a large mapping covers, and none for a program's own file", () => {
  const smaps = [
    "10000000-50000000 r--s 00100000 08:01 5 /data\nSize: 1048576 kB\nRss: 20480 kB",
    "50000000-51000000 r--s 00000000 08:01 7 /unread\nSize: 16384 kB\nRss: 0 kB",
    "60000000-62000000 r--p 00000000 08:01 6 /app\nSize: 32768 kB\nRss: 20480 kB",
    "62000000-64000000 r-xp 02000000 08:01 6 /app\nSize: 32768 kB\nRss: 20480 kB",
  ].join("\n");
  const covered = parseMappings(smaps, new Set(), () => 201 * MIB).map(({ coveredBytes }) => coveredBytes);
  expect(covered).toEqual([200 * MIB, 16 * MIB, undefined, undefined]);
});

describe("growth", () => {
  const rateOf = (mibAt) => {
    const points = Array.from({ length: 601 }, (_, tenth) => ({ at: tenth / 10, bytes: MIB * mibAt(tenth / 10) }));
    return growthRate(points, 0, 60) / MIB;
  };

  it.each([
    ["a steady leak", (t) => 100 + t / 2, 0.5],
    ["a leak under a collector's cycle", (t) => 100 + t / 2 + 10 * (t % 2), 0.5],
    ["a leak that began late", (t) => 100 + 3 * Math.max(0, t - 47), 3],
  ])("is found in %s", (_, mibAt, rate) => expect(rateOf(mibAt)).toBeCloseTo(rate, 1));

  it.each([
    ["level memory", () => 100],
    ["a cache that has filled", (t) => Math.min(100, 2.5 * t)],
    ["one step up", (t) => (t < 55 ? 100 : 200)],
    ["a collector's cycle that ends while it rises", (t) => 100 + 5 * ((t + 19) % 20)],
    ["a rise of a few pages", (t) => 100 + t / 1000],
  ])("is not found in %s", (_, mibAt) => expect(rateOf(mibAt)).toBeNaN());
});

it("keeps a day of samples in 512 points, with its peak", () => {
  const series = new PeakSeries(Number);
  for (let tenth = 0; tenth < 864_000; tenth++) series.add(tenth / 10, tenth === 123_456 ? 99 : tenth % 7);
  expect(series.points.length).toBeGreaterThan(256);
  expect(series.points.length).toBeLessThanOrEqual(512);
  expect(series.points).toContainEqual({ at: 12_345.6, value: 99 });
});

it("takes a kill on the machine for ours only if one of our processes ends just after", () => {
  const killedAfter = (steps) => {
    const watch = new OomKills(false);
    for (const [at, oomKills, someEnded] of [[0, 7, false], ...steps])
      watch.add({ at, events: { oomKills } }, someEnded);
    return watch.killedAt;
  };
  expect(
    killedAfter([
      [1, 8, false],
      [2, 8, true],
    ]),
  ).toBe(1);
  expect(
    killedAfter([
      [1, 8, false],
      [9, 8, true],
    ]),
  ).toBeUndefined();
  expect(killedAfter([[1, 7, true]])).toBeUndefined();
});
