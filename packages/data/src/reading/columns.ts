// Which columns hold the time, the subject and the factors.
import { suggest } from "@firstpass/core";
import type { DataSpec } from "@firstpass/spec";
import { listed, nameKey } from "../values.ts";
import { own, type Codes } from "./codes.ts";
import type { Sheet } from "./sheet.ts";
import { usualColumns } from "./usual-names.ts";

export function statedColumns(sheet: Sheet, data: DataSpec, key: string): string[] | undefined {
  return own(data.columns, key)?.map((name) => sheet.require(name, `data.columns.${key}`));
}

/** The one candidate, if any. Several will do only if they are copies of each other. */
export function onlyOne(sheet: Sheet, candidates: readonly string[], key: string): string | undefined {
  if (candidates.length < 2) return candidates[0];
  const [first, ...others] = candidates.map((name) => sheet.values([name]));
  if (others.every((other) => sheet.rows.every((row) => other[row] === first[row]))) return candidates[0];
  throw sheet.fault(
    `Several columns could hold the ${key}: ${listed(candidates)}. Choose one, as in data: {columns: {${key}: ${candidates[0]}}}.`,
  );
}

export function notFound(sheet: Sheet, key: string, what: string): Error {
  return sheet.fault(
    `Found no column for ${what} among ${listed(sheet.names, 30)}. Name it with data: {columns: {${key}: NAME}}.`,
  );
}

export function timeColumn(sheet: Sheet, data: DataSpec): string {
  const stated = statedColumns(sheet, data, "rt");
  if (stated && stated.length !== 1) throw sheet.fault("data.columns.rt must name one column.");
  const groups = usualColumns("rt", sheet.names);
  const filled = groups.map((group) => group.filter((name) => sheet.distinct(name, 1).length > 0));
  const found = stated?.[0] ?? onlyOne(sheet, filled.find((group) => group.length > 0) ?? groups[0] ?? [], "rt");
  if (found === undefined) throw notFound(sheet, "rt", "the response times");
  return found;
}

/** Empty if no column names the subject. */
export function subjectColumns(sheet: Sheet, data: DataSpec, taken: readonly string[]): string[] {
  const stated = statedColumns(sheet, data, "subject");
  if (stated) return stated;
  // An id that differs in every row numbers the trials.
  const groupsRows = (name: string): boolean => {
    const count = sheet.distinct(name, Infinity).length;
    return count > 0 && (count < sheet.rows.length || count < 10);
  };
  const free = sheet.names.filter((name) => !taken.includes(name));
  const groups = usualColumns("subject", free).map((group) => group.filter(groupsRows));
  const found = onlyOne(sheet, groups.find((group) => group.length > 0) ?? [], "subject");
  return found === undefined ? [] : [found];
}

/** By the spec, by the factor's name, or else the one column whose values are the factor's levels. */
export function factorColumns(sheet: Sheet, data: DataSpec, factor: string, levels: Codes): string[] {
  const stated = statedColumns(sheet, data, factor);
  if (stated?.length) return stated;
  const named = sheet.find(factor);
  if (named !== undefined) return [named];
  const isCondition = (name: string): boolean => /^cond(ition)?$/.test(nameKey(name));
  // Numbers and truth values could be the levels of anything.
  const worded = levels.names.some((level) => !/^([\d.+-]+|true|false)$/i.test(level));
  const byLevels = sheet.names.filter((name) => {
    const words = worded ? sheet.distinct(name).filter((value) => /\p{L}/u.test(String(value))) : [];
    const known = words.filter((value) => levels.indexOf(value) >= 0).length;
    return known > 0 && (known === words.length || known >= levels.names.length);
  });
  const found = onlyOne(
    sheet,
    byLevels.length > 0 || !isCondition(factor) ? byLevels : sheet.names.filter(isCondition),
    factor,
  );
  if (found !== undefined) return [found];
  const withLevels = levels.names.length > 0 ? ` (levels ${listed(levels.names)})` : "";
  throw sheet.fault(
    `Found no column for the factor ${factor}${withLevels}. ${suggest(factor, sheet.names)} Name it with data: {columns: {${factor}: NAME}}.`,
  );
}
