// Chooses the columns of a table that are read.

import { quote } from "../../../support/errors.js";
import type { FileLog } from "../parts/file-log.js";
import { MARKS } from "../parts/marks.js";
import { countsRows } from "../parts/number-text.js";
import { keyColumn, type Role, roleOf, rolesOf, spaceColumns } from "./columns.js";
import type { Layout } from "./layout.js";

/** Each is a column from 0, or -1. */
export interface Columns {
  key: number;
  kind: number;
  writes: number;
  size: number;
  sectors: number;
  repeats: number;
  space: number[];
}

/** `rows` are the sample's, below any header. */
export function chooseColumns({ names, isNamed }: Layout, rows: string[][], log: FileLog): Columns {
  const key = keyColumn(names, log, isNamed ? [] : rows[rows.length >> 1]);
  const isGuess = log.options.column === undefined && log.options.columns === undefined;
  const hasOtherValues = names.some((name) => roleOf(name) === "other");
  if (isGuess && roleOf(names[key]) === "serial" && hasOtherValues && countsRows(rows.map((cells) => cells[key]))) {
    throw log.error(`its column ${quote(names[key])} only numbers the rows. Name the address's with --column.`);
  }
  const roles = rolesOf(names);
  const named = (role: Role): number[] => [...names.keys()].filter((i) => i !== key && roles[i] === role);
  const holdsMarks = (index: number): boolean =>
    index !== key &&
    rows.filter((cells) => MARKS.has(cells[index]?.toLowerCase())).length > 0.8 * (rows.length - 1) + 0.1;
  const unnamed = log.options.columns ? [] : [...names.keys()].filter((index) => roleOf(names[index]) === undefined);
  const kind = named("kind").find(holdsMarks) ?? unnamed.find(holdsMarks) ?? named("kind")[0] ?? -1;
  const [[writes = -1], [size = -1], [repeats = -1]] = [named("writes"), named("size"), named("repeats")];
  const [sectors = -1] = size < 0 ? named("sectors") : [];
  const keys = rows.map((cells) => cells[key] ?? "");
  return { key, kind, writes, size, sectors, repeats, space: spaceColumns(names, key, keys, log.options) };
}
