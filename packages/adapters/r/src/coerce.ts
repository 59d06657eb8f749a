// Conversions between R's types, and from them to plain arrays.
import { evaluateNode } from "./elementary.ts";
import { numberText } from "./format.ts";
import { checkedLength, fail, known, NeedsResult, unsupported } from "./signals.ts";
import {
  classOf,
  isFactor,
  isSequence,
  isVector,
  lengthOf,
  levelsOf,
  list,
  namesOf,
  nil,
  range,
  vector,
  withNames,
  type Atom,
  type Attributes,
  type Entry,
  type Sequence,
  type Term,
  type Value,
  type Vector,
} from "./values.ts";

const ranks: readonly Sequence["type"][] = ["logical", "integer", "double", "symbolic", "character", "list"];
const truths = new Map(Object.entries({ TRUE: 1, true: 1, True: 1, T: 1, FALSE: 0, false: 0, False: 0, F: 0 }));

export const widest = (types: readonly Sequence["type"][]): Sequence["type"] =>
  ranks[types.reduce((rank, type) => Math.max(rank, ranks.indexOf(type)), 0)];

export const sequence = (type: Sequence["type"], values: readonly unknown[], attributes?: Attributes): Sequence =>
  ({ type, values, attributes }) as Sequence;

/** NULL is an empty vector. */
export function asSequence(value: Value): Sequence {
  if (isSequence(value)) return value;
  if (known(value).type === "null") return vector("logical", []);
  if (value.type === "foreign" && value.isResult) throw new NeedsResult();
  return unsupported(`A ${classOf(value)[0]} cannot be used as a vector here.`);
}

export function parseNumber(text: string): number | null {
  const trimmed = text.trim();
  if (/^[-+]?inf(inity)?$/i.test(trimmed)) return trimmed.startsWith("-") ? -Infinity : Infinity;
  const parsed = trimmed === "" ? NaN : Number(trimmed);
  return Number.isNaN(parsed) && trimmed !== "NaN" ? null : parsed;
}

function convert(atom: Atom, from: Sequence["type"], to: Sequence["type"]): Atom | Term {
  if (to === "symbolic")
    return { node: typeof atom === "string" ? { kind: "text", value: atom } : { kind: "number", value: atom ?? NaN } };
  if (atom === null) return null;
  if (typeof atom === "string")
    return to === "logical" ? (truths.get(atom) ?? null) : convert(parseNumber(atom), "double", to);
  if (to === "character")
    return from === "logical" ? (atom ? "TRUE" : "FALSE") : from === "integer" ? String(atom) : numberText(atom);
  if (to === "double") return atom;
  if (to === "logical") return Number.isNaN(atom) ? null : Number(atom !== 0);
  return Math.abs(atom) < 2 ** 31 ? Math.trunc(atom) : null;
}

/** Keeps the attributes. A factor gives its codes. */
export function coerce(value: Value, type: Sequence["type"]): Sequence {
  if (type === "list" && !isSequence(value) && value.type !== "null") return list([value]);
  const from = asSequence(value);
  if (from.type === type) return from;
  if (type === "list") return sequence(type, elements(from), from.attributes);
  if (from.type === "symbolic") return coerce(vector("double", from.values.map(concrete), from.attributes), type);
  if (from.type !== "list")
    return sequence(
      type,
      from.values.map((atom) => convert(atom, from.type, type)),
      from.attributes,
    );
  if (from.values.some((one) => lengthOf(one) !== 1)) fail(`a list cannot be coerced to type '${type}'`);
  return sequence(
    type,
    from.values.map((one) => coerce(one, type).values[0]),
    from.attributes,
  );
}

function concrete({ node, at, mask }: Term): number {
  return (
    (mask ? undefined : evaluateNode(node, at)) ??
    unsupported(
      "This operation cannot be followed when it depends on a parameter. Use arithmetic, ifelse() and R's maths and distribution functions.",
    )
  );
}

/** A factor gives its labels; anything else stays. */
export function unfactor(value: Value): Value {
  if (!isFactor(value)) return value;
  const levels = levelsOf(value);
  return withNames(
    vector(
      "character",
      (value as Vector).values.map((code) => levels[Number(code) - 1] ?? null),
    ),
    namesOf(value),
  );
}

