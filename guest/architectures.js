// The processors that a guest can have. `tools` has a file from each Debian package that this machine needs for one.
import { fileURLToPath } from "node:url";

export const ARCHITECTURES = {
  amd64: {
    qemu: "qemu-system-x86_64 -cpu max -serial stdio -serial file:console",
    console: "ttyS1",
    compiler: "gcc",
    tools: {
      gcc: "/usr/bin/gcc",
      "libc6-dev": "/usr/include/stdio.h",
      "qemu-system-x86": "/usr/bin/qemu-system-x86_64",
    },
    /** The words before a command that runs the guest's programs on this machine. */
    emulator: [],
    packages: [],
  },
  arm64: {
    // The processor of Graviton 2 and Ampere Altra. The board has one serial port, so a card adds /dev/ttyS0.
    qemu: [
      "qemu-system-aarch64 -machine virt -cpu neoverse-n1 -serial file:console",
      "-chardev stdio,id=host -device pci-serial,chardev=host",
    ].join(" "),
    console: "ttyAMA0",
    compiler: "aarch64-linux-gnu-gcc",
    tools: {
      "gcc-aarch64-linux-gnu": "/usr/bin/aarch64-linux-gnu-gcc",
      "libc6-dev-arm64-cross": "/usr/aarch64-linux-gnu/include/stdio.h",
      "qemu-system-arm": "/usr/bin/qemu-system-aarch64",
      "qemu-user-static": "/usr/bin/qemu-aarch64-static",
    },
    emulator: [fileURLToPath(new URL("with-arm64", import.meta.url))],
    // This machine's Node cannot run there. Debian 13 is the first release with Node 20.
    release: "trixie",
    packages: ["nodejs"],
  },
};
