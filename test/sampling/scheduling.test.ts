// The budget and the scheduler, under a clock that only the test moves.
import { spawn } from "node:child_process";
import { mkdirSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { Proc } from "../../src/process/proc.js";
import { ProcessTree } from "../../src/process/tree.js";
import { Budget } from "../../src/sampling/budget.js";
import { Collector } from "../../src/sampling/collect/collector.js";
import { runWatches } from "../../src/sampling/scheduler.js";
import { Watch } from "../../src/sampling/watch.js";
import { InputError } from "../../src/support/errors.js";
import { scratch } from "../support/cli.js";
import { processOf } from "./replay.js";

const stillClock = () => ({
  cpu: 0,
  now: () => 0,
  random: () => 0.5,
  cpuSeconds() {
    return this.cpu;
  },
});

it("charges work inside other work to its own kind only", () => {
  const clock = stillClock();
  const budget = new Budget(clock, 0);
  budget.spend("counters", () => {
    clock.cpu += 0.015;
    budget.spend("pss", () => (clock.cpu += 4 * 0.006));
  });
  expect(budget.secondsUntil("counters")).toBeCloseTo(1);
  expect(budget.secondsUntil("pss")).toBeCloseTo(4);
});

it("charges work at its weight", () => {
  const budget = new Budget(stillClock(), 0, 1.5);
  budget.charge("pss", 4 * 0.006);
  expect(budget.secondsUntil("pss")).toBeCloseTo(6);
});

it.runIf(process.platform === "linux")(
  "goes on looking at files once the search for brief ones has no time left",
  async () => {
    const child = spawn("cat", ["/dev/zero"], { stdio: "ignore" });
    onTestFinished(() => void child.kill());
    let seconds = 0;
    const [clock, proc] = [{ ...stillClock(), now: () => seconds }, new Proc()];
    const links = vi.spyOn(proc, "target");
    // A search reads 1,000 links, which is far more than the budget has saved. A usual look reads a few.
    clock.cpuSeconds = () => links.mock.calls.length * 100e-6;
    const target = { method: "native", processes: new ProcessTree({ root: proc.stat(child.pid) }, proc) };
    const collector = new Collector(target, proc, new Budget(clock, 12), { windows: false, warmUpSeconds: 0 });
    for (let look = 0; look < 5; look++) {
      const before = proc.io(child.pid).read;
      await vi.waitUntil(() => proc.io(child.pid).read > before + 2 ** 21, 20_000);
      seconds += 0.01;
      expect(collector.read({}, false).processes[0].readFiles).toEqual([]);
    }
    expect(links.mock.calls.length).toSatisfy((count) => count > 1000 && count < 2000);
  },
);

/** Watches of one idle process each, for a simulated minute. Each look at a process takes `cost` seconds. */
async function watchForAMinute(count, cost, look = () => {}) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const clock = { ...stillClock(), now: () => performance.now() / 1000 };
  const budget = new Budget(clock, 2);
  const { stat, status } = processOf(2, 8);
  const proc = Object.assign(new Proc(scratch()()), { status: () => status });
  const members = () => {
    look(clock.now());
    clock.cpu += cost;
    return { seen: [stat], hidden: [] };
  };
  const target = { method: "attached", processes: { members } };
  const watches = Array.from(
    { length: count },
    () => new Watch(target, proc, budget, { windows: false, warmUpSeconds: 0 }),
  );
  const done = runWatches(watches, budget, new Promise((resolve) => setTimeout(resolve, 60_000)), () => {});
  await vi.runAllTimersAsync();
  await done;
  return { share: clock.cpu / 60, models: watches.map(({ model }) => model) };
}

it("serves many targets evenly, within the one budget", async () => {
  const { share, models } = await watchForAMinute(50, 0.0005);
  const samples = models.map((model) => model.samples);
  // At the usual interval they would take a third of a core.
  expect(share).toBeLessThan(0.04);
  expect(Math.min(...samples)).toBeGreaterThanOrEqual(Math.max(55, Math.max(...samples) / 2));
});

it("keeps what it has, and says so, if a reading fails", async () => {
  const { models } = await watchForAMinute(1, 0, (seconds) => {
    if (seconds > 30) throw new InputError("too many open files.");
  });
  expect([models[0].hasEnded, Math.round(models[0].seconds)]).toEqual([false, 30]);
  expect(models[0].warnings()).toEqual([{ kind: "readFailed", cause: "too many open files." }]);
});

it("takes only a missing file for a process that has gone, and leaves a missing counter out", () => {
  const path = scratch();
  for (const folder of ["2/stat", "3"]) mkdirSync(path(folder), { recursive: true });
  path("3/status", "Name:\tapp\nVmRSS:\t 2048 kB\n");
  const proc = new Proc(path());
  expect(proc.stat(1)).toBeUndefined();
  expect(() => proc.stat(2)).toThrow(/^cannot read/);
  expect(proc.status({ pid: 3 })).toEqual({ thread: 3, resident: 2 ** 21 });
});
