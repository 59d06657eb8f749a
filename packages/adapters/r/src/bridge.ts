// Distribution functions as functions of the evaluator.
import type { DistributionFunction, RValue } from "@firstpass/core";
import { asSequence, asVector, entries, unfactor } from "./coerce.ts";
import { dataFrame } from "./frames.ts";
import {
  define,
  dimOf,
  isVector,
  lengthOf,
  list,
  namedList,
  namesOf,
  nil,
  vector,
  withAttributes,
  attribute,
  type Atom,
  type Entry,
  type RFunction,
  type Value,
} from "./values.ts";

/** Plain data: a vector of length one is its element, a factor its labels, a named list an object. */
export function toPlain(value: Value): RValue {
  const from = value.type === "symbolic" ? asVector(value) : asSequence(unfactor(value));
  if (isVector(from)) {
    const values =
      from.type === "logical" ? from.values.map((one) => (one === null ? null : Boolean(one))) : from.values;
    return values.length === 1 ? values[0] : values;
  }
  const all = entries(from);
  return namesOf(from)
    ? Object.fromEntries(all.map(([name, one]) => [name, toPlain(one)]))
    : all.map(([, one]) => [toPlain(one)].flat());
}

export function fromPlain(plain: RValue): Value {
  if (plain === null || typeof plain !== "object") return fromPlain([plain]);
  if (!Array.isArray(plain)) {
    const columns = Object.entries(plain).map(([name, one]): Entry => [name, fromPlain(one)]);
    const isTable =
      columns.length > 1 && columns.every(([, one]) => isVector(one) && lengthOf(one) === lengthOf(columns[0][1]));
    return isTable ? dataFrame(columns) : namedList(columns);
  }
  if (plain.some((one) => one !== null && typeof one === "object")) return list(plain.map(fromPlain));
  const kind = typeof plain.find((one) => one !== null);
  if (kind === "boolean")
    return vector(
      "logical",
      plain.map((one) => (one === null ? null : Number(one))),
    );
  return vector(kind === "string" ? "character" : "double", plain as Atom[]);
}

const wrapped = new WeakMap<DistributionFunction, RFunction>();

export function wrapDistribution(distribution: DistributionFunction): RFunction {
  const names = distribution.arguments.filter((name) => name !== "...");
  const signature = distribution.arguments.map((name) => (name === "..." ? name : `\`${name}\``)).join(", ");
  const definition =
    wrapped.get(distribution) ??
    define(signature, (args, r) => {
      const given = [
        ...names.filter((name) => args.has(name)).map((name): Entry => [name, args.get(name)]),
        ...args.dots(),
      ].filter(([, value]) => value.type !== "null");
      const draws = /::r[^:]*$/.test(distribution.name);
      r.draws.lose();
      // Trials drawn here would differ from R's, so a model is never fitted to them unasked.
      if (draws && !r.output) return r.sources.simulated(distribution.name);
      const first = given[0]?.[1] ?? nil;
      r.spend(draws ? Math.abs(Number(toPlain(first))) >> 2 : lengthOf(first));
      const result = fromPlain(
        distribution.call(Object.fromEntries(given.map(([name, value]) => [name, toPlain(value)])), r.draws.stream()),
      );
      return dimOf(first) && isVector(result) && lengthOf(result) === lengthOf(first)
        ? withAttributes(result, { dim: attribute(first, "dim") })
        : result;
    });
  wrapped.set(distribution, definition);
  return definition;
}
