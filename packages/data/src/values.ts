// What a single value of a table means.
import type { Value } from "./table.ts";

const missingSpellings = new Set([
  ...["", ".", "[]", "\\N", "NA", "na", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN"],
  ...["None", "null", "Null", "NULL", "undefined", "#NULL!", "#N/A", "#NV", "#VALUE!", "#DIV/0!", "#NUM!", "#REF!"],
]);
const decimal = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const oneItemList = /^\[\s*(?:'([^']*)'|"([^"]*)"|([^\s,'"[\]]+))\s*\]$/;

/** Text that a spreadsheet would run as a formula, or such text behind the apostrophes that prevent it. */
export const formulaStart: RegExp = /^'*[=+\-@\t\r]/;

/** A field without its padding and wrappers, or null if it spells a missing value that is not among `codes`. */
export function cleanText(field: string, codes?: ReadonlySet<string>): string | null {
  let text = field.trim();
  if (text[0] === "'" && formulaStart.test(text)) return text.slice(1);
  if (text[0] === "[") text = oneItemList.exec(text)?.slice(1).join("") ?? text;
  // ="01" is how a spreadsheet is told to keep leading zeros.
  else if (text[0] === "=" && /^="[^"]*"$/.test(text)) text = text.slice(2, -1);
  else if (text[0] === "\u2212") text = `-${text.slice(1)}`;
  // macOS writes é as e and an accent.
  if (/\p{M}|[\u1100-\u11ff]/u.test(text)) text = text.normalize();
  return missingSpellings.has(text) && !codes?.has(text) ? null : text;
}

/** NaN unless the whole value is a decimal number. */
export function toNumber(value: Value): number {
  return typeof value === "number" ? value : value !== null && decimal.test(value) ? Number(value) : NaN;
}

/** Whether text is a number in some locale's spelling. */
export function looksNumeric(text: string): boolean {
  return text.length < 40 && /^[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?$/.test(text);
}

/** Equal for two spellings of one code: 1, 1.0 and TRUE; Left and left. */
export function codeKey(value: string | number): string {
  const number = toNumber(value);
  if (!Number.isNaN(number)) return String(number);
  const key = String(value).normalize().toLowerCase().replaceAll(/\s+/g, " ");
  return key === "true" ? "1" : key === "false" ? "0" : key;
}

/** Equal for two spellings of one column name: Response Time, response_time and Response.Time. */
export function nameKey(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replaceAll(/[^\p{L}\p{N}]/gu, "");
}

/** A value for a message: quoted, and cut short. */
export function shown(value: string | number): string {
  const text = String(value);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

export function listed(items: readonly (string | number)[], most = 12): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ", ..." : "");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
