// Vitest's global setup. The tests of one run share a cache, so the first that needs the recorder builds it for all.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setup() {
  // Only its owner can enter this folder, which the test of an exec by another user relies on.
  const folder = mkdtempSync(join(tmpdir(), "pagecurve-test-"));
  process.env.XDG_CACHE_HOME = join(folder, "cache");
  return () => rmSync(folder, { recursive: true, force: true });
}
