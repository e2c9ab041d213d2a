// `size --cgroup` and `--pid`, on systemd's units.
import { describe, expect, it } from "vitest";
import { expectFloor, expectKilled, HELD, HOLD, MIB, useGuest } from "./support.js";

const watch = (target: string) => `pagecurve size --duration 2s -o result.json ${target}`;

/** hold grows once pagecurve is watching, until Linux kills it. The watch is ended after `then`. */
const watchToDeath = (unit: string, then = "") => `
  pagecurve size --duration 3min -o result.json --cgroup ${unit} & watch=$!
  old=$(pgrep -nx hold)
  signal_hold USR1
  await test ! -e /proc/$old
  ${then}
  kill -INT $watch; wait $watch`;

function watchesUnits(user, source: string) {
  it("finds the floor of a unit, by its name and by its pid", () => {
    user.output(`start_unit held ${HOLD}`);
    expectFloor(user.size(watch("--cgroup held")), source, HELD);
    expectFloor(user.size(watch("--pid $(pgrep -nx hold)")), source, HELD);
    user.output("systemctl $manager is-active held");
  });

  it("reports a unit that its limit killed", () => {
    user.output(`start_unit held -p MemoryMax=96M ${HOLD}`);
    expectKilled(user.size(watchToDeath("held.service")), 96 * MIB);
  });

  it("does so even if systemd makes its cgroup again at once, and counts that restart", () => {
    user.output(`start_unit again -p MemoryMax=96M -p Restart=always -p RestartSec=0 ${HOLD}`);
    const answer = user.size(watchToDeath("again", 'await pgrep -x hold; await_samples "$(pgrep -nx hold)"'));
    expectKilled(answer, 96 * MIB);
    expect(answer.sizing.restarts).toMatchObject({ count: 1, afterKills: 1 });
  });
}

describe.each(["root", "tester"])("%s", (name) => watchesUnits(useGuest()[name], "cgroup2"));

describe("a unit that its limit killed before the watch", () => {
  const { root } = useGuest();

  it("gets a warning, although its restart has erased the count of kills", () => {
    root.output(`
      start_unit earlier -p MemoryMax=96M -p Restart=always -p RestartSec=1 ${HOLD}
      pkill -USR1 -nx hold
      hasRestarted() { [ "$(systemctl show --value -p NRestarts earlier)" = 1 ] && pgrep -x hold; }
      await hasRestarted`);
    expect(root.size(watch("--cgroup earlier")).stderr).toMatch(/restarted\s+1\s+time\s+before\s+the\s+watch/);
  });
});

describe("several units", () => {
  const { root } = useGuest();

  it("are found by a pattern, and each counts once", () => {
    root.output(`start_unit app-a ${HOLD}; start_unit app-b -p MemoryMax=96M hold 8 0 0`);
    const { result, ...answer } = root.size(watch("--cgroup app-b --cgroup 'app-*.service'"));
    expect(result.targets.map(({ input }) => input.name)).toEqual(["app-b", "app-a.service"]);
    for (const [index, bytes] of [8 * MIB, HELD].entries())
      expectFloor({ ...answer, sizing: result.targets[index].sizing }, "cgroup2", bytes);
  });

  it("get no limit if they fail, and are not blamed for a neighbour's kill if they end well", () => {
    const { result } = root.size(`
      for name in fails ends; do
        printf '[Service]\\nExecStart=/usr/local/bin/hold 1 0 0\\nSlice=test.slice\\n' >/run/systemd/system/$name.service
      done
      printf '[Unit]\\nWants=fails.service ends.service\\n' >/run/systemd/system/both.target
      systemctl start both.target
      start_unit neighbour -p MemoryMax=8M hold 1 0 0
      pid_of() { systemctl show --value --property MainPID $1; }
      fails=$(pid_of fails) ends=$(pid_of ends) neighbour=$(pid_of neighbour)
      pagecurve size --cgroup fails --cgroup ends -o result.json & await_samples $ends
      kill -ABRT $fails; await_samples $ends; await_samples $ends
      kill -STOP $!; kill -USR1 $neighbour; await test ! -e /proc/$neighbour; systemctl stop ends; kill -CONT $!
      wait $!; systemctl stop both.target; systemctl reset-failed`);
    const [fails, ends] = ["fails", "ends"].map((name) => result.targets.find(({ input }) => input.name === name));
    expect([fails.sizing.verdict, fails.incomplete]).toEqual(["none", [expect.stringContaining("service failed")]]);
    expect(ends.sizing.outOfMemory).toBeUndefined();
  });
});

// There, systemd gives an ordinary user no memory cgroup.
describe("root, with cgroups of version 1", () => {
  const { root } = useGuest({ kernelArguments: "systemd.unified_cgroup_hierarchy=0" });
  watchesUnits(root, "cgroup1");

  it("refuses --squeeze", () => {
    const { status, stderr } = root.run(`start_unit held ${HOLD}; pagecurve size --cgroup held --squeeze`);
    expect([status, stderr]).toEqual([1, expect.stringContaining("cgroups of version 2")]);
  });
});
