import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { BUNDLED_TRACE, pagecurve, pagecurveJson, ROOT, startPagecurve } from "../../support/cli.js";
import { AWKWARD, BELADY, ENDLESS, LONG_TRACE, PATIENCE, TIDY_FOLDER, workplace } from "../../support/sweep.js";
import { isAlive } from "../../traces/recorder/support.js";

it("saves for each job just what an analysis gives", () => {
  const { sweep, path, listing } = workplace({});
  const common = [BUNDLED_TRACE, "--limit", "50k", "--backing", "zram"];
  const { status, jobs } = sweep([...common, "--page-size", "4K,64K", "--policy", "opt,clock:load=0"]);
  expect(status).toBe(0);
  expect(jobs.map(({ pageSize, policy }) => `${pageSize} ${policy}`)).toEqual([
    ...["4096 opt", "4096 clock:load=0", "65536 opt", "65536 clock:load=0"],
  ]);
  for (const { file, pageSize, policy } of [jobs[0], jobs[3]]) {
    const alone = pagecurveJson([...common, "--page-size", String(pageSize), "--policy", policy]);
    expect(JSON.parse(readFileSync(path(file), "utf8"))).toEqual(alone);
  }
  expect(listing()).toEqual(TIDY_FOLDER);
});

it("merges traces of one basename into one table and one CSV", () => {
  const { path, rows } = workplace({ "a/t": BELADY, "b/t": "1,2,1,2\n" });
  const args = ["sweep", "a/t", "b/t", "./b/t", "--policy", "fifo,opt", "--frames", "3,4", "-o", "out"];
  const { stdout } = pagecurve(args, { cwd: path() });
  expect(stdout).toMatch(/^4 jobs: 4 run\./m);
  expect(stdout).toMatch(
    /^a\/t: touches 5 pages\nPolicy +3 frames +4 frames\nFIFO +9 +1\.29× +10 +1\.67×\nOPT +7 +6$/m,
  );
  expect(rows().map(({ trace, policy, frames, faults }) => `${trace} ${policy} ${frames}: ${faults}`)).toEqual([
    ...["a/t fifo 3: 9", "a/t fifo 4: 10", "a/t opt 3: 7", "a/t opt 4: 6"],
    ...["b/t fifo 3: 2", "b/t fifo 4: 2", "b/t opt 3: 2", "b/t opt 4: 2"],
  ]);
  expect(pagecurve([...args, "--csv"], { cwd: path() }).stdout).toBe(readFileSync(path("out/sweep.csv"), "utf8"));
});

it("calls the traces by their labels, and runs no job again for a new label", () => {
  const { path, sweep, rows } = workplace({ a: BELADY, b: "1,2,1,2\n" });
  const args = ["a", "b", "--policy", "fifo", "--frames", "3"];
  sweep(args);
  const { stdout } = pagecurve(["sweep", ...args, "--label", "long,short", "--chart", "faults", "-o", "out"], {
    cwd: path(),
  });
  expect(stdout).toMatch(/^long: touches 5 pages.*^short: touches 2 pages.*2 already up to date/ms);
  expect(rows().map(({ trace, label, faults }) => [trace, label, faults])).toEqual([
    ["a", "long", 9],
    ["b", "short", 2],
  ]);
  expect(readFileSync(path("out/charts/faults.traces.4KiB.svg"), "utf8")).toMatch(/>long<.*>short</s);
  expect(sweep([...args, "--label", "one"]).stderr).toContain("not 1 for 2 traces");
});

it.each(["figure.png", "figure.SVG", "figure.pdf"])("makes no folder named %s", (name) => {
  const { path } = workplace({ a: BELADY });
  const run = pagecurve(["sweep", "a", "-o", name], { cwd: path() });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/names a folder.*--chart/) });
  expect(existsSync(path(name))).toBe(false);
});

it("takes a share of each trace's own footprint", () => {
  const { sweep, rows } = workplace({ a: BELADY, b: "1,2,1,2\n" });
  sweep(["a", "b", "--policy", "fifo", "--frames", "60%"]);
  expect(rows()).toMatchObject([
    { trace: "a", frames: 3, faults: 9, footprint_share: 0.6 },
    { trace: "b", frames: 1, faults: 4, footprint_share: 0.6 },
  ]);
});

