// The model, on readings whose right answer is known by arithmetic.
import { expect, it } from "vitest";
import { forkOf, highestMib, MIB, PAGES, processOf, replay, rollupOf, times, wholeMib } from "./replay.js";

it("counts the pages that a family shares once", () => {
  const processes = [processOf(2, 64, { rollup: rollupOf(32) }), forkOf(2, 3, 64, { rollup: rollupOf(32) })];
  expect(wholeMib(replay([{ processes }]).floorBytes)).toBe(64);
});

it("does not lose the half of a fork that started after the processes were listed", () => {
  expect(wholeMib(replay([{ processes: [processOf(2, 64, { rollup: rollupOf(32) })] }]).floorBytes)).toBe(64);
});

it("bounds the peak of a child that it never saw by that child's faults", () => {
  const readings = [0, 40 * PAGES].map((childFaults) => ({ processes: [processOf(2, 8, { stat: { childFaults } })] }));
  const profile = replay(readings);
  expect([wholeMib(profile.floorBytes), highestMib(profile)]).toEqual([8, 48]);
});

it("does not take the end of a program for a loop that would explain its unseen workers", () => {
  // Its workers take 20 MiB between two samples. It then writes to its own pages again, and frees them in two steps.
  const parent = (mib, faultedMib, childMib) => ({
    processes: [processOf(2, mib, { stat: { faults: faultedMib * PAGES, childFaults: childMib * PAGES } })],
  });
  const steps = [parent(40, 40, 0), parent(40, 40, 20), parent(40, 55, 20), parent(40, 59, 20), parent(6, 59, 20)];
  const readings = [...steps, { isOver: true }].map((reading, index) => ({ ...reading, at: (index + 1) / 100 }));
  expect(highestMib(replay(readings, { method: "native" }))).toBeGreaterThanOrEqual(60);
});

it("gives no limit if it saw no memory", () => {
  const { advice } = replay([{ isOver: true, starter: { pid: 1, childFaults: 60 } }], { method: "native" });
  expect(advice).toMatchObject({ verdict: "none", limitBytes: null, settings: [], reasons: [{ kind: "neverSeen" }] });
});

it("gives only a lower bound for a program that is still growing", () => {
  const { advice } = replay(Array.from({ length: 60 }, (_, step) => ({ processes: [processOf(2, 10 + step)] })));
  expect(advice).toMatchObject({ verdict: "at-least", limitBytes: null, settings: [] });
  expect(advice.reasons[0].bytesPerSecond / MIB).toBeCloseTo(10, 0);
});

it("gives no limit if a process stays hidden from /proc", () => {
  expect(
    [1, 2].map((count) => replay(times(count, () => ({ processes: [processOf(2, 8)], hidden: [3] }))).advice.verdict),
  ).toEqual(["predicted", "none"]);
});
