/** The names of the formats in registry.ts. They are apart from it so that the command line can start without it. */
export const FORMAT_NAMES: readonly string[] = [
  "pct",
  "lackey",
  "addresses",
  "csv",
  "json",
  "pin",
  "memtrace",
  "drmemtrace",
  "dinero",
  "perf",
  "qemu",
  "champsim",
  "oracleGeneral",
  "arc",
  "blkparse",
];