it("draws the chosen chart from results that it already has, and saves each picture", () => {
  const { sweep, path } = workplace({ "x/t": BELADY, x_t: "1,2,1,2\n", "y/t": BELADY });
  const args = ["x/t", "x_t", "y/t", "--policy", "fifo"];
  sweep(args);
  const look = ["--chart", "miss-ratio", "--figure-size", "500x300", "--title", "Mine"];
  expect(sweep([...args, ...look]).statuses).toEqual(["reused", "reused", "reused"]);
  const names = readdirSync(path("out/charts")).sort();
  expect(names).toEqual(["traces.4KiB", "x_t.4KiB.2", "x_t.4KiB", "y_t.4KiB"].map((name) => `miss-ratio.${name}.svg`));
  const html = readFileSync(path("out/sweep.html"), "utf8");
  expect(html.match(/<svg /g)).toHaveLength(4);
  for (const name of names) {
    const svg = readFileSync(path(`out/charts/${name}`), "utf8");
    expect(svg).toMatch(/^<svg [^>]*width="500" height="300".*>Mine<.*>Miss ratio/s);
    expect(html).toContain(svg);
  }
});

it("gives no slowdown with prefetching, whose re-faults are not known", () => {
  const { path } = workplace({ t: BELADY });
  const screen = (...more) =>
    pagecurve(["sweep", "t", "--policy", "lru", "--backing", "zram", "-o", "out", ...more], { cwd: path() }).stdout;
  expect(screen()).toMatch(/^Policy .* Slowdown at 4 frames$/m);
  expect(screen("--prefetch", "1")).toMatch(/^Policy( +\d frames?)+$/m);
});

it("makes no folder that is named like a file of results", () => {
  const { path } = workplace({ t: BELADY });
  const run = pagecurve(["sweep", "t", "-o", "out.csv"], { cwd: path() });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("names a folder") });
  expect(existsSync(path("out.csv"))).toBe(false);
});

it("runs again only what is missing or outdated", () => {
  const { sweep, path, rows } = workplace({ a: BELADY, b: BELADY });
  const again = (...more) => sweep(["a", "b", "--policy", "lru", "--frames", "3", ...more]).statuses;
  const [a, b] = sweep(["a", "b", "--policy", "lru", "--frames", "3"]).jobs.map(({ file }) => path(file));
  const { ino } = statSync(a);
  expect(again("--threads", "3", "--policy", "fifo")).toEqual(["reused", "done", "reused", "done"]);
  expect(statSync(a).ino).toBe(ino);

  path("b", BELADY.replaceAll(/\d/g, "1"));
  expect(again()).toEqual(["reused", "done"]);
  expect(rows().map(({ faults }) => faults)).toEqual([10, 1]);

  writeFileSync(a, readFileSync(a, "utf8").replace('"faults": [10]', '"faults": [11]'));
  writeFileSync(b, readFileSync(b, "utf8").slice(0, 100));
  expect(again()).toEqual(["done", "done"]);
  expect(rows().map(({ faults }) => faults)).toEqual([10, 1]);

  rmSync(a);
  expect(again()).toEqual(["done", "reused"]);
  expect(again("--skip", "1")).toEqual(["done", "done"]);
});

it("runs everything again under another version", () => {
  const { sweep, path } = workplace({ a: BELADY });
  for (const name of ["bin", "dist"]) cpSync(join(ROOT, name), path(`copy/${name}`), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), path("copy/node_modules"));
  const statusUnder = (changes) => {
    path("copy/package.json", JSON.stringify({ ...JSON.parse(readFileSync(join(ROOT, "package.json"))), ...changes }));
    const args = ["copy/bin/pagecurve.js", "sweep", "a", "--policy", "lru", "-o", "out", "--json"];
    return JSON.parse(spawnSync(process.execPath, args, { cwd: path() }).stdout).jobs[0].status;
  };
  sweep(["a", "--policy", "lru"]);
  expect([statusUnder({}), statusUnder({ version: "99.0.0" })]).toEqual(["reused", "done"]);
});

it("marks a partial result, and never takes it as finished", () => {
  const { path } = workplace({});
  pagecurve(["convert", BUNDLED_TRACE, "--limit", "1000", "--to", "pct", "-o", path("cut.pct")]);
  path("cut.pct", readFileSync(path("cut.pct")).subarray(0, -1));
  for (const _ of [1, 2]) {
    const { stdout } = pagecurve(["sweep", "cut.pct", "--policy", "lru", "-o", "out"], { cwd: path() });
    expect(stdout).toMatch(/^Partial: cut\.pct.*\n1 job: 1 run\./m);
  }
});

