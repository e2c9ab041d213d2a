// `size -- docker run`, as far as that needs no engine. A script stands in for Docker's client.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { Cgroup } from "../../src/process/cgroup.js";
import { containerRunIn, LIMIT_FLAGS, runWith } from "../../src/process/container/command.js";
import { RememberedCgroup } from "../../src/process/container/remembered-cgroup.js";
import { BIN, pagecurve, scratch } from "../support/cli.js";

it.each([
  ["docker run --rm -m 1g app job -m 2", "docker run OURS -- app job -m 2"],
  ["docker run -dim1g -p 80:80 --name=web app", "docker run -i -p 80:80 --name=web OURS -- app"],
  ["docker run -it --memory-swap -1 --init --restart always app", "docker run -i -t --init OURS -- app"],
  ["docker run -e -m --privileged=true -d=true -- app", "docker run -e -m --privileged=true OURS -- app"],
  ["sudo -u ops docker -D --context run container run app", "sudo -u ops docker -D --context run run OURS -- app"],
  [
    "/bin/podman --root /r run --rmi --read-only --rootfs /x sh",
    "/bin/podman --root /r run --read-only --rootfs OURS -- /x sh",
  ],
])("puts its own limit into %s", (command, expected) => {
  const words = runWith(containerRunIn(command.split(" ")), { dropped: LIMIT_FLAGS, added: ["OURS"] });
  expect(words.join(" ")).toBe(expected);
});

it.each(["docker compose run app", "docker exec box run", "grep docker run", "npm run docker", "env"])(
  "does not take %s for the start of a container",
  (command) => expect(containerRunIn(command.split(" "))).toBeUndefined(),
);

it("refuses to trace one, and gives the command that works", () => {
  const { status, stderr } = pagecurve(["size", "--", "docker", "run", "app"]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("pagecurve size --native -- docker run app")]);
});

it.each(["--verify", "--runs=2"])("refuses %s if a file of the command is a pipe", (flag) => {
  const script = `"$@" size --native ${flag} -- docker run --env-file <(echo A=1) app </dev/null`;
  const { status, stderr } = spawnSync("bash", ["-c", script, "bash", process.execPath, BIN], { encoding: "utf8" });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/fd\/\d+ is a pipe/)]);
});

const ID = "0123456789abcdef".repeat(4);

/** `run` is what it does for a `run` that has a --cidfile, whose path is then in $id. */
function sizeWithClient(run) {
  const file = scratch();
  const docker = file(
    "docker",
    `#!/bin/sh
    echo "$*" | head -1 >>${file("log")}
    for word; do case $word in --cidfile=*) id=\${word#*=};; esac; done
    case $1 in
      run) if [ "$id" ]; then dirname $id >${file("folder")}; ${run}; fi;;
      inspect) echo '[{"State": {"Running": false, "FinishedAt": "2020-01-01T00:00:00Z"}, "Config": {}}]';;
    esac`,
  );
  chmodSync(docker, 0o755);
  const answer = pagecurve(["size", "--native", "--budget", "1G", "--", docker, "run", "app"]);
  expect(existsSync(readFileSync(file("folder"), "utf8").trim())).toBe(false);
  return { ...answer, log: readFileSync(file("log"), "utf8") };
}

it("gives no answer for a container on another machine, and removes it", () => {
  const { status, stdout, stderr, log } = sizeWithClient(`echo ${ID} >$id; sleep 0.2`);
  expect([status, stdout, stderr]).toEqual([1, "", expect.stringContaining("on another machine")]);
  expect(log).toContain(`rm --force --volumes ${ID}`);
});

it("shows why the engine could not start a container", () => {
  const { status, stdout, stderr } = sizeWithClient("echo no such image >&2; exit 125");
  expect([status, stdout, stderr]).toEqual([1, "", expect.stringMatching(/no such image.*could not start/s)]);
});

it("keeps a peak that came just before the cgroup was removed", async () => {
  const file = scratch();
  mkdirSync(file("box"));
  const holds = (bytes, peak) => {
    file("box/memory.stat", `anon ${bytes}\n`);
    file("box/memory.current", `${bytes}\n`);
    file("box/memory.peak", `${peak}\n`);
  };
  holds(1000, 1000);
  const cgroup = new RememberedCgroup(Cgroup.at(file("box")));
  cgroup.follow({ machineFaultedBytes: () => 0 });
  holds(500, 9000);
  // Timers run in order, so the next look comes before this one ends.
  await new Promise((resolve) => setTimeout(resolve, 100));
  rmSync(file("box"), { recursive: true });
  cgroup.stopFollowing();
  expect(cgroup.counters()).toMatchObject({ stat: { anon: 500 }, peak: 9000 });
});

it.each([
  [2, false],
  [200, true],
])("knows whether %i MiB that the machine took during a late look may hide a peak", async (mib, isUnseen) => {
  const file = scratch();
  mkdirSync(file("box"));
  file("box/memory.stat", "anon 1000\n");
  file("box/memory.current", "1000\n");
  let faulted = 0;
  const cgroup = new RememberedCgroup(Cgroup.at(file("box")));
  cgroup.follow({ machineFaultedBytes: () => faulted });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  faulted = mib * 2 ** 20;
  rmSync(file("box"), { recursive: true });
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(cgroup.isEndUnseen).toBe(isUnseen);
});

it.each([
  [[10, 40], true],
  [[10, 40, 40], false],
  [[10, 40, 5], false],
])("knows whether a container that was last seen at %j MiB may have grown since", (levels, isUnseen) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const file = scratch();
  mkdirSync(file("box"));
  file("box/memory.stat", "anon 1000\n");
  const cgroup = new RememberedCgroup(Cgroup.at(file("box")));
  for (const [index, mib] of levels.entries()) {
    file("box/memory.current", `${mib * 2 ** 20}\n`);
    if (index === 0) cgroup.follow({ machineFaultedBytes: () => 0 });
    else vi.advanceTimersToNextTimer();
  }
  rmSync(file("box"), { recursive: true });
  vi.advanceTimersToNextTimer();
  expect(cgroup.isEndUnseen).toBe(isUnseen);
});
