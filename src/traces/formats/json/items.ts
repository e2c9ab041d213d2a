// Turns each item of a JSON trace into a record. An object is read like a table's row, with its keys as the header.

import { textOf } from "../../../io/lines.js";
import { quote } from "../../../support/errors.js";
import type { FileLog } from "../parts/file-log.js";
import type { Line } from "../parts/line.js";
import type { RecordSink } from "../parts/sink.js";
import { isKey, keyColumn, type Role, roleOf, rolesOf, spaceColumns } from "../rows/columns.js";
import { type Cell, type Cells, RowReader } from "../rows/row-reader.js";
import type { JsonValue } from "./parser.js";
import type { Survey } from "./survey.js";

/** How many keys are cached. A trace has a few, but a file with endless keys must not fill the memory. */
const MAX_CACHED_KEYS = 32;
/** The first byte of "null". */
const NULL = 0x6e;
const ANY_PROCESS = "pid";

export class JsonItems {
  readonly reader: RowReader;
  private readonly keyName: string | undefined;
  private readonly spaceNames: string[];
  /** Of the keys in the sample. */
  private readonly roles: Map<string, Role | undefined>;
  /** For each key seen: the cell that takes its value, if it is used. */
  private readonly known: { key: Buffer; cell: JsonValue | undefined }[] = [];
  private readonly cells: Record<Exclude<keyof Cells, "space">, JsonValue> & { space: JsonValue[] };
  private readonly allCells: JsonValue[];

  constructor({ members, scalars, lists }: Survey, log: FileLog) {
    const names = [...members.keys()];
    const list = lists.find((name) => isKey(roleOf(name)) || !names.map(roleOf).some(isKey));
    if (list !== undefined && log.options.column === undefined) {
      throw log.error(
        `its records seem to be inside ${quote(list)}. Take them out: jq -c '.["NAME"]' FILE | pagecurve`,
      );
    }
    const key = names.length > 0 ? keyColumn(names, log) : -1;
    this.keyName = names.at(key);
    this.roles = new Map(rolesOf(names).map((role, index) => [names[index], role]));
    const keys = [...scalars, ...(members.get(this.keyName ?? "") ?? [])];
    const texts = keys.map(({ text }) => text);
    const spaceNames = key < 0 ? [] : spaceColumns(names, key, texts, log.options).map((index) => names[index]);
    // The first process may be named only after the sample.
    this.spaceNames = spaceNames.length > 0 ? spaceNames : [ANY_PROCESS];
    const single = { key: empty(), kind: empty(), writes: empty(), size: empty(), sectors: empty(), repeats: empty() };
    this.cells = { ...single, space: this.spaceNames.map(empty) };
    this.allCells = [...Object.values(single), ...this.cells.space];
    const textsOf = (decimal: boolean): string[] =>
      keys.filter(({ isDecimal }) => isDecimal === decimal).map(({ text }) => text);
    const role = roleOf(this.keyName ?? "");
    const marked = names.some((name) => roleOf(name) === "kind");
    this.reader = new RowReader({ role, values: textsOf(false), decimals: textsOf(true), marked, spaceNames }, log);
    if (this.keyName !== undefined)
      log.note(`The key of the ${this.reader.unit} is ${quote(this.keyName)} (--column).`);
  }

  /** Forgets the members of the last item. */
  clear(): void {
    for (const cell of this.allCells) cell.end = cell.start;
  }

  addMember(item: Line, key: Cell, value: JsonValue): void {
    const cell = this.cellFor(item, key);
    if (cell !== undefined) this.keep(cell, item, value);
  }

  /** Adds the item's record to `out`. False if it has none. */
  read(item: Line, value: JsonValue, out: RecordSink): boolean {
    if (value.type !== "object") this.keep(this.cells.key, item, value);
    return this.reader.read(item, this.cells, out, this.cells.key.type === "bare");
  }

  private keep(cell: JsonValue, { bytes }: Line, value: JsonValue): void {
    if (value.type === "array" || value.type === "object" || (value.type === "bare" && bytes[value.start] === NULL))
      return;
    cell.start = value.start;
    cell.end = value.end;
    cell.type = value.type;
  }

  private cellFor({ bytes }: Line, { start, end }: Cell): JsonValue | undefined {
    for (const { key, cell } of this.known) {
      let same = key.length === end - start;
      for (let i = 0; same && i < key.length; i++) same = key[i] === bytes[start + i];
      if (same) return cell;
    }
    const cell = this.cellNamed(textOf(bytes, start, end));
    if (this.known.length < MAX_CACHED_KEYS) this.known.push({ key: Buffer.from(bytes.subarray(start, end)), cell });
    return cell;
  }

  private cellNamed(name: string): JsonValue | undefined {
    const { cells, keyName, spaceNames } = this;
    const role = this.roles.get(name) ?? roleOf(name);
    if (keyName === undefined ? isKey(role) : name === keyName) return cells.key;
    if (role === "kind" || role === "writes" || role === "size" || role === "sectors" || role === "repeats")
      return cells[role];
    return cells.space[spaceNames.indexOf(role === "process" && spaceNames[0] === ANY_PROCESS ? ANY_PROCESS : name)];
  }
}

function empty(): JsonValue {
  return { start: 0, end: 0, type: "bare" };
}
