// Names, dimensions, classes and types.
import type { Args } from "../arguments.ts";
import {
  asSequence,
  asVector,
  coerce,
  concatenate,
  elements,
  entries,
  factor,
  optionalStrings,
  strings,
  take,
  unfactor,
} from "../coerce.ts";
import { asFactor, counting, rowCount, rowNames, withColumns } from "../frames.ts";
import { fail, unsupported } from "../signals.ts";
import { build, combine, isCondition } from "../symbolic.ts";
import {
  attribute,
  characters,
  classOf,
  define,
  dimnamesOf,
  dimOf,
  integers,
  isFactor,
  isFrame,
  isFunction,
  isNumeric,
  isVector,
  lengthOf,
  levelsOf,
  list,
  logicals,
  matrix,
  namedList,
  namesOf,
  nil,
  range,
  withAttributes,
  withNames,
  type Functions,
  type RFunction,
  type Value,
  type VectorType,
} from "../values.ts";
import { shapedLike } from "./operators.ts";

const tests: Record<string, (value: Value) => boolean> = {
  null: (value) => value.type === "null",
  numeric: isNumeric,
  double: (value) => value.type === "double" || value.type === "symbolic",
  integer: (value) => value.type === "integer" && !isFactor(value),
  character: (value) => value.type === "character",
  logical: (value) => value.type === "logical",
  list: (value) => value.type === "list",
  atomic: (value) => isVector(value) || value.type === "symbolic",
  vector: (value) => "values" in value && [...(value.attributes?.keys() ?? [])].every((name) => name === "names"),
  function: isFunction,
  factor: isFactor,
  "data.frame": isFrame,
  matrix: (value) => dimOf(value)?.length === 2,
};

/** The contents of an adapter's object are not at hand, so its shape is not either. */
const plain = (args: Args): Value => (args.get("x").type === "foreign" ? asSequence(args.get("x")) : args.get("x"));
const labels = (names: readonly string[] | undefined): Value => (names ? characters(names) : nil);
const dimensions = (value: Value): readonly number[] | undefined =>
  isFrame(value) ? [rowCount(value), lengthOf(value)] : dimOf(value);

function converter(type: VectorType): RFunction {
  return define("x, ...", (args) => {
    const value = args.get("x");
    const bare = (of: Value): Value => (of.type === "null" ? of : { ...of, attributes: undefined });
    const numbersOnly =
      value.type === "list" && value.values.some((one) => one.type === "symbolic")
        ? concatenate(entries(value))
        : value;
    if (numbersOnly.type === "symbolic" && type !== "character")
      return combine([numbersOnly], (node) => (type !== "integer" || isCondition(node) ? node : build("floor", node)));
    return bare(coerce(type === "character" || type === "logical" ? unfactor(value) : value, type));
  });
}

function setNames(target: Value, names: Value): Value {
  if (lengthOf(names) > lengthOf(asSequence(target))) fail("there are more names than elements");
  return withNames(target, names.type === "null" ? undefined : strings(take(unfactor(names), range(lengthOf(target)))));
}

function setDimnames(target: Value, dimension: number, names: Value): Value {
  const dim = dimensions(target) ?? fail("only a matrix or data frame has row and column names");
  if (names.type !== "null" && lengthOf(names) !== dim[dimension])
    fail(`${dim[dimension]} names are needed, not ${lengthOf(names)}`);
  const given = names.type === "null" ? undefined : strings(names);
  if (isFrame(target))
    return dimension === 1
      ? setNames(target, names)
      : withAttributes(target, { "row.names": given ? characters(given) : counting(dim[0]) });
  return matrix(
    asSequence(target),
    dim,
    dim.map((_, k) => (k === dimension ? given : dimnamesOf(target, k))),
  );
}

function setAttribute(target: Value, name: string, value: Value): Value {
  if (name === "names") return setNames(target, value);
  if (name === "row.names") return setDimnames(target, 0, value);
  if (value.type === "null") return withAttributes(target, { [name]: nil });
  if (name === "dimnames") return elements(value).reduce((result, names, k) => setDimnames(result, k, names), target);
  if (name === "class" && strings(value).includes("data.frame") && target.type === "list" && !isFrame(target))
    return withAttributes(
      withColumns(
        withAttributes(target, { "row.names": counting(lengthOf(target.values[0] ?? nil)) }),
        entries(target),
      ),
      { class: characters(strings(value)) },
    );
  if (name === "class" || name === "levels") return withAttributes(target, { [name]: characters(strings(value)) });
  if (name !== "dim") return withAttributes(target, { [name]: value });
  const dim = coerce(value, "integer").values as number[];
  if (dim.some((size) => !(size >= 0)) || dim.reduce((a, b) => a * b, 1) !== lengthOf(target))
    fail("the dimensions do not match the length");
  return matrix(asSequence(target), dim);
}

function makeFactor(args: Args): Value {
  const value = args.get("x");
  const texts = optionalStrings(value);
  const present = new Set(texts);
  const levels = args.has("levels")
    ? optionalStrings(args.get("levels")).filter((one) => one !== null)
    : levelsOf(asFactor(value)).filter((one) => present.has(one));
  if (new Set(levels).size < levels.length) fail("a factor level is repeated");
  const result = withNames(factor(texts, levels), namesOf(value));
  if (!args.has("labels")) return result;
  const given = args.strings("labels");
  if (given.length !== levels.length && given.length !== 1)
    fail(`${levels.length} labels are needed, not ${given.length}`);
  return relabel(result, given.length === levels.length ? given : levels.map((_, i) => `${given[0]}${i + 1}`));
}

