// Base R's functions for data frames.
import type { Args } from "../arguments.ts";
import {
  asSequence,
  asVector,
  concatenate,
  elements,
  entries,
  factor,
  field,
  flags,
  recycle,
  strings,
  take,
  unfactor,
} from "../coerce.ts";
import { deparse } from "../deparse.ts";
import { Environment, type Lazy } from "../environment.ts";
import {
  asFactor,
  asFrame,
  dataFrame,
  maskOf,
  ordering,
  positionsByKey,
  rowCount,
  rowKeys,
  stack,
  syntactic,
  takeRows,
  uniqueNames,
  withColumn,
  withColumns,
} from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { checkedLength, fail, known, unsupported } from "../signals.ts";
import { isCall, nameOf, operandsOf, type Code } from "../syntax.ts";
import {
  attribute,
  characters,
  define,
  dimnamesOf,
  dimOf,
  inherits,
  integers,
  isFrame,
  lengthOf,
  levelsOf,
  list,
  matrix,
  namedList,
  namesOf,
  range,
  withAttributes,
  type Entry,
  type Functions,
  type Value,
  type Vector,
} from "../values.ts";
import { subset } from "./subset.ts";
import { transpose } from "./vectors.ts";

/** The columns that one argument of data.frame() gives. */
function columnsOf(name: string, value: Value, code?: Code): Entry[] {
  const dim = dimOf(value);
  if (value.type === "null") return [];
  if (value.type !== "list" && dim?.length !== 2) return [[name || (code ? deparse(code) : "x"), value]];
  const inner: Entry[] =
    dim?.length === 2
      ? range(dim[1]).map((j) => [
          dimnamesOf(value, 1)?.[j] ?? (name ? "" : `X${j + 1}`),
          take(
            value,
            range(dim[0]).map((i) => i + j * dim[0]),
          ),
        ])
      : entries(value);
  return inner.map(([label, column], j) => [
    name && (inner.length > 1 || !label)
      ? inner.length > 1
        ? `${name}.${label || j + 1}`
        : name
      : label || `X${j + 1}`,
    column,
  ]);
}

const allColumns = (r: Interpreter, args: readonly Lazy[]): Entry[] =>
  args.flatMap((arg) =>
    arg.code.kind === "empty" ? [] : columnsOf(arg.name ?? "", arg.name ? r.force(arg) : known(r.force(arg)), arg.code),
  );

function makeFrame(args: Args, r: Interpreter): Value {
  const columns = allColumns(r, args.lazyDots);
  const names = args.flag("check.names")
    ? uniqueNames(columns.map(([name]) => syntactic(name)))
    : columns.map(([name]) => name);
  const factors = args.flag("stringsAsFactors");
  const frame = dataFrame(
    columns.map(([, column], j) => [names[j], factors && column.type === "character" ? asFactor(column) : column]),
  );
  return args.optional("row.names") ? r.call("rownames<-", [frame, args.get("row.names")]) : frame;
}

/** cbind() of vectors and matrices. */
function bindColumns(parts: readonly Entry[]): Value {
  const rows =
    parts.map(([, value]) => dimOf(value)?.[0]).find((one) => one !== undefined) ??
    Math.max(...parts.map(([, value]) => lengthOf(value)));
  if (parts.some(([, value]) => (dimOf(value)?.[0] ?? rows) !== rows)) fail("the matrices' sizes do not match");
  const labels = parts.flatMap(([name, value]) =>
    dimOf(value) ? (dimnamesOf(value, 1) ?? range(dimOf(value)?.[1] ?? 1).map(() => "")) : [name],
  );
  const cells = concatenate(
    parts.map(([, value]) => ["", { ...(dimOf(value) ? value : recycle(value, rows)), attributes: undefined }]),
  );
  const rowLabels = parts
    .map(([, value]) => dimnamesOf(value, 0) ?? namesOf(value))
    .find((one) => one?.length === rows);
  return matrix(asSequence(cells), [rows, labels.length], [rowLabels, labels.some(Boolean) ? labels : undefined]);
}

function bind(args: Args, r: Interpreter, byRow: boolean): Value {
  const parts = args.lazyDots
    .map((arg): Entry => [arg.name ?? (arg.code.kind === "name" ? arg.code.name : ""), known(r.force(arg))])
    .filter(([, value]) => isFrame(value) || lengthOf(value) > 0);
  const frame = parts.find(([, value]) => isFrame(value) && lengthOf(value) > 0)?.[1];
  if (parts.length === 0) return concatenate([]);
  if (!parts.some(([, value]) => isFrame(value)))
    return byRow
      ? transpose(bindColumns(parts.map(([name, value]) => [name, dimOf(value) ? transpose(value) : value])))
      : bindColumns(parts);
  if (!byRow) return dataFrame(allColumns(r, args.lazyDots));
  const asRow = (value: Value): Value =>
    dataFrame(
      entries(value).map(([name, cell], j) => [
        (value.type === "list" && name) || (frame && namesOf(frame)?.[j]) || name,
        cell,
      ]),
    );
  const stacked = stack(
    parts.map(([, value]) => (isFrame(value) ? value : asRow(value))),
    false,
  );
  r.spend((rowCount(stacked) * lengthOf(stacked)) >> 5);
  return stacked;
}

