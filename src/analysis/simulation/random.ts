import { load } from "../../support/load.js";

/** Draws whole numbers from 0 to n - 1. Each simulation has a stream of its own, whichever thread runs it. */
export function randomFor(seed: number, policy: string, frames: number, trial: number): (n: number) => number {
  const next = load("seedrandom").alea(`${seed} ${policy} ${frames} ${trial}`);
  return (n) => Math.floor(next() * n);
}