it("names each failed job, and merges the others without its old result", () => {
  const { sweep, path, rows } = workplace({ good: BELADY, spoilt: BELADY });
  const args = ["spoilt", "absent", "good", "--policy", "lru", "--frames", "3"];
  sweep(args);
  path("spoilt", "");
  const { status, statuses, stderr } = sweep(args);
  expect({ status, statuses }).toEqual({ status: 1, statuses: ["failed", "failed", "reused"] });
  expect(stderr).toMatch(/job for spoilt failed \(4 KiB pages, lru\): .*no records/);
  expect(stderr).toMatch(/job for absent failed \(4 KiB pages, lru\): cannot read .*no such file/);
  expect(rows()).toMatchObject([{ trace: "good", faults: 10 }]);
  expect(readFileSync(path("out/sweep.html"), "utf8")).toContain("job for spoilt");
  expect(readdirSync(path("out/logs"))).toHaveLength(2);
});

it("gives each policy only the options that it can honour", () => {
  const { sweep } = workplace({ a: BELADY });
  const byDefault = sweep(["a", "--prefetch", "1", "--cluster", "2"]);
  expect(byDefault.statuses).toEqual(["done", "done", "done", "done"]);
  expect(byDefault.stderr).toContain("opt cannot honour --prefetch");
  expect(sweep(["a", "--policy", "lru,random", "--trials", "3"]).statuses).toEqual(["done", "done"]);
});

it("exits with 3 when a trace is over the budget", () => {
  const { sweep } = workplace({ large: BELADY, small: "1,2,1\n" });
  const { status, stderr } = sweep(["large", "small", "--policy", "lru", "--budget", "8K"]);
  expect({ status, stderr }).toEqual({ status: 3, stderr: expect.stringMatching(/^.* large is over the budget.*\n$/) });
});

it("keeps awkward paths as text", () => {
  const { path, rows } = workplace({ [AWKWARD]: BELADY });
  const folder = `${AWKWARD} out`;
  const run = pagecurve(["sweep", AWKWARD, "--policy", "lru", "--frames", "3", "-o", folder], { cwd: path() });
  expect(run.status).toBe(0);
  expect(run.stdout).not.toContain("\x1b");
  expect(rows(folder)).toMatchObject([{ trace: AWKWARD, faults: 10 }]);
  expect(readFileSync(path(`${folder}/sweep.html`), "utf8")).not.toContain("<i>&");
  expect(readdirSync(path()).sort()).toEqual([AWKWARD, folder]);
});

/** A sweep whose first job has finished, whose second is running, and whose third waits. */
async function startStalled() {
  const place = workplace({ first: BELADY, slow: BELADY, last: BELADY });
  const args = ["first", "slow", "last", "--policy", "lru", "--frames", "3", "--jobs", "1"];
  const run = startPagecurve(["sweep", ...args, "-o", "out"], {
    cwd: place.path(),
    env: place.stalling(),
    detached: true,
  });
  await expect.poll(() => existsSync(place.path("slow.pid")), PATIENCE).toBe(true);
  return { ...place, ...run, args, pid: Number(readFileSync(place.path("slow.pid"), "utf8")) };
}

it("loses only the job that is killed", async () => {
  const { pid, ended, rows, sweep, args } = await startStalled();
  process.kill(pid, "SIGKILL");
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/job for slow.*SIGKILL/) });
  expect(rows().map(({ trace }) => trace)).toEqual(["first", "last"]);
  expect(sweep(args).statuses).toEqual(["reused", "done", "reused"]);
});

it("goes on when SIGINT is sent to one job alone", async () => {
  const { pid, ended, rows } = await startStalled();
  process.kill(pid, "SIGINT");
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/job for slow.*SIGINT/) });
  expect(rows().map(({ trace }) => trace)).toEqual(["first", "last"]);
});

it("does not merge a result whose trace has changed meanwhile", async () => {
  const { pid, ended, rows, path } = await startStalled();
  path("first", "1,2\n");
  process.kill(pid, "SIGKILL");
  expect((await ended).stderr).toMatch(/job for first.*changed during the sweep/);
  expect(rows().map(({ trace }) => trace)).toEqual(["last"]);
});

