// Factors, their cells, and values that depend on levels.
import { InputError, suggest } from "@firstpass/core";
import type { Path, Source } from "./source.ts";
import type { ByLevel } from "./types.ts";

export type Factors = Readonly<Record<string, readonly string[]>>;
export type Levels = Readonly<Record<string, string>>;

export const maxCells = 20_000;

/** Every combination of levels, the first factor varying fastest. */
export function cross(factors: Factors): Levels[] {
  const count = Object.values(factors).reduce((product, levels) => product * levels.length, 1);
  if (count > maxCells)
    throw new InputError(`These make ${count} design cells; the limit is ${maxCells}. Use fewer factors or levels.`);
  return Object.entries(factors).reduce<Levels[]>(
    (cells, [factor, levels]) => levels.flatMap((level) => cells.map((cell) => ({ ...cell, [factor]: level }))),
    [{}],
  );
}

/** Sorts cells into the order that `cross` gives. */
export function inDesignOrder(cells: readonly Levels[], factors: Factors): Levels[] {
  const slowestFirst = Object.entries(factors)
    .map(([factor, levels]) => ({ factor, rank: new Map(levels.map((level, i) => [level, i])) }))
    .reverse();
  return cells.toSorted((a, b) =>
    slowestFirst.reduce((gap, { factor, rank }) => gap || Number(rank.get(a[factor])) - Number(rank.get(b[factor])), 0),
  );
}

export function levelKey(by: readonly string[], levels: Levels): string {
  return by.map((factor) => levels[factor]).join(".");
}

/** A cell's name: its levels joined by ".", or "all" where there are no factors. */
export function conditionOf(factors: Factors, levels: Levels): string {
  const names = Object.keys(factors);
  return names.length === 0 ? "all" : levelKey(names, levels);
}

/** Refuses a `by` that names an unknown factor, and keys under `levels` that are no combination of its levels. */
export function checkLevels(
  by: readonly string[],
  keys: readonly string[],
  factors: Factors,
  source: Source,
  path: Path,
): void {
  for (const factor of by) {
    if (!Object.hasOwn(factors, factor))
      throw source.fault(
        [...path, "by"],
        `there is no factor "${factor}". ${suggest(factor, Object.keys(factors))} List it under factors.`,
      );
  }
  if (keys.length === 0) return;
  const valid = cross(Object.fromEntries(by.map((factor) => [factor, factors[factor]]))).map((cell) =>
    levelKey(by, cell),
  );
  const unknown = keys.find((key) => !valid.includes(key));
  if (unknown !== undefined)
    throw source.fault(
      [...path, "levels", unknown],
      `"${unknown}" is not a level of ${by.join(".")}. ${suggest(unknown, valid)}`,
    );
}

/** Checks a value that may depend on levels, and gives the function that looks it up, with the path that it stands at. */
export function byLevel<T>(
  value: ByLevel<T>,
  factors: Factors,
  source: Source,
  path: Path,
): (levels: Levels) => [T, Path] {
  if (typeof value !== "object" || Array.isArray(value)) return () => [value as T, path];
  const table = value as { by: string[]; levels: Record<string, T> };
  // Entries for levels that these data lack are harmless, and a mistyped one shows as the missing one.
  checkLevels(table.by, [], factors, source, path);
  return (levels) => {
    const key = levelKey(table.by, levels);
    if (Object.hasOwn(table.levels, key)) return [table.levels[key], [...path, "levels", key]];
    throw source.fault(
      [...path, "levels"],
      `there is no entry for "${key}". Add one; the entries are: ${Object.keys(table.levels).join(", ")}.`,
    );
  };
}
