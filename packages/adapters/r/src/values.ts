// R's values. All but environments are immutable, which gives R's copy semantics for free.
import type { Place } from "@firstpass/core";
import type { Node } from "@firstpass/spec";
import type { Args } from "./arguments.ts";
import type { Environment } from "./environment.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Code, FunctionCode } from "./syntax.ts";

export type Value = Null | Sequence | Closure | Builtin | Scope | Language | Foreign | Unknown;
export type Sequence = Vector | List | Symbolic;
export type VectorType = "logical" | "integer" | "double" | "character";
export type Attributes = ReadonlyMap<string, Value>;

/** null is NA. Logicals are 0 and 1. */
export type Atom = number | string | null;

interface Attributed {
  readonly attributes?: Attributes;
}

export interface Null extends Attributed {
  readonly type: "null";
}

export interface Vector extends Attributed {
  readonly type: VectorType;
  readonly values: readonly Atom[];
}

export interface List extends Attributed {
  readonly type: "list";
  readonly values: readonly Value[];
}

/** Numbers that are known only as expressions of parameters and of the grid variable. */
export interface Symbolic extends Attributed {
  readonly type: "symbolic";
  readonly values: readonly Term[];
}

export interface Term {
  readonly node: Node;
  /** The grid point that this element belongs to. */
  readonly at?: number;
  /** The element exists only where this holds, as in `t[t > onset]`. */
  readonly mask?: Node;
}

export interface Closure extends Attributed {
  readonly type: "closure";
  readonly code: FunctionCode;
  readonly scope: Environment;
}

export interface Builtin extends Attributed {
  readonly type: "builtin";
  readonly name: string;
  readonly definition: RFunction;
  /** Whether an adapter supplies it. */
  readonly modelling?: boolean;
  /** The package, if the script wrote `package::name`. */
  readonly namespace?: string;
}

export interface RFunction {
  /** The parameters as R writes them, such as `x, sd = 1, ...`. */
  readonly signature: string;
  /** TypeScript, or the body as R code. */
  readonly body: ((args: Args, r: Interpreter) => Value) | string;
}

export interface Scope extends Attributed {
  readonly type: "environment";
  readonly scope: Environment;
}

export interface Language extends Attributed {
  readonly type: "language";
  readonly code: Code;
  readonly scope: Environment;
}

/** An adapter's own object. Its class selects methods such as `coef.CLASS`, `$.CLASS` and `@.CLASS`. */
export interface Foreign<Payload = unknown> extends Attributed {
  readonly type: "foreign";
  readonly payload: Payload;
  /** It stands for a fit or simulation, so whatever R or an unknown function computes from it is a result. */
  readonly isResult: boolean;
}

/** A value that the reader could not compute. It spreads to whatever is computed from it. */
export interface Unknown extends Attributed {
  readonly type: "unknown";
  /**
   * `result`: it comes from running the model, so lines that need it are skipped. `data`: trials that are not at hand.
   * `unfollowed`: anything else, which is an error once a model needs it.
   */
  readonly cause: "result" | "data" | "unfollowed";
  /** It is the value of a call that only shows something, so nothing is amiss until it is needed. */
  readonly shows?: boolean;
  /** The trials are those that the script simulates. */
  readonly simulated?: boolean;
  /** One or more sentences. */
  readonly reason: string;
  readonly place: Place;
}

export type Entry = readonly [name: string, value: Value];
export type Functions = Readonly<Record<string, RFunction>>;

export const define = (signature: string, body: RFunction["body"]): RFunction => ({ signature, body });

export const nil: Null = { type: "null" };
export const vector = (type: VectorType, values: readonly Atom[], attributes?: Attributes): Vector => ({
  type,
  values,
  attributes,
});
export const doubles = (values: readonly (number | null)[], names?: readonly string[]): Vector =>
  withNames(vector("double", values), names);
export const integers = (values: readonly (number | null)[]): Vector => vector("integer", values);
export const characters = (values: readonly (string | null)[], names?: readonly string[]): Vector =>
  withNames(vector("character", values), names);
export const logicals = (values: readonly (boolean | null)[]): Vector =>
  vector(
    "logical",
    values.map((one) => (one === null ? null : Number(one))),
  );
