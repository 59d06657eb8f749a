// Reads and recycles the R-style arguments of a DistributionFunction. Every error names the argument.
import { InputError, type RValue } from "@firstpass/core";

export type Arguments = Readonly<Record<string, RValue>>;

/** A numeric R vector; null is NA. */
export type Numbers = readonly (number | null)[];

/** The most draws that one call may ask for. */
export const mostDraws = 10_000_000;

/** JSON has no non-finite numbers, so they travel under R's names for them. */
const nonFinite = new Map([
  ["Inf", Infinity],
  ["-Inf", -Infinity],
  ["NaN", NaN],
]);

/** The error for an argument: `problem` continues the sentence "Argument NAME ...". */
export function refusal(name: string, problem: string): InputError {
  return new InputError(`Argument "${name}" ${problem}.`);
}

/** A value as a message quotes it. */
export function shown(value: RValue): string {
  const text = value === null ? "NA" : typeof value === "number" ? String(value) : JSON.stringify(value);
  return text.length > 40 ? `${text.slice(0, 40)}...` : text;
}

export function isNamedList(value: RValue): value is Arguments {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** The argument, or else its default. Without a default it is required. */
export function given(args: Arguments, name: string, fallback?: RValue): RValue {
  const value = Object.hasOwn(args, name) && args[name] !== undefined ? args[name] : fallback;
  if (value === undefined) throw refusal(name, "is missing and has no default");
  return value;
}

/** The elements of a vector or list, named or not. A bare value is a vector of length 1. */
export function elements(value: RValue): readonly RValue[] {
  if (Array.isArray(value)) return value;
  // A caller of the library may well pass a typed array.
  if (ArrayBuffer.isView(value)) return Array.from(value as unknown as Float64Array);
  return isNamedList(value) ? Object.values(value) : [value];
}

/** `value` as a numeric vector. As in R, TRUE is 1 and FALSE is 0. */
export function toNumbers(value: RValue, name: string): Numbers {
  return elements(value).map((one) => {
    if (one === null || typeof one === "number") return one;
    if (typeof one === "boolean") return Number(one);
    const number = typeof one === "string" ? nonFinite.get(one) : undefined;
    if (number === undefined) throw refusal(name, `must hold numbers, not ${shown(one)}`);
    return number;
  });
}

/** A numeric vector that may be empty: the times or probabilities that a function is asked about. */
export function points(args: Arguments, name: string): Numbers {
  return toNumbers(given(args, name), name);
}

/** A numeric vector with at least one element, so that it can be recycled. */
export function numbers(args: Arguments, name: string, fallback?: RValue): Numbers {
  return filled(toNumbers(given(args, name, fallback), name), name);
}

/** Refuses an empty vector. */
export function filled<T>(values: readonly T[], name: string): readonly T[] {
  if (values.length === 0) throw refusal(name, "is empty; give at least one value");
  return values;
}

/** One number that is neither NA nor NaN. */
export function scalar(args: Arguments, name: string, fallback?: number): number {
  const values = numbers(args, name, fallback);
  const [value] = values;
  if (values.length > 1 || value === null || Number.isNaN(value))
    throw refusal(name, `must be one number, not ${shown(given(args, name))}`);
  return value;
}

export function flag(args: Arguments, name: string, fallback: boolean): boolean {
  const values = elements(given(args, name, fallback));
  const [value] = values;
  if (values.length === 1 && (typeof value === "boolean" || value === 0 || value === 1)) return Boolean(value);
  throw refusal(name, `must be true or false, not ${shown(given(args, name))}`);
}

/** As R's match.arg: one of `choices` or a prefix that fits only one. The default, also for all of them, is the first. */
export function choice<T extends string>(args: Arguments, name: string, choices: readonly T[]): T {
  const values = elements(given(args, name, choices));
  if (values.length === choices.length && values.every((one, i) => one === choices[i])) return choices[0];
  const [text] = values;
  if (values.length === 1 && typeof text === "string" && text !== "") {
    const fitting = choices.includes(text as T) ? [text as T] : choices.filter((one) => one.startsWith(text));
    if (fitting.length === 1) return fitting[0];
  }
  throw refusal(name, `must be one of ${choices.join(", ")}, not ${shown(given(args, name))}`);
}

/** A number of draws. */
export function count(args: Arguments, name: string): number {
  const value = scalar(args, name);
  if (Number.isInteger(value) && value >= 0 && value <= mostDraws) return value;
  throw refusal(name, `must be a whole number from 0 to ${mostDraws}, not ${value}`);
}

/** Element i of a vector that repeats as often as needed. */
export function recycled<T>(values: readonly T[], i: number): T {
  return values[i % values.length];
}

/** Element i of each recycled vector, under the vectors' names; null if any of them is NA. */
export function rowAt<Name extends string>(
  vectors: Readonly<Record<Name, Numbers>>,
  i: number,
): Record<Name, number> | null {
  const row = {} as Record<Name, number>;
  for (const name in vectors) {
    const value = recycled(vectors[name], i);
    if (value === null) return null;
    row[name] = value;
  }
  return row;
}

/** The length of R's arithmetic on these vectors: the longest, or 0 if one is empty. */
export function commonLength(vectors: readonly (readonly unknown[])[]): number {
  const lengths = vectors.map((one) => one.length);
  return lengths.includes(0) ? 0 : Math.max(...lengths);
}

/** If argument `first` is a data frame, its columns `first` and `others` take the place of those arguments. */
export function spreadFrame(args: Arguments, first: string, ...others: readonly string[]): Arguments {
  const frame = given(args, first);
  if (!isNamedList(frame) || (!Object.values(frame).some((one) => Array.isArray(one)) && !Object.hasOwn(frame, first)))
    return args;
  const columns = [first, ...others].map((name) => {
    if (!Object.hasOwn(frame, name)) throw refusal(first, `is a data frame without the column "${name}"`);
    return [name, frame[name]];
  });
  return { ...args, ...Object.fromEntries(columns) };
}

/** A result as R would hand it on: a vector of length 1 is a bare value. */
export function vector(values: readonly RValue[]): RValue {
  return values.length === 1 ? values[0] : values;
}

/**
 * Recycles `at` and the parameter vectors to `length`, and asks `evaluate` once for each distinct row of parameters,
 * about all the points that have it. An NA anywhere gives NA, and a NaN gives NaN.
 */
export function mapRows<Name extends string>(
  at: Numbers,
  vectors: Readonly<Record<Name, Numbers>>,
  length: number,
  evaluate: (row: Record<Name, number>, points: Float64Array) => ArrayLike<number | null>,
): RValue {
  const changing = Object.values<Numbers>(vectors).filter((one) => one.length > 1);
  const groups = new Map<string, number[]>();
  const results = new Array<number | null>(length).fill(null);
  for (let i = 0; i < length; i++) {
    const point = recycled(at, i);
    if (point === null || Number.isNaN(point)) {
      results[i] = point;
      continue;
    }
    let key = "";
    for (const one of changing) key += `${recycled(one, i)} `;
    const group = groups.get(key);
    if (group) group.push(i);
    else groups.set(key, [i]);
  }
  for (const indices of groups.values()) {
    const row = rowAt(vectors, indices[0]);
    if (!row) continue;
    const asked = new Float64Array(indices.length);
    indices.forEach((i, k) => (asked[k] = recycled(at, i) as number));
    const values = Object.values(row).some(Number.isNaN) ? asked.fill(NaN) : evaluate(row, asked);
    indices.forEach((i, k) => (results[i] = values[k]));
  }
  return vector(results);
}
