import { createRequire } from "node:module";

/** Modules that are slow to load, and that most runs do not use. */
interface SlowModules {
  "node:crypto": typeof import("node:crypto");
  "node:v8": typeof import("node:v8");
  "node:worker_threads": typeof import("node:worker_threads");
  "node:zlib": typeof import("node:zlib");
  seedrandom: typeof import("seedrandom");
}

/** Loads a module at its first use. Unlike `import()`, it needs no `await`. */
export const load: <Name extends keyof SlowModules>(name: Name) => SlowModules[Name] = createRequire(import.meta.url);