export const list = (values: readonly Value[], names?: readonly string[]): List =>
  withNames<List>({ type: "list", values }, names);

export function namedList(entries: Iterable<Entry>): List {
  const all = [...entries];
  const names = all.map(([name]) => name);
  return list(
    all.map(([, value]) => value),
    names.some(Boolean) ? names : undefined,
  );
}

export function foreign<Payload>(classes: readonly string[], payload: Payload, isResult = false): Foreign<Payload> {
  return { type: "foreign", payload, isResult, attributes: new Map([["class", characters(classes)]]) };
}

export const isSequence = (value: Value): value is Sequence => "values" in value;
export const isVector = (value: Value): value is Vector =>
  isSequence(value) && value.type !== "list" && value.type !== "symbolic";
export const isFunction = (value: Value): value is Closure | Builtin =>
  value.type === "closure" || value.type === "builtin";
export const inherits = (value: Value, name: string): boolean => textAttribute(value, "class")?.includes(name) ?? false;
export const isFactor = (value: Value): boolean => value.type === "integer" && inherits(value, "factor");
export const isFrame = (value: Value): boolean => value.type === "list" && inherits(value, "data.frame");
export const isNumeric = (value: Value): boolean =>
  ["double", "integer", "symbolic"].includes(value.type) && !isFactor(value);
export const lengthOf = (value: Value): number =>
  isSequence(value) ? value.values.length : Number(value.type !== "null");
export const attribute = (value: Value, name: string): Value => value.attributes?.get(name) ?? nil;

function textAttribute(value: Value, name: string): readonly string[] | undefined {
  const found = value.attributes?.get(name);
  return found?.type === "character" ? (found.values as readonly string[]) : undefined;
}

export const namesOf = (value: Value): readonly string[] | undefined => textAttribute(value, "names");
export const levelsOf = (value: Value): readonly string[] => textAttribute(value, "levels") ?? [];
export const dimOf = (value: Value): readonly number[] | undefined =>
  (value.attributes?.get("dim") as Vector | undefined)?.values as number[] | undefined;

/** The names along one dimension of a matrix. */
export function dimnamesOf(value: Value, dimension: number): readonly string[] | undefined {
  const all = attribute(value, "dimnames");
  const found = all.type === "list" ? all.values[dimension] : undefined;
  return found?.type === "character" ? (found.values as readonly string[]) : undefined;
}

/** NULL removes an attribute. */
export function withAttributes<T extends Value>(value: T, changes: Readonly<Record<string, Value>>): T {
  if (value.type === "null" || value.type === "unknown") return value;
  const attributes = new Map(value.attributes);
  for (const [name, one] of Object.entries(changes)) {
    if (one.type === "null") attributes.delete(name);
    else attributes.set(name, one);
  }
  return { ...value, attributes: attributes.size > 0 ? attributes : undefined };
}

export function withNames<T extends Value>(value: T, names: readonly string[] | undefined): T {
  return names || value.attributes ? withAttributes(value, { names: names ? vector("character", names) : nil }) : value;
}

/** Values run down the columns. */
export function matrix<T extends Sequence>(
  value: T,
  dim: readonly number[],
  dimnames: readonly (readonly string[] | undefined)[] = [],
): T {
  const labels = dim.map((_, i) => (dimnames[i] ? characters(dimnames[i]) : nil));
  return withAttributes(value, {
    names: nil,
    dim: integers(dim),
    dimnames: dimnames.some(Boolean) ? list(labels) : nil,
  });
}

export function classOf(value: Value): readonly string[] {
  const stated = textAttribute(value, "class");
  if (stated) return stated;
  if (dimOf(value)) return dimOf(value)?.length === 2 ? ["matrix", "array"] : ["array"];
  if (isFunction(value)) return ["function"];
  return [
    value.type === "double" || value.type === "symbolic" ? "numeric" : value.type === "null" ? "NULL" : value.type,
  ];
}

export function range(length: number): number[] {
  const all = new Array<number>(length);
  for (let i = 0; i < length; i++) all[i] = i;
  return all;
}
