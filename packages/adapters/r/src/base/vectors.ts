// Making, ordering and searching vectors and matrices.
import { name as variable, number } from "@firstpass/spec";
import type { Args } from "../arguments.ts";
import {
  asSequence,
  asVector,
  concatenate,
  elements,
  entries,
  flags,
  recycle,
  take,
  unfactor,
  widest,
  coerce,
} from "../coerce.ts";
import { gridVariable } from "../elementary.ts";
import { counting, firstPositions, ordering, rowKeys, takeRows } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { Abandoned, checkedLength, fail, known, unsupported } from "../signals.ts";
import { build, isCondition, onGrid } from "../symbolic.ts";
import {
  define,
  dimnamesOf,
  dimOf,
  integers,
  isFrame,
  lengthOf,
  list,
  logicals,
  matrix,
  namedList,
  namesOf,
  nil,
  range,
  vector,
  withNames,
  type Atom,
  type Functions,
  type RFunction,
  type Value,
  type VectorType,
} from "../values.ts";

function makeSequence(args: Args, r: Interpreter): Value {
  const given = (name: string): number | undefined => (args.optional(name) ? args.number(name) : undefined);
  let length = args.has("along.with") ? lengthOf(args.get("along.with")) : given("length.out");
  if (args.has("from") && !args.has("to") && !args.has("by") && length === undefined)
    return lengthOf(args.get("from")) === 1 && args.get("from").type !== "character"
      ? r.call(":", [integers([1]), args.get("from")])
      : counting(lengthOf(args.get("from")));
  const to = given("to");
  let [from, by] = [given("from"), given("by")];
  if (length === undefined) {
    from ??= 1;
    by ??= (to ?? 1) < from ? -1 : 1;
    const steps = to === from ? 0 : ((to ?? 1) - from) / by;
    if (!(steps >= 0)) fail("the step of seq() has the wrong sign");
    length = Math.floor(steps + 1e-10) + 1;
  }
  length = checkedLength(Math.ceil(length));
  const step = by ?? (from !== undefined && to !== undefined ? (to - from) / Math.max(1, length - 1) : 1);
  const first = from ?? (to === undefined ? 1 : to - (length - 1) * step);
  const isWhole = Number.isInteger(first) && Number.isInteger(step);
  const grid = r.branches?.grid;
  if (grid?.length === length && !isWhole) {
    // A traced function that rebuilds its own grid gets the symbolic one.
    const slope = Number(((step * (length - 1)) / (grid[length - 1] - grid[0])).toPrecision(12));
    const scaled = slope === 1 ? variable(gridVariable) : build("*", number(slope), variable(gridVariable));
    return onGrid(grid, first === slope * grid[0] ? scaled : build("+", scaled, number(first - slope * grid[0])));
  }
  const values = range(length).map((i) => first + i * step);
  if (
    to !== undefined &&
    length > 1 &&
    (!args.has("by") || (values[length - 1] - to) * step > 0) &&
    Math.abs(values[length - 1] - to) < 1e-9 * Math.abs(step)
  )
    values[length - 1] = to;
  return vector(isWhole && !args.has("by") ? "integer" : "double", values);
}

function repeat(args: Args): Value {
  const value = args.get("x");
  const each = checkedLength(args.number("each"));
  let order = range(checkedLength(lengthOf(asSequence(value)) * each)).map((i) => Math.floor(i / each));
  const times = args.numbers("times");
  if (args.has("length.out") || times.length === 1) {
    const cycle = order;
    order = range(
      checkedLength(args.has("length.out") ? args.number("length.out") : cycle.length * Math.floor(times[0])),
    ).map((i) => cycle[i % cycle.length]);
  } else {
    if (times.length !== order.length) fail("rep() needs one count, or one for each element");
    checkedLength(times.reduce((a, b) => a + checkedLength(b), 0));
    order = order.flatMap((at, i) => new Array<number>(Math.floor(times[i])).fill(at));
  }
  return take(value, order);
}

export function unlist(value: Value, r: Interpreter): Value {
  r.spend(1);
  return value.type === "list"
    ? concatenate(entries(value).map(([name, one]) => [name, unlist(known(one), r)]))
    : value;
}

function match(value: Value, table: Value): (number | null)[] {
  const sides = [value, table].map((one) => asVector(unfactor(one)));
  const [wanted, offered] = sides.map((one) => coerce(one, widest(sides.map(({ type }) => type))).values as Atom[]);
  const first = new Map<Atom, number>();
  const needed = wanted.length < offered.length ? new Set(wanted) : undefined;
  offered.forEach((one, i) => (needed?.has(one) ?? true) && !first.has(one) && first.set(one, i + 1));
  return wanted.map((one) => first.get(one) ?? null);
}