/** Levels that get the same label merge. */
function relabel(value: Value, labels: readonly (string | null)[], order: readonly (string | null)[] = labels): Value {
  const texts = asVector(value).values.map((code) => labels[Number(code) - 1] ?? null);
  return withNames(
    factor(
      texts,
      [...new Set(order)].filter((one) => one !== null),
    ),
    namesOf(value),
  );
}

function setLevels(args: Args): Value {
  const [target, value] = [args.get("x"), args.get("value")];
  if (!isFactor(target)) return setAttribute(target, "levels", value);
  if (value.type !== "list")
    return lengthOf(value) < levelsOf(target).length
      ? fail("there are too few levels")
      : relabel(target, optionalStrings(value));
  return relabel(
    target,
    levelsOf(target).map((level) => entries(value).find(([, old]) => strings(old).includes(level))?.[0] ?? null),
    namesOf(value),
  );
}

function isMissing(value: Value): Value {
  if (isFrame(value))
    return matrix(
      asSequence(concatenate(elements(value).map((column) => ["", isMissing(column)]))),
      [rowCount(value), lengthOf(value)],
      [undefined, namesOf(value)],
    );
  const from = asSequence(value);
  const absent = (one: unknown): boolean => one === null || Number.isNaN(one);
  const found =
    from.type === "list"
      ? from.values.map((one) => isVector(one) && one.values.length === 1 && absent(one.values[0]))
      : from.values.map(absent);
  return shapedLike(logicals(found), [from]);
}

function identical(a: Value, b: Value): boolean {
  if (a.type === "symbolic" || b.type === "symbolic") unsupported("identical() cannot compare parameters. Use ==.");
  if (!("values" in a) || !("values" in b))
    return a === b || (asSequence(a).type === asSequence(b).type && a.type === b.type);
  const sameAttributes =
    (a.attributes?.size ?? 0) === (b.attributes?.size ?? 0) &&
    [...(a.attributes ?? [])].every(([name, one]) => identical(one, attribute(b, name)));
  return (
    a.type === b.type &&
    sameAttributes &&
    a.values.length === b.values.length &&
    a.values.every((one, i) =>
      a.type === "list"
        ? identical(one as Value, b.values[i] as Value)
        : one === b.values[i] || Object.is(one, b.values[i]),
    )
  );
}

const setter = (name: string): RFunction =>
  define("x, value", (args) => setAttribute(args.get("x"), name, args.get("value")));

export const attributes: Functions = {
  ...Object.fromEntries(
    Object.entries(tests).map(([name, test]) => [`is.${name}`, define("x", (args) => logicals([test(args.get("x"))]))]),
  ),
  ...Object.fromEntries(["names", "dim", "dimnames", "class"].map((name) => [`${name}<-`, setter(name)])),
  "as.numeric": converter("double"),
  "as.double": converter("double"),
  "as.integer": converter("integer"),
  "as.character": converter("character"),
  "as.logical": converter("logical"),
  "as.list": define("x", (args) =>
    isFunction(args.get("x")) ? list([args.get("x")]) : namedList(entries(args.get("x"))),
  ),
  "as.vector": define("x", (args) =>
    args.get("x").type === "list" ? args.get("x") : { ...unfactor(plain(args)), attributes: undefined },
  ),
  "as.factor": define("x", (args) => asFactor(args.get("x"))),
  factor: define("x = character(), levels, labels, ordered = FALSE", makeFactor),
  levels: define("x", (args) => attribute(plain(args), "levels")),
  "levels<-": define("x, value", setLevels),
  length: define("x", (args) => integers([lengthOf(plain(args))])),
  names: define("x", (args) => attribute(plain(args), "names")),
  dim: define("x", (args) => (dimensions(plain(args)) ? integers(dimensions(plain(args)) ?? []) : nil)),
  rownames: define("x", (args) => labels(isFrame(plain(args)) ? rowNames(plain(args)) : dimnamesOf(plain(args), 0))),
  colnames: define("x", (args) => labels(isFrame(plain(args)) ? namesOf(plain(args)) : dimnamesOf(plain(args), 1))),
  dimnames: define("x", "if (is.data.frame(x)) list(rownames(x), names(x)) else attr(x, 'dimnames')"),
  "rownames<-": define("x, value", (args) => setDimnames(plain(args), 0, args.get("value"))),
  "colnames<-": define("x, value", (args) => setDimnames(plain(args), 1, args.get("value"))),
  class: define("x", (args) => characters(classOf(args.get("x")))),
  typeof: define("x", (args) =>
    characters([{ null: "NULL", symbolic: "double" }[args.get("x").type as string] ?? args.get("x").type]),
  ),
  attr: define(
    "x, which, exact",
    (args) => args.get("x").attributes?.get(args.string("which")) ?? (plain(args) && nil),
  ),
  "attr<-": define("x, which, value", (args) => setAttribute(args.get("x"), args.string("which"), args.raw("value"))),
  attributes: define("x", (args) => (plain(args).attributes ? namedList(plain(args).attributes ?? []) : nil)),
  structure: define(".Data, ...", (args) =>
    args
      .rawDots()
      .reduce((value, [name, one]) => setAttribute(value, name === ".Names" ? "names" : name, one), args.get(".Data")),
  ),
  "is.na": define("x", (args) => isMissing(args.get("x"))),
  identical: define("x, y", (args) => logicals([identical(args.get("x"), args.get("y"))])),
};
