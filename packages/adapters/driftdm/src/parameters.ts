// dRiftDM's flex_prms: a value for each parameter in each condition, and whether it is free, fixed or dependent.
import { evaluateNode, fail, namesOf, numbers, type Value } from "@firstpass/adapter-r";
import type { Node } from "@firstpass/spec";

export interface Cell {
  readonly value: number;
  /** Free cells with the same group share one coefficient. */
  readonly group?: symbol;
  /** For a dependent cell, an expression of other cells under their `cellName`. */
  readonly rule?: Node;
}

export interface ParameterSet {
  readonly conditions: readonly string[];
  /** Each parameter's cells, in the order of the conditions. */
  readonly cells: ReadonlyMap<string, readonly Cell[]>;
  /** The values defined by `:=`, as expressions of parameter names. */
  readonly derived: ReadonlyMap<string, Node>;
}

export interface Coefficient {
  readonly name: string;
  readonly parameter: string;
  /** The first condition that it applies to. */
  readonly condition: string;
  readonly group: symbol;
  readonly value: number;
}

const maxCells = 20_000;

export const cellName = (parameter: string, condition: string): string => `${parameter}~${condition}`;

function checkNames(names: readonly string[], what: string): void {
  if (names.length === 0) fail(`A model needs at least one ${what}.`);
  const faulty = names.find((name) => !/^\w+$/.test(name) || name === "__proto__");
  if (faulty !== undefined) fail(`"${faulty}" cannot name a ${what}. Use letters, digits and underscores.`);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) fail(`The ${what} ${repeated} is named twice.`);
}

export function namedNumbers(value: Value, what: string): Map<string, number> {
  const names = namesOf(value);
  if (!names || (value.type !== "double" && value.type !== "integer"))
    fail(`${what} must be named numbers, as in c(muc = 3, b = 0.6).`);
  if (new Set(names).size < names.length)
    fail(`${what} names ${names.find((name, i) => names.indexOf(name) < i)} twice.`);
  return new Map(numbers(value).map((one, i) => [names[i], one]));
}

export function parameterSet(values: ReadonlyMap<string, number>, conditions: readonly string[]): ParameterSet {
  if (values.size * conditions.length > maxCells)
    fail(`A model may have ${maxCells} parameters times conditions at most.`);
  checkNames([...values.keys()], "parameter");
  checkNames(conditions, "condition");
  const cells = [...values].map(([name, value]) => {
    if (!Number.isFinite(value)) fail(`The parameter ${name} needs a finite value.`);
    const group = Symbol();
    return [name, conditions.map(() => ({ value, group }))] as const;
  });
  return { conditions, cells: new Map(cells), derived: new Map() };
}

/** In dRiftDM's order, and with its names: the parameter's own, or with several groups `parameter.condition`. */
export function coefficients({ cells, conditions }: ParameterSet): Coefficient[] {
  return [...cells].flatMap(([parameter, row]) => {
    const firsts = row.flatMap(({ group, value }, i) =>
      group && row.findIndex((cell) => cell.group === group) === i
        ? [{ parameter, condition: conditions[i], group, value }]
        : [],
    );
    return firsts.map((first) => ({
      ...first,
      name: firsts.length > 1 ? `${parameter}.${first.condition}` : parameter,
    }));
  });
}

export function mapCells(
  set: ParameterSet,
  change: (cell: Cell, parameter: string, condition: string) => Cell,
): ParameterSet {
  const cells = [...set.cells].map(
    ([name, row]) => [name, row.map((cell, i) => change(cell, name, set.conditions[i]))] as const,
  );
  return { ...set, cells: new Map(cells) };
}

/** Recomputes the dependent cells in one pass, as dRiftDM does. */
export function refreshed(set: ParameterSet): ParameterSet {
  const values = new Map(
    [...set.cells].flatMap(([name, row]) =>
      row.map(({ value }, i) => [cellName(name, set.conditions[i]), value] as const),
    ),
  );
  return mapCells(set, (cell, parameter, condition) => {
    if (!cell.rule) return cell;
    const value = evaluateNode(cell.rule, undefined, values) ?? NaN;
    values.set(cellName(parameter, condition), value);
    return { ...cell, value };
  });
}

/** Gives the coefficients these values, in order. */
export function withValues(set: ParameterSet, values: readonly number[]): ParameterSet {
  const byGroup = new Map(coefficients(set).map(({ group }, i) => [group, values[i]]));
  return refreshed(
    mapCells(set, (cell) => (cell.group ? { ...cell, value: byGroup.get(cell.group) as number } : cell)),
  );
}

/** Gives all cells of a group its coefficient's value, as a fit does. */
export const equalised = (set: ParameterSet): ParameterSet =>
  withValues(
    set,
    coefficients(set).map(({ value }) => value),
  );

export const valuesIn = (set: ParameterSet, condition: number): Map<string, number> =>
  new Map([...set.cells].map(([name, row]) => [name, row[condition].value]));
