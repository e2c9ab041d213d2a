// Pages that several processes map count once. But Linux says only how many each one has, and not which.
import type { Mapping } from "../../process/smaps.js";
import { sumOf } from "../../support/arrays.js";

type BytesIn = (mapping: Mapping) => number;

/** `same` is one range in several processes. They are taken to have the same pages, unless their Pss shows otherwise. */
export function leastDistinct(same: Mapping[], bytesIn: BytesIn): number {
  const weighed = sumOf(same, (each) => bytesIn(each) && (bytesIn(each) * each.pss) / each.resident);
  return Math.round(Math.max(weighed, ...same.map(bytesIn)));
}

/** If each of them used other pages, of all those that `heldIn` counts. */
export function mostDistinct(same: Mapping[], usedIn: BytesIn, heldIn: BytesIn): number {
  return Math.min(sumOf(same, usedIn), leastDistinct(same, heldIn));
}
