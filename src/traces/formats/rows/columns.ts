// Which of a table's columns, or an object's keys, holds what.

import type { ReadOptions } from "../../../model/trace.js";
import { nearest, printable, quote, UsageError } from "../../../support/errors.js";
import type { FileLog } from "../parts/file-log.js";
import { looksLikeAddress, NUMBER, ROUNDED } from "../parts/number-text.js";

/** Roles that can give a row's address, the best first. */
const KEY_ROLES = ["address", "page", "sector", "id", "offset", "serial"] as const;
export type Role =
  (typeof KEY_ROLES)[number] | "kind" | "writes" | "size" | "sectors" | "repeats" | "process" | "device" | "other";

const NAMES: [Role, RegExp][] = [
  [
    "address",
    /^(mem|memory|data|v|virt|virtual|logical|p|phys|physical|hex|byte)?addr(ess|esses|s)?(hex|dec)?$|^(ea|va)$/,
  ],
  ["page", /^(virtual|v)?(page|block|blk|sector)s?(id|no|nr|num|number|numbers)?$|^(vpn|pfn|ppn|lbn|lba)$/],
  // Not a page, but an offset in units of 512 bytes.
  ["sector", /^sector512$/],
  ["id", /^(obj|object|item)(id|key)?$|^(key|cachekey|url)$/],
  ["offset", /^(byte)?offset((in)?bytes)?$/],
  // A bare "id" often numbers the rows.
  ["serial", /^id$/],
  ["kind", /^(op|operation|access|io|request)?(type|kind|mode)$|^(op|opname|operation|access|rw|readwrite|cmd)$/],
  ["writes", /^(is)?(write|store|dirty)$/],
  ["size", /^(access|data|io|obj|object|request)?(size|len|length)(in)?(bytes)?$|^n?bytes$/],
  // A size in units of 512 bytes.
  ["sectors", /^size512$|^(n|nr|num|numberof)sectors?$|^sector(count|cnt)$|^(size|len|length)(in)?sectors$/],
  ["repeats", /^opcount$/],
  ["process", /^(pid|proc|process|processid|processname|asid)$/],
  ["device", /^(disk|device|dev|drive|volume|vol|lun|asu|host|server|file|inode)(id|no|nr|num|number|name)?$/],
  ["other", /^(time|optime|timestamp|ts|t|cycle|tick|pc|ip|tid|thread|cpu|core|value|data|index|seq|count)$/],
];

const PLURAL = /^(sector|block|blk)s$/;
const HOST = /^(host|server)/;
/** A storage cluster numbers its blocks itself, so their ids are the same on each of its hosts. */
const BLOCK_ID = /^(block|blk)id$/;
/** Long addresses start with zeros, or with ffff in the kernel. */
const HASH = /^(?!0000|ffff)[0-9a-f]{16,}$/i;