function makeMatrix(args: Args, r: Interpreter): Value {
  const data = asSequence(unfactor(args.get("data")));
  const count = data.values.length;
  const rows = checkedLength(
    args.has("nrow") ? args.number("nrow") : Math.ceil(count / (args.has("ncol") ? args.number("ncol") : 1)),
  );
  const columns = checkedLength(args.has("ncol") ? args.number("ncol") : Math.ceil(count / rows) || 0);
  const byRow = args.flag("byrow");
  const cells = range(checkedLength(rows * columns)).map(
    (k) => (byRow ? (k % rows) * columns + Math.floor(k / rows) : k) % count,
  );
  return r.call("dimnames<-", [matrix(asSequence(take(data, cells)), [rows, columns]), args.get("dimnames")]);
}

export function transpose(value: Value): Value {
  const [rows, columns = 1] = dimOf(value) ?? [lengthOf(value)];
  const cells = range(rows * columns).map((k) => Math.floor(k / columns) + (k % columns) * rows);
  return matrix(
    asSequence(take(value, cells)),
    [columns, rows],
    [dimnamesOf(value, 1), dimnamesOf(value, 0) ?? namesOf(value)],
  );
}

const blank = (type: VectorType, atom: Atom): RFunction =>
  define("length = 0", (args) => recycle(vector(type, [atom]), checkedLength(args.number("length"))));
const keyColumns = (value: Value): readonly Value[] => (isFrame(value) ? elements(value) : [value]);

export const vectors: Functions = {
  c: define("...", (args) => concatenate(args.rawDots())),
  list: define("...", (args) => namedList(args.rawDots())),
  numeric: blank("double", 0),
  double: blank("double", 0),
  integer: blank("integer", 0),
  logical: blank("logical", 0),
  character: blank("character", ""),
  vector: define("mode = 'logical', length = 0", (args, r) =>
    args.string("mode") === "list"
      ? recycle(list([nil]), checkedLength(args.number("length")))
      : r.call(args.string("mode"), [args.get("length")]),
  ),
  seq: define("from, to, by, length.out, along.with", makeSequence),
  seq_len: define("length.out", (args) => counting(checkedLength(args.number("length.out")))),
  rep: define("x, times = 1, length.out, each = 1", repeat),
  unlist: define("x, recursive = TRUE, use.names = TRUE", (args, r) => {
    const value = args.get("x");
    const flat = args.flag("recursive") ? unlist(value, r) : concatenate(entries(value));
    return args.flag("use.names") ? flat : withNames(flat, undefined);
  }),
  which: define("x", (args) => {
    const value = args.get("x");
    if (value.type === "symbolic" && value.values.some(({ node }) => isCondition(node))) return value;
    const found = flags(value).flatMap((one, i) => (one ? [i] : []));
    return withNames(integers(found.map((i) => i + 1)), namesOf(value) && found.map((i) => namesOf(value)?.[i] ?? ""));
  }),
  order: define("..., na.last = TRUE, decreasing = FALSE, method", (args, r) => {
    if (!args.flag("na.last")) unsupported("order() is followed with na.last = TRUE only.");
    const keys = args.dots().map(([, key]) => key);
    const descending = flags(args.get("decreasing"));
    r.spend(lengthOf(keys[0] ?? nil) >> 1);
    return integers(
      ordering(
        keys,
        keys.map((_, k) => descending[k % descending.length] === 1),
      ).map((i) => i + 1),
    );
  }),
  unique: define("x", (args) => {
    const value = args.get("x");
    const kept = firstPositions(keyColumns(value));
    return isFrame(value) ? takeRows(value, kept) : withNames(take(value, kept), undefined);
  }),
  duplicated: define("x", (args) => {
    const seen = new Set<Atom>();
    return logicals(rowKeys(keyColumns(args.get("x"))).map((key) => seen.size === seen.add(key).size));
  }),
  match: define("x, table, nomatch = NA", (args) => {
    const [absent] = asVector(args.get("nomatch")).values;
    return vector(
      "integer",
      match(args.get("x"), args.get("table")).map((one) => one ?? absent),
    );
  }),
  "%in%": define("x, table", (args) => logicals(match(args.get("x"), args.get("table")).map((one) => one !== null))),
  matrix: define("data = NA, nrow, ncol, byrow = FALSE, dimnames = NULL", makeMatrix),
  t: define("x", (args, r) => transpose(isFrame(args.get("x")) ? r.call("as.matrix", [args.get("x")]) : args.get("x"))),
  findInterval: define("x, vec, left.open = FALSE", (args, r) => {
    const [edges, open] = [args.numbers("vec"), args.flag("left.open")];
    r.spend((lengthOf(args.get("x")) * edges.length) / 32);
    return integers(
      args
        .numbers("x")
        .map((one) =>
          Number.isNaN(one) ? null : edges.findLastIndex((edge) => (open ? edge < one : edge <= one)) + 1,
        ),
    );
  }),
  // For the functions that are written in R.
  ".unsupported": define("what", (args, r) => {
    throw new Abandoned(r.unknown("unfollowed", `${args.string("what")} is not followed. Write down its result.`));
  }),
};
