// Runs Linux under QEMU, emulated and with no network, and exchanges lines with it over a serial port.
import { spawn } from "node:child_process";
import {
  closeSync,
  constants,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ARCHITECTURES } from "./architectures.js";
import { makeDisk, run, unmetNeeds } from "./host.js";
import { makeKit } from "./kit.js";
import { kernelOf, systemWith } from "./system.js";

const QEMU_OPTIONS = "-nodefaults -no-reboot -display none -nic none -accel tcg -m 1536M";
const LINUX = "root=/dev/vda rw quiet panic=-1 no_timer_check mitigations=off transparent_hugepage=madvise";
const MOUNT = "tar -xf /dev/vdb -C / && mkdir /data && mount /dev/vdc /data && chmod 1777 /data";
const BOOT_SECONDS = 300;

const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** Makes the disks in `folder`, and returns QEMU's command, to be run there. They are virtio: NVMe gave I/O errors. */
function prepare(
  folder,
  { init, architecture, packages, addFiles, data, diskIops = 0, hasSteadyClock, kernel, kernelArguments = "" },
) {
  const { qemu, console: port, compiler } = ARCHITECTURES[architecture];
  const system = systemWith(packages, architecture);
  const { image, initrd } = kernelOf(system, kernel);
  makeKit(join(folder, "kit.tar"), join(folder, "kit"), compiler, addFiles);
  mkdirSync(join(folder, "empty"));
  makeDisk(data ?? join(folder, "empty"), join(folder, "data.img"));
  const drives = [
    `snapshot=on,file=${join(system, "root.img").replaceAll(",", ",,")}`,
    "readonly=on,file=kit.tar",
    `cache=unsafe,throttling.iops-total=${diskIops},file=data.img`,
  ];
  return [
    ...`${qemu} ${QEMU_OPTIONS}`.split(" "),
    ...(hasSteadyClock ? ["-icount", "shift=2"] : []),
    ...["-kernel", image, "-initrd", initrd],
    ...["-append", `${LINUX} console=${port} ${kernelArguments} init=/bin/sh -- -c "${MOUNT} && exec ${init}"`],
    ...drives.flatMap((drive) => ["-drive", `if=virtio,format=raw,${drive}`]),
  ];
}

export class Machine {
  isRunning = true;
  #qemu;
  #input;
  #output;
  #console;
  #unread = "";

  /**
   * Boots, and waits for the first line on /dev/ttyS0.
   * @param options.init The command of process 1
   * @param options.architecture "amd64" or "arm64"
   * @param options.packages More Debian packages
   * @param options.addFiles Gets a folder, and writes files there that are laid over the root
   * @param options.data A folder that is copied to the disk at /data
   * @param options.diskIops Slows that disk to this many requests a second
   * @param options.hasSteadyClock While it computes, its clock counts 4 ns for each instruction, however busy this machine is
   * @param options.kernel A version, such as "6.12", whose package is among `packages`
   * @param options.kernelArguments Such as "psi=0"
   */
  constructor({ architecture = "amd64", ...options }) {
    const missing = unmetNeeds({}, architecture);
    if (missing) throw new Error(`To boot a guest, ${missing}.`);
    const folder = mkdtempSync(join(tmpdir(), "pagecurve-guest-"));
    try {
      this.#start(folder, prepare(folder, { architecture, ...options }));
      this.readLine(BOOT_SECONDS);
    } finally {
      // The files are open by now. So nothing is left, however this process ends.
      rmSync(folder, { recursive: true });
    }
  }

  /** Node's own pipes cannot be read synchronously, so these are named ones. */
  #start(folder, command) {
    const [input, output, log] = ["input", "output", "console"].map((name) => join(folder, name));
    run("mkfifo", input, output);
    const stdio = [openSync(input, "r+"), openSync(output, "r+"), openSync(log, "a")];
    this.#input = openSync(input, "w");
    this.#output = openSync(output, constants.O_RDONLY | constants.O_NONBLOCK);
    this.#console = openSync(log, "r");
    this.#qemu = spawn("setpriv", ["--pdeathsig", "KILL", ...command], { cwd: folder, stdio });
    this.#qemu.unref();
    for (const descriptor of stdio) closeSync(descriptor);
  }

  writeLine(line) {
    if (!this.isRunning) throw new Error("The guest has stopped.");
    writeFileSync(this.#input, `${line}\n`);
  }

  /** A machine that gives no line within `seconds` is stopped. */
  readLine(seconds) {
    const deadline = performance.now() + 1000 * seconds;
    const buffer = Buffer.alloc(1 << 16);
    while (!this.#unread.includes("\n")) {
      const count = this.#read(buffer);
      if (count === 0) this.#fail("stopped");
      else if (count) this.#unread += buffer.toString("latin1", 0, count);
      else if (performance.now() > deadline) this.#fail(`did not answer in ${seconds} s`);
      else sleep(20);
    }
    const [line] = this.#unread.split("\n", 1);
    this.#unread = this.#unread.slice(line.length + 1);
    return line;
  }

  stop() {
    if (!this.isRunning) return;
    this.isRunning = false;
    this.#qemu.kill("SIGKILL");
    for (const descriptor of [this.#input, this.#output, this.#console]) closeSync(descriptor);
  }

  /** Undefined if nothing has come yet. */
  #read(buffer) {
    try {
      return readSync(this.#output, buffer);
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
  }

  #fail(what) {
    const log = readFileSync(this.#console, "utf8").slice(-4000);
    this.stop();
    throw new Error(`The guest ${what}. The end of its console:\n${log}`);
  }
}