function subsetRows(args: Args, r: Interpreter): Value {
  const value = args.get("x");
  const kept = (condition: Value, count: number): number[] => {
    if (known(condition).type !== "logical") fail("the condition of subset() must be logical");
    const chosen = flags(condition);
    return range(count).filter((i) => chosen[i % chosen.length] === 1);
  };
  if (!isFrame(value))
    return dimOf(value)
      ? unsupported("subset() of a matrix is not followed. Use [ ].")
      : take(value, kept(args.get("subset"), lengthOf(value)));
  const rows = args.has("subset")
    ? takeRows(value, kept(r.evaluate(args.code("subset"), maskOf(value, args.scope)), rowCount(value)))
    : value;
  const numbering = new Environment(
    args.scope,
    entries(value).map(([name], j) => [name, integers([j + 1])]),
  );
  return subset(
    rows,
    [undefined, args.has("select") ? known(r.evaluate(args.code("select"), numbering)) : undefined],
    args.flag("drop"),
  );
}

/** The rows of two frames that belong together, with -1 where one has no partner. */
export function joinRows(
  left: readonly Value[],
  right: readonly Value[],
  counts: readonly [number, number],
  keepLeft: boolean,
  keepRight: boolean,
): [number, number][] {
  if (left.length === 0)
    return range(checkedLength(counts[0] * counts[1])).map((k) => [k % counts[0], Math.floor(k / counts[0])]);
  const keys = (columns: readonly Value[]) => rowKeys(columns.map((column) => characters(strings(column))));
  const partners = positionsByKey(keys(right));
  const leftKeys = keys(left);
  checkedLength(leftKeys.reduce((total: number, key) => total + (partners.get(key)?.length ?? 0), 0));
  const pairs = leftKeys.flatMap((key, i) =>
    (partners.get(key) ?? (keepLeft ? [-1] : [])).map((j): [number, number] => [i, j]),
  );
  const matched = new Set(pairs.map(([, j]) => j));
  return keepRight
    ? [
        ...pairs,
        ...range(counts[1])
          .filter((j) => !matched.has(j))
          .map((j): [number, number] => [-1, j]),
      ]
    : pairs;
}

export const columnOf = (frame: Value, name: string): Value =>
  namesOf(frame)?.includes(name)
    ? field(frame, name)
    : fail(`there is no column ${name}; there are ${namesOf(frame)?.join(", ")}`);

/** The key columns, then the others of each side. */
export function join(
  frames: readonly [Value, Value],
  by: readonly [readonly string[], readonly string[]],
  keep: readonly [boolean, boolean],
): Value {
  const [left, right] = frames.map((frame, side) => by[side].map((name) => columnOf(frame, name)));
  if (left.length !== right.length) fail("both sides need the same number of key columns");
  const pairs = joinRows(left, right, [rowCount(frames[0]), rowCount(frames[1])], ...keep);
  const keys = left.map((column, k): Entry => [
    by[0][k],
    take(
      keep[1] ? elements(stack([dataFrame([["key", column]]), dataFrame([["key", right[k]]])], false))[0] : column,
      pairs.map(([i, j]) => (i < 0 ? lengthOf(column) + j : i)),
    ),
  ]);
  const others = frames.map((frame, side) => entries(frame).filter(([name]) => !by[side].includes(name)));
  const rest = others.flatMap((columns, side) =>
    columns.map(([name, column]): Entry => [
      others[1 - side].some(([other]) => other === name) ? name + [".x", ".y"][side] : name,
      take(
        column,
        pairs.map((pair) => pair[side]),
      ),
    ]),
  );
  return dataFrame([...keys, ...rest], pairs.length);
}

/** What is made from a data.table is one too. */
const likeTable = (source: Value | undefined, made: Value): Value =>
  source && inherits(source, "data.table") ? withAttributes(made, { class: attribute(source, "class") }) : made;

function merge(args: Args, r: Interpreter): Value {
  const [x, y] = ["x", "y"].map((name) => asFrame(r.call("as.data.frame", [args.get(name)])));
  const by = args.strings("by.x");
  const joined = join([x, y], [by, args.strings("by.y")], [args.flag("all.x"), args.flag("all.y")]);
  return by.length > 0 && args.flag("sort")
    ? dataFrame(entries(takeRows(joined, ordering(elements(joined).slice(0, by.length)))))
    : joined;
}

/** The first factor varies fastest. */
function interaction(factors: readonly Value[], separator: string): Vector {
  if (factors.length === 0) fail("a factor is needed");
  return factors.map(asFactor).reduce((a, b) => {
    checkedLength(levelsOf(a).length * levelsOf(b).length);
    const levels = levelsOf(b).flatMap((second) => levelsOf(a).map((first) => first + separator + second));
    const codes = a.values.map((code, i) =>
      code === null || b.values[i] === null
        ? null
        : Number(code) + levelsOf(a).length * (Number(b.values[i % b.values.length]) - 1),
    );
    return { ...factor([], levels), values: codes };
  });
}