it.each([
  ["the sweep alone", 1],
  ["its whole group, as from a terminal", -1],
])("stops its jobs and merges the rest when Ctrl-C reaches %s", async (_, sign) => {
  const { child, pid, ended, rows, listing } = await startStalled();
  process.kill(sign * child.pid, "SIGINT");
  expect(await ended).toMatchObject({ status: 130, stdout: expect.stringMatching(/^3 jobs: 1 run, 2 stopped/m) });
  expect(isAlive(pid)).toBe(false);
  expect(rows().map(({ trace }) => trace)).toEqual(["first"]);
  expect(listing()).toEqual(TIDY_FOLDER);
});

it("takes a job as stopped, not failed, if Ctrl-C has ended it before the sweep hears of Ctrl-C", async () => {
  const { child, pid, ended } = await startStalled();
  process.kill(pid, "SIGINT");
  // A process leaves /proc when its parent has seen its end.
  await expect.poll(() => existsSync(`/proc/${pid}`), { ...PATIENCE, interval: 10 }).toBe(false);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ status: 130, stdout: expect.stringMatching(/^3 jobs: 1 run, 2 stopped/m) });
});

it("leaves no job behind when it is terminated", async () => {
  const { child, pid, ended, listing } = await startStalled();
  child.kill("SIGTERM");
  await ended;
  await expect.poll(() => isAlive(pid), PATIENCE).toBe(false);
  expect(listing()).toEqual(["logs", "results", "stamps"]);
});

it("leaves no job behind when it is killed, and a rerun clears only its work folder", async () => {
  const place = workplace({ slow: LONG_TRACE, a: BELADY });
  const { child, ended } = startPagecurve(["sweep", "slow", ...ENDLESS, "-o", "out"], {
    cwd: place.path(),
    env: place.naming(),
  });
  await expect.poll(() => existsSync(place.path("slow.pid")), PATIENCE).toBe(true);
  const pid = Number(readFileSync(place.path("slow.pid"), "utf8"));
  const workFolders = () => place.listing().filter((name) => name.startsWith(".run-"));

  // Another sweep in the folder must leave a running one alone.
  expect(place.sweep(["a", "--policy", "lru"]).statuses).toEqual(["done"]);
  expect([workFolders().length, isAlive(pid)]).toEqual([1, true]);

  child.kill("SIGKILL");
  await ended;
  await expect.poll(() => isAlive(pid), PATIENCE).toBe(false);
  expect(place.sweep(["a", "--policy", "lru"]).statuses).toEqual(["reused"]);
  expect(place.listing()).toEqual(TIDY_FOLDER);
});

it("passes a warm-up to its jobs, and runs them again for another", () => {
  const { sweep, rows } = workplace({ a: "1,2,3,1,2,3\n" });
  for (const [warmUp, faults] of [
    [3, 0],
    [1, 2],
  ]) {
    expect(sweep(["a", "--policy", "lru", "--frames", "3", "--warm-up", `${warmUp}`]).statuses).toEqual(["done"]);
    expect(rows()).toMatchObject([{ faults, refaults: 0, warm_up: warmUp }]);
  }
});

it.each([
  ["", 2, /at least one trace/],
  ["-", 2, /standard input is not a file/],
  [".", 2, /Name the traces in it/],
  ["a --policy lur", 2, /Did you mean lru/],
  ["a --engine pbs", 2, /The choices are local, slurm/],
  ["a --chart cost", 2, /only pagecurve size has the cost chart/],
  ["a --chart timeline --no-working-set", 2, /draws what --no-working-set leaves out/],
  ["a --frames 0%", 2, /share of the footprint must be above 0%/],
  ["a --jobs 0", 2, /jobs at once/],
  ["a --memory 8K --page-size 4K,2M", 2, /cannot hold one page/],
  ["a --sbatch=--time=5", 2, /without --engine slurm/],
  ["a --engine slurm --sbatch=-pshort", 2, /one long option/],
  ["a --engine slurm --sbatch=--array=1-5", 2, /leave out --array/],
  ["a --engine slurm --sbatch=--arr=1-5", 2, /leave out --arr/],
  ["a -o a/b", 1, /cannot make the folder a\/b/],
  ["kept/sweep.csv -o kept", 2, /is an input/],
])("refuses sweep %s before any job runs", (words, status, message) => {
  const { sweep, path } = workplace({ a: BELADY, "kept/sweep.csv": BELADY });
  expect(sweep(words.split(" ").filter(Boolean))).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(existsSync(path("out"))).toBe(false);
});