export function asVector(value: Value): Vector {
  if (isVector(value)) return value;
  return (
    value.type === "list"
      ? asVector(concatenate(entries(value)))
      : coerce(value, value.type === "null" ? "logical" : "double")
  ) as Vector;
}

/** null is NA. */
export const optionalNumbers = (value: Value): readonly (number | null)[] =>
  coerce(value, "double").values as (number | null)[];
/** NA becomes NaN. */
export const numbers = (value: Value): number[] => optionalNumbers(value).map((one) => one ?? NaN);
export const optionalStrings = (value: Value): readonly (string | null)[] =>
  coerce(unfactor(value), "character").values as (string | null)[];
/** NA becomes "NA". */
export const strings = (value: Value): string[] => optionalStrings(value).map((one) => one ?? "NA");
export const flags = (value: Value): readonly (0 | 1 | null)[] => coerce(value, "logical").values as (0 | 1 | null)[];

/** Each element as a value of its own, as `[[` gives it. Those of a list may be unknown. */
export function elements(value: Value): readonly Value[] {
  const from = asSequence(value);
  if (from.type === "list") return from.values;
  const attributes = isFactor(from) ? withNames(from, undefined).attributes : undefined;
  return from.values.map((one) => sequence(from.type, [one], attributes));
}

/** The elements with their names, which are "" where there are none. */
export function entries(value: Value): Entry[] {
  const names = namesOf(value);
  return elements(value).map((one, i) => [names?.[i] ?? "", one]);
}

/** The element of this exact name, or NULL. */
export function field(value: Value, name: string): Value {
  return elements(value)[namesOf(value)?.indexOf(name) ?? -1] ?? nil;
}

/** R's c(). */
export function concatenate(all: readonly Entry[]): Value {
  const parts = all.filter(([, value]) => value.type !== "null");
  if (parts.length === 0) return nil;
  const hasList = parts.some(([, value]) => value.type === "list");
  const type = widest(
    parts.map(([, value]) => (isSequence(hasList ? value : known(value)) ? (value as Sequence).type : "list")),
  );
  checkedLength(parts.reduce((total, [, value]) => total + lengthOf(value), 0));
  const names = parts.some(([name, value]) => name || namesOf(value))
    ? parts.flatMap(([name, value]) => innerNames(name, value))
    : undefined;
  if (parts.every(([, value]) => isFactor(value))) {
    const levels = [...new Set(parts.flatMap(([, value]) => levelsOf(value)))];
    return withNames(
      factor(
        parts.flatMap(([, value]) => optionalStrings(value)),
        levels,
      ),
      names,
    );
  }
  const values: unknown[] = [];
  for (const [, value] of parts) for (const one of coerce(value, type).values) values.push(one);
  return withNames(sequence(type, values), names);
}

function innerNames(outer: string, value: Value): string[] {
  const inner = namesOf(value);
  const length = lengthOf(value);
  return Array.from({ length }, (_, i) => {
    if (inner?.[i]) return outer ? `${outer}.${inner[i]}` : inner[i];
    return outer && length > 1 ? `${outer}${i + 1}` : outer;
  });
}

export function factor(labels: readonly (string | null)[], levels: readonly string[]): Vector {
  const codes = new Map<string | null, number>(levels.map((level, i) => [level, i + 1]));
  const attributes = new Map([
    ["levels", vector("character", levels)],
    ["class", vector("character", ["factor"])],
  ]);
  return vector(
    "integer",
    labels.map((label) => codes.get(label) ?? null),
    attributes,
  );
}

/** The elements at these positions, from 0; NA where there is none. Keeps names and a factor's levels. */
export function take(value: Value, positions: readonly number[]): Value {
  if (value.type === "unknown" || value.type === "null") return value;
  const from = asSequence(value);
  const absent = from.type === "list" ? nil : convert(null, from.type, from.type);
  const names = namesOf(from);
  const taken = sequence(
    from.type,
    positions.map((i) => from.values[i] ?? absent),
    isFactor(from) ? from.attributes : undefined,
  );
  return withNames(taken, names && positions.map((i) => names[i] ?? "<NA>"));
}

export function recycle(value: Value, length: number): Value {
  const own = lengthOf(value);
  return own === length
    ? value
    : take(
        value,
        range(checkedLength(length)).map((i) => i % own),
      );
}
