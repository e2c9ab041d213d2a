// Tells the user which columns of a table were read, and warns of those left out that may change the result.

import type { Unit } from "../../../model/records.js";
import { quote } from "../../../support/errors.js";
import type { FileLog } from "../parts/file-log.js";
import type { Columns } from "./choice.js";
import { chosenColumn, roleOf, rolesOf } from "./columns.js";
import type { Layout } from "./layout.js";

/** A column with more distinct values in the sample is unlikely to name processes. */
const FEW_PROCESSES = 64;
const LISTED_COLUMNS = 12;

/** `rows` are the sample's, below any header. */
export function reportColumns(layout: Layout, columns: Columns, rows: string[][], unit: Unit, log: FileLog): void {
  const { names, isNamed, fewestCells } = layout;
  const { space, ...single } = columns;
  const label = (index: number): string => (isNamed && names[index] ? quote(names[index]) : String(index + 1));
  const used = [
    ...Object.entries(single).filter(([, index]) => index >= 0),
    ...space.map((index) => [roleOf(names[index]) ?? "", index] as const),
  ];
  const leftOut = [...names.keys()]
    .filter((index) => used.every(([, other]) => other !== index) && rows.some((cells) => cells[index]))
    .slice(0, LISTED_COLUMNS);
  const described = used.map(([use, index]) => `${use === "key" ? unit : use} ${label(index)}`).join(", ");
  const rest = leftOut.length > 0 ? `; left out: ${leftOut.map(label).join(", ")}` : "";
  log.note(`Columns: ${described}${rest} (--column, --columns).`);

  if (log.options.columns) return;
  const flagWith = (index: number, name: string, key: string): string => {
    const uses = names.map(
      (_, i) =>
        used
          .find(([, other]) => other === i)?.[0]
          .replace("writes", "write")
          .replace("sectors", "size512")
          .replace("repeats", "op_count") ?? "-",
    );
    return `--columns ${uses.with(columns.key, key).with(index, name).join()}`;
  };
  const roles = rolesOf(names);
  const size = leftOut.find((index) => roles[index] === "size" || roles[index] === "sectors");
  if (
    size !== undefined &&
    unit === "page" &&
    log.options.unit === undefined &&
    /lb[an]|sector/i.test(names[columns.key])
  ) {
    const inSectors = roles[size] === "sectors";
    const flag = flagWith(size, inSectors ? "size512" : "size", "sector512");
    log.warn({ kind: "sizeIgnored", column: label(columns.key), flag, inSectors });
  }
  if (chosenColumn(log.options) === undefined) return;
  if (fewestCells < names.length && columns.kind < 0) log.warn({ kind: "raggedRows" });
  for (const index of leftOut.filter((each) => roleOf(names[each]) === undefined)) {
    const values = rows.map((cells) => cells[index]).filter(Boolean);
    const isSize = unit === "address" && columns.size < 0 && areSizes(values);
    if (!isSize && !(values.length > 0.9 * rows.length && areLabels(values))) continue;
    const flag = flagWith(index, isSize ? "size" : "pid", unit);
    log.warn({ kind: isSize ? "mayHoldSizes" : "mayHoldSpaces", column: label(index), flag });
  }
}

/** Most are small powers of two, or whole sectors. */
function areSizes(values: string[]): boolean {
  const isSize = (value: number): boolean => [1, 2, 4, 8, 16, 32, 64].includes(value) || value % 512 === 0;
  const sizes = values.map(Number).filter((value) => value > 0 && value <= 2 ** 24 && isSize(value));
  return sizes.length >= 0.8 * values.length && sizes.some((size) => size > 2);
}

/** A few values that repeat, and are not times. */
function areLabels(values: string[]): boolean {
  const { size } = new Set(values);
  return (
    size > 1 &&
    size <= FEW_PROCESSES &&
    (size < values.length || size === 2) &&
    !values.some((value) => /\d[.:]\d/.test(value))
  );
}
