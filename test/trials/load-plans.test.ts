// --search --load and --squeeze, on a simulated server that needs 48 MiB.
import { describe, expect, it } from "vitest";
import { readvise } from "../../src/index.js";
import { Interruption } from "../../src/support/interruption.js";
import { waitingUnderLimit } from "../../src/trials/load/reclaim.js";
import { MIB, missesAt, searchSimulated, slowdownAt, squeezeSimulated } from "./simulated-server.js";

const sizingOf = async (...args) => (await searchSimulated(...args)).result.sizing;
const kindsIn = ({ verdict, reasons }) => [verdict, ...reasons.map(({ kind }) => kind)];
const isNear48 = (bytes) => bytes >= 47.5 * MIB && bytes <= 1.1 * 48 * MIB;

describe("--search --load", () => {
  it.each([
    ["by its time", {}],
    ["by its rate", { hasRate: true }],
    ["with no pressure figures", { hasPressure: false }],
    ["that caches only what is hot", { cached: 32 }],
    ["that caches far more than is hot", { cached: 4000 }],
  ])("finds the knee of a server %s, in 30 loads and 3 starts", async (_, options) => {
    const { result, loads, starts, open } = await searchSimulated(options);
    const { verdict, neededBytes, limitBytes, curve, trials } = result.sizing;
    expect([verdict, starts, open]).toEqual(["tried", 3, 0]);
    expect(neededBytes).toSatisfy(isNear48);
    expect(loads).toBeLessThanOrEqual(30);
    expect(curve.bytes.length).toBeGreaterThanOrEqual(6);
    expect(trials.at(-1)).toMatchObject({ limitBytes, start: 2, finished: true });
    expect(Math.min(...curve.bytes)).toBeGreaterThan(16 * MIB);
    for (const [index, bytes] of curve.bytes.entries()) {
      const slowdown = slowdownAt(bytes / MIB);
      expect(curve.slowdown[index]).toBeCloseTo(slowdown, 1);
      const perSecond = (4096 * missesAt(bytes / MIB)) / (100e-6 * (1 + slowdown));
      expect(Math.abs(curve.diskBytesPerSecond[index] - perSecond)).toBeLessThanOrEqual(0.01 * perSecond + 4096);
    }
  });

  it.each([true, false])(
    "never calls a slow limit tried, though times vary threefold (pressure figures: %s)",
    async (hasPressure) => {
      let near = 0;
      for (let seed = 0; seed < 200; seed++) {
        const { verdict, limitBytes, neededBytes } = await sizingOf({ noise: 3, seed: String(seed), hasPressure });
        if (verdict === "tried") expect(slowdownAt(limitBytes / MIB)).toBeLessThanOrEqual(0.05);
        near += Number(verdict === "tried" && isNear48(neededBytes));
      }
      expect(near).toBeGreaterThanOrEqual(hasPressure ? 195 : 160);
    },
  );

  it("does not blame a limit for the reads of a cache that is still filling", async () => {
    const { result, starts } = await searchSimulated({ lingers: 0.045, diskSeconds: 5e-3 });
    expect([result.sizing.verdict, starts]).toEqual(["tried", 3]);
    expect(result.sizing.neededBytes).toSatisfy(isNear48);
  });

  it("spends spare loads below the knee, where the curve has its shape", async () => {
    const { curve } = await sizingOf({ cached: 32 });
    expect(curve.slowdown.filter((slowdown) => slowdown > 0.05).length).toBeGreaterThanOrEqual(4);
  });

  it("raises a limit under which the server runs, but does not start", async () => {
    expect(await sizingOf({ startsWith: 70 })).toMatchObject({
      verdict: "tried",
      limitBytes: expect.toSatisfy((bytes) => bytes >= 70 * MIB),
    });
  });

  it.each([
    ["verify", false],
    ["search", false],
    ["search", true],
  ])("--%s fails a limit that is slow with no disk reads (it adapts while it runs: %s)", async (mode, adaptsLive) => {
    for (let seed = 0; seed < 50; seed++) {
      const { verdict, limitBytes } = await sizingOf(
        { adaptsBelow: 250, adaptsLive, noise: 1.5, seed: String(seed) },
        mode,
      );
      expect([verdict, limitBytes >= 250 * MIB]).toEqual(["tried", true]);
    }
  });

  it("gives no limit if the load has cached the server's files", async () => {
    expect(kindsIn(await sizingOf({ hot: 0.1, cached: 30, loadDiskBytes: 30 * MIB }))).toEqual([
      "at-least",
      "cachedByLoad",
    ]);
    expect((await sizingOf({ loadDiskBytes: 5 * MIB })).verdict).toBe("tried");
  });

  it("fails a limit under which the load reports errors", async () => {
    expect((await sizingOf({ hasRate: true, failsBelow: 90 })).neededBytes).toBeGreaterThanOrEqual(90 * MIB);
  });

  it("gives only a lower bound for a server that grows with each load", async () => {
    expect(kindsIn(await sizingOf({ leak: 2 }))).toContain("growing");
  });

  it("waits for a runtime to stop growing, but not for a leak", async () => {
    const server = { leak: 0.3, sizing: { runtime: "java", heapOptions: { isSet: true } } };
    expect(kindsIn(await sizingOf({ ...server, leaksFor: 12 }, "verify"))).toEqual(["tried"]);
    expect(kindsIn(await sizingOf(server, "verify"))).toContain("growing");
  });

  it("does not take a load of fixed length, with no rate, to show no slowdown", async () => {
    expect((await sizingOf({ isFixedLength: true })).verdict).toBe("none");
    expect(kindsIn(await sizingOf({ isFixedLength: true }, "verify"))).toEqual(["predicted", "noRate"]);
  });

  it("gives the curve so far when it is interrupted", async () => {
    const { result, open } = await searchSimulated({ interruptAt: 12, interruption: new Interruption() });
    expect([result.sizing.verdict, result.sizing.curve.bytes.length > 1, open]).toEqual(["none", true, 0]);
  });

  it.each([7, 8, 9, 10, 11])("keeps no point of a step that had not settled, after %i loads", async (interruptAt) => {
    const { bytes = [], slowdown } =
      (await searchSimulated({ interruptAt, interruption: new Interruption() })).result.sizing.curve ?? {};
    expect(bytes.filter((each, index) => slowdownAt(each / MIB) === 0 && slowdown[index] > 0.05)).toEqual([]);
  });

  it("advises again from the saved curve, and calls that limit predicted", async () => {
    const { result } = await searchSimulated();
    const { verdict, neededBytes } = readvise(result, { maxSlowdown: 1 }).sizing;
    expect([verdict, slowdownAt(neededBytes / MIB) <= 1, neededBytes < 47 * MIB]).toEqual(["predicted", true, true]);
  });
});