function plain(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

export function roleOf(name: string): Role | undefined {
  const word = plain(name);
  return NAMES.find(([, pattern]) => pattern.test(word))?.[0];
}

/** "sectors" or "blocks" is a count, and not a number, if another column has already said where the access is. */
function isCount(names: string[], index: number): boolean {
  const givesPlace = (role: Role | undefined, other: number): boolean =>
    role === "sector" || (other < index && isKey(role) && role !== "serial");
  return PLURAL.test(plain(names[index])) && names.map(roleOf).some(givesPlace);
}

/** Like `roleOf`, for a name among others. */
export function rolesOf(names: string[]): (Role | undefined)[] {
  return names.map((name, index) => (plain(name) === "sectors" && isCount(names, index) ? "sectors" : roleOf(name)));
}

export function isKey(role: Role | undefined): boolean {
  return KEY_ROLES.some((key) => key === role);
}

/** What --column names: a name, or a number from 1. "all" names no column, but says that there are none. */
export function chosenColumn({ column }: ReadOptions): string | number | undefined {
  if (typeof column !== "string") return column;
  if (column.toLowerCase() === "all") return undefined;
  return /^\d+$/.test(column) ? Number(column) : column;
}

/** The user has said that the file is a table. */
export function namesColumns(options: ReadOptions): boolean {
  return options.columns !== undefined || chosenColumn(options) !== undefined;
}

/** For --columns. A mistyped name must not leave its column out silently. */
export function checkColumnNames(names: readonly string[]): void {
  const unknown = names.find((name) => plain(name) !== "" && roleOf(name) === undefined);
  const choices =
    "address, offset, page, sector512, id, op, write, size, size512, op_count, pid or device, and - for any other column";
  if (unknown !== undefined) throw new UsageError(`${quote(unknown)} is not a kind of column. Write ${choices}.`);
  if (!names.map(roleOf).some(isKey)) throw new UsageError(`no column holds the address. Write ${choices}.`);
}

/**
 * The columns that together name a row's address space. Each disk or file has its own offsets, whichever process uses
 * them. An id means the same on every device, and a hash on every host, unless --columns names such a column.
 * `keys` are the sample's values in the column `key`.
 */
export function spaceColumns(names: string[], key: number, keys: string[], { columns }: ReadOptions): number[] {
  const role = roleOf(names[key]);
  const named = (wanted: Role): number[] => [...names.keys()].filter((i) => i !== key && roleOf(names[i]) === wanted);
  const process = named("process").slice(0, 1);
  const devices = named("device");
  // Beside a memory address or a virtual page, "file" is likely the source file.
  if (role === "address" || /^v/i.test(names[key]))
    return [...devices.filter((i) => !/file/i.test(names[i])), ...process];
  if (devices.length === 0) return process;
  if (columns !== undefined) return devices;
  if (role === "id" || role === "serial") return process;
  // Beside a disk, the host is part of the disk's name.
  const areHosts = devices.every((i) => HOST.test(plain(names[i])));
  const areHashes = role !== "offset" && keys.filter((value) => HASH.test(value)).length > keys.length / 2;
  return areHosts && (areHashes || areIds(role, keys) || BLOCK_ID.test(plain(names[key]))) ? process : devices;
}

/** A few odd values among numbers are bad rows. Where most have letters and some are not hexadecimal, all are ids. */
export function areIds(role: Role | undefined, values: string[]): boolean {
  if (role === "id" || role === "serial") return true;
  if (role === "address" || role === "offset" || role === "sector") return false;
  const lettered = values.filter((value) => /\p{L}/u.test(value) && !/^0x/i.test(value) && !ROUNDED.test(value));
  const words = lettered.filter((value) => !NUMBER.test(value) || value.length > 16);
  const hasOneOddWord =
    new Set(words).size === 1 && values.some((value) => looksLikeAddress(value) && value.length <= 16);
  return !hasOneOddWord && lettered.length > values.length / 2 && words.length >= values.length / 10;
}

export function indexOfName(names: string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0 || plain(name) === "" ? exact : names.findIndex((other) => plain(other) === plain(name));
}

/** The index of the column that holds the address. It asks for --column rather than guess between two, and shows the `example` row. */
export function keyColumn(names: string[], log: FileLog, example: string[] = []): number {
  const column = chosenColumn(log.options);
  const listed = names.slice(0, 20).map((name) => printable(name.slice(0, 30)));
  if (column !== undefined) {
    const index = typeof column === "number" ? column - 1 : indexOfName(names, column);
    if (names[index] !== undefined) return index;
    const guess = typeof column === "string" && nearest(column, listed);
    const hint = guess ? ` Did you mean ${guess}?` : "";
    throw log.error(`it has no column ${quote(String(column))}.${hint} Give --column one of: ${listed.join(", ")}.`);
  }
  const roles = rolesOf(names);
  const best = KEY_ROLES.find((role) => roles.includes(role));
  const isSure = roles.indexOf(best) === roles.lastIndexOf(best) && (best !== "serial" || !roles.includes(undefined));
  if (best === "page" && isSure && isCount(names, roles.indexOf(best))) {
    throw log.error(
      `its column ${quote(names[roles.indexOf(best)])} may be a size. If those blocks have 512 bytes, name it size512, in the ` +
        "file or in --columns. If it numbers the blocks, give it as --column.",
    );
  }
  if (best !== undefined && isSure) return roles.indexOf(best);
  const shown = listed.map((name, i) => (example[i] ? `${name} (${printable(example[i].slice(0, 20))})` : name));
  throw log.error(`cannot tell which column holds the address. Give --column one of: ${shown.join(", ")}.`);
}