function split(args: Args, r: Interpreter): Value {
  const value = args.get("x");
  const given = args.get("f");
  const by =
    given.type === "language"
      ? list(formulaTerms(given.code, -1).map((code) => r.evaluate(code, maskOf(value, given.scope))))
      : given;
  const groups = interaction(by.type === "list" ? by.values : [by], args.string("sep"));
  const rows = positionsByKey(asVector(recycle(groups, isFrame(value) ? rowCount(value) : lengthOf(value))).values);
  const kept = levelsOf(groups)
    .map((level, k) => [level, rows.get(k + 1) ?? []] as const)
    .filter(([, some]) => some.length > 0 || !args.flag("drop"));
  return list(
    kept.map(([, some]) => (isFrame(value) ? takeRows(value, some) : take(value, some))),
    kept.map(([level]) => level),
  );
}

/** The terms on one side of `y ~ a + b`. */
function formulaTerms(formula: Code, side: number): Code[] {
  const flatten = (code: Code): Code[] =>
    isCall(code, "+", "*", "cbind") ? operandsOf(code).flatMap(flatten) : [code];
  return flatten(operandsOf(formula).at(side) ?? fail("a formula is needed"));
}

function formulaColumns(args: Args, r: Interpreter): Value {
  const formula = args.get("formula");
  if (formula.type !== "language") return fail("a formula is needed");
  const mask = maskOf(args.get("data"), formula.scope);
  return dataFrame(
    formulaTerms(formula.code, args.number("side")).map((code) => [
      nameOf(code) ?? deparse(code),
      r.evaluate(code, mask),
    ]),
  );
}

export const tables: Functions = {
  "data.frame": define("..., row.names = NULL, check.names = TRUE, stringsAsFactors = FALSE", makeFrame),
  "as.data.frame": define("x, stringsAsFactors = FALSE", (args, r) => {
    const value = args.get("x");
    if (isFrame(value)) return withAttributes(value, { class: characters(["data.frame"]), groups: concatenate([]) });
    if (value.attributes?.has("class") && value.type !== "list")
      unsupported("as.data.frame() of this object is not followed. Use aggregate() or dplyr's count().");
    const columns = columnsOf("", value, args.code("x")).map(([name, column]): Entry => [
      dimOf(value) && !dimnamesOf(value, 1) ? name.replace("X", "V") : name,
      column,
    ]);
    return r.call("data.frame", [
      ...columns,
      ["check.names", integers([0])],
      ["stringsAsFactors", args.get("stringsAsFactors")],
      ["row.names", dimnamesOf(value, 0) ? characters(dimnamesOf(value, 0) ?? []) : concatenate([])],
    ]);
  }),
  "as.matrix": define("x", (args) => {
    const value = args.get("x");
    return dimOf(value)
      ? value
      : bindColumns(
          isFrame(value) ? entries(value).map(([name, column]) => [name, unfactor(known(column))]) : [["", value]],
        );
  }),
  cbind: define("..., stringsAsFactors", (args, r) => bind(args, r, false)),
  rbind: define("..., stringsAsFactors, make.row.names", (args, r) =>
    likeTable(args.rawDots()[0]?.[1], bind(args, r, true)),
  ),
  subset: define("x, subset, select, drop = FALSE", subsetRows),
  transform: define("`_data`, ...", (args, r) => {
    const frame = asFrame(args.get("_data"));
    const mask = maskOf(frame, args.scope);
    return args.lazyDots.reduce(
      (result, { name, code }) => withColumn(result, name ?? deparse(code), r.evaluate(code, mask)),
      frame,
    );
  }),
  within: define("data, expr", (args, r) => {
    const data = args.get("data");
    const mask = maskOf(data, args.scope);
    r.evaluate(args.code("expr"), mask);
    r.visible = true;
    const all = [...(mask.variables as Map<string, Value>)].filter(([, value]) => value.type !== "null");
    const isOld = ([name]: Entry): boolean => namesOf(data)?.includes(name) ?? false;
    const ordered = [...all.filter(isOld), ...all.filter((entry) => !isOld(entry)).reverse()];
    return isFrame(data) ? withColumns(data, ordered) : namedList(ordered);
  }),
  merge: define(
    "x, y, by = intersect(names(x), names(y)), by.x = by, by.y = by, all = FALSE, all.x = all, all.y = all, sort = TRUE",
    (args, r) => likeTable(args.get("x"), merge(args, r)),
  ),
  split: define("x, f, drop = FALSE, sep = '.'", split),
  interaction: define("..., drop = FALSE, sep = '.', lex.order = FALSE", (args, r) => {
    if (args.flag("lex.order")) unsupported("lex.order is not followed. Set the levels with factor().");
    const crossed = interaction(
      args.dots().flatMap(([, value]) => (value.type === "list" ? value.values : [value])),
      args.string("sep"),
    );
    return args.flag("drop") ? r.call("factor", [crossed]) : crossed;
  }),
  ".formulaColumns": define("formula, data, side", formulaColumns),
};