describe("--squeeze", () => {
  it.each([true, false])(
    "finds the knee past a false one, and costs at most 10%% (pressure figures: %s)",
    async (hasPressure) => {
      const { result, lost, least } = await squeezeSimulated({ hasPressure });
      expect(kindsIn(result.sizing)).toEqual(["predicted", "squeezed"]);
      expect(result.sizing.neededBytes).toSatisfy(isNear48);
      expect(lost).toBeLessThanOrEqual(0.1);
      expect(least).toBeGreaterThan(0.9 * 48);
    },
  );

  it("takes no longer if running the load keeps pagecurve itself busy", async () => {
    const [usual, busy] = [await squeezeSimulated(), await squeezeSimulated({ ownCpuShare: 0.2 })];
    expect(busy.seconds).toBeCloseTo(usual.seconds);
  });

  // To take 40 MiB cost us 0.4 s, so each MiB that the service reads would cost it 0.01 s of its 2.
  it.each([
    [0, 0.02],
    [10, 0.07],
    [40, 0.22],
    [90, 0.22],
  ])("charges the service for the evictions that make room for the %d MiB that it reads", (mib, share) => {
    const used = { waitingShare: 0.02, diskBytes: mib * MIB, seconds: 2 };
    const taken = { bytes: 40 * MIB, cpuSeconds: 0.4 };
    expect(waitingUnderLimit(used, taken)).toBeCloseTo(share, 6);
    expect(waitingUnderLimit(used, { bytes: 0, cpuSeconds: 0 })).toBe(0.02);
    expect(waitingUnderLimit({ ...used, waitingShare: undefined }, taken)).toBeUndefined();
  });

  it("advises the lowest size so far when it is stopped", async () => {
    const { neededBytes, curve } = (await squeezeSimulated({ stopAfter: 7 })).result.sizing;
    expect([neededBytes, neededBytes > 100 * MIB]).toEqual([curve.bytes[0], true]);
  });

  it("learns nothing from the steps in which the service is idle", async () => {
    expect((await squeezeSimulated({ idleAfter: 0 })).result.sizing.verdict).toBe("none");
    const { result, least } = await squeezeSimulated({ idleAfter: 7 });
    expect(Math.min(result.sizing.neededBytes / MIB, least)).toBeGreaterThan(100);
  });

  it("gives only a lower bound if another cgroup has cached the service's files", async () => {
    const { result } = await squeezeSimulated({ hot: 0.5, cached: 1, sizing: { rereadBytes: 500 * MIB } });
    expect(kindsIn(result.sizing).slice(0, 2)).toEqual(["at-least", "foreignCache"]);
  });
});
