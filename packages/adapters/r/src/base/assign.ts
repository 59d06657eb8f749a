// Assignment, and replacing parts: [<-, [[<-, $<- and nested replacement calls.
import { call, name as variable, number, type Node } from "@firstpass/spec";
import type { Args } from "../arguments.ts";
import {
  asSequence,
  coerce,
  elements,
  entries,
  factor,
  numbers,
  optionalStrings,
  recycle,
  sequence,
  take,
  unfactor,
  widest,
} from "../coerce.ts";
import { gridVariable } from "../elementary.ts";
import type { Environment } from "../environment.ts";
import { counting, dataFrame, rowCount, rowNames, withColumn, withColumns } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { checkedLength, fail, known, unsupported } from "../signals.ts";
import { build, combine, isCondition, onGrid, sameNode, symbolic, terms } from "../symbolic.ts";
import { calledName, nameOf, operandsOf, targetOf, type Code } from "../syntax.ts";
import {
  characters,
  define,
  dimOf,
  isFactor,
  isFrame,
  isSequence,
  lengthOf,
  levelsOf,
  list,
  logicals,
  namesOf,
  nil,
  range,
  withAttributes,
  withNames,
  type Entry,
  type Functions,
  type Symbolic,
  type Value,
} from "../values.ts";
import { invisible } from "./output.ts";
import { cellsOf, indicesOf, linearPositions, memberName, positions, type Index } from "./subset.ts";

/** `f(x, a) <- value` is `x <- "f<-"(x, a, value = value)`, from the outside in. */
export function assignTo(r: Interpreter, target: Code, value: Value, scope: Environment, holder: Environment): Value {
  const name = target.kind === "call" ? undefined : nameOf(target);
  if (name !== undefined) r.assign(name, value, holder);
  else if (target.kind !== "call" || target.args.length === 0) fail("this cannot be assigned to");
  else {
    const [inner, ...rest] = target.args;
    const setter = `${calledName(target)}<-`;
    const namespace = nameOf(operandsOf(target.callee)[0]);
    const callee =
      (namespace ? r.catalogue.find(setter, namespace) : r.findFunction(setter, scope)) ?? r.absent(setter);
    const current = r.evaluate(inner.code, inner.code.kind === "name" && holder !== scope ? holder : scope);
    assignTo(
      r,
      inner.code,
      r.apply(callee, [r.ready(current), ...r.delay(rest, scope), r.ready(value, "value")], scope, setter),
      scope,
      holder,
    );
  }
  return invisible(r, value);
}

/** Writes `value`, recycled, at these positions; the vector grows and widens as needed. */
export function replaceAt(target: Value, all: readonly number[], value: Value, added: readonly string[] = []): Value {
  const places = all.filter((i) => i >= 0);
  if (places.length < all.length && lengthOf(value) > 1) fail("NA is not allowed in an index that is assigned to");
  const old = asSequence(target);
  if (old.type === "list" && value.type === "null")
    return take(old, positions(logicals(old.values.map((_, i) => !places.includes(i))), old.values.length));
  if (lengthOf(value) === 0 && places.length > 0) fail("the replacement has length zero");
  const incoming = isFactor(old)
    ? factor(optionalStrings(value), levelsOf(old))
    : isSequence(known(value)) || value.type === "null"
      ? asSequence(value)
      : list([value]);
  const type = widest([old.type, incoming.type]);
  const length = checkedLength(places.reduce((most, i) => Math.max(most, i + 1), old.values.length));
  const grown = length > old.values.length;
  const widened = coerce(old, type);
  const values: unknown[] = (
    grown ? asSequence(take({ ...widened, attributes: undefined }, range(length))) : widened
  ).values.slice();
  const fresh = coerce(incoming, type).values;
  places.forEach((i, k) => (values[i] = fresh[k % fresh.length]));
  const result = sequence(type, values, old.attributes);
  if (!grown) return result;
  const names =
    namesOf(old) || added.length > 0
      ? range(length).map((i) => namesOf(old)?.[i] ?? added[i - old.values.length] ?? "")
      : undefined;
  return withNames(withAttributes(result, { dim: nil, dimnames: nil }), names);
}

function replaceInFrame(frame: Value, indices: readonly Index[], value: Value): Value {
  const [columnIndex] = indices.slice(-1);
  const columns = entries(frame);
  const count = rowCount(frame);
  if (indices.length === 1 && columnIndex && (isFrame(columnIndex) || dimOf(columnIndex))) {
    const chosen = (j: number): Value =>
      isFrame(columnIndex)
        ? elements(columnIndex)[j]
        : take(
            columnIndex,
            range(count).map((i) => i + j * count),
          );
    if (lengthOf(value) !== 1) unsupported("Replace the cells of a data frame column by column.");
    return withColumns(
      frame,
      columns.map(([name, column], j) => {
        const rows = positions(chosen(j), count).filter((i) => i >= 0);
        return [name, rows.length > 0 ? replaceAt(column, rows, value) : column];
      }),
    );
  }
  const added: string[] = [];
  const chosen = positions(columnIndex, columns.length, namesOf(frame), added);
  if (value.type === "null")
    return withColumns(
      frame,
      columns.filter((_, j) => !chosen.includes(j)),
    );
  const rowIndex = indices.length === 2 ? indices[0] : undefined;
  const rows = positions(rowIndex, count, rowIndex?.type === "character" ? rowNames(frame) : undefined, []);
  const total = checkedLength(rows.reduce((most, i) => Math.max(most, i + 1), count));
  const grown = columns.map(([name, column]): Entry => [name, total > count ? take(column, range(total)) : column]);
  chosen.forEach((j, k) => {
    if (j < 0 || j > grown.length) fail("new columns would leave holes");
    const part =
      value.type === "list"
        ? value.values[k % value.values.length]
        : lengthOf(value) > rows.length
          ? take(
              value,
              rows.map((_, i) => i + k * rows.length),
            )
          : value;
    const [name, column] = grown[j] ?? [added[j - columns.length] ?? `V${j + 1}`, recycle(logicals([null]), total)];
    const lost = [part, rowIndex && column].find((one) => one?.type === "unknown");
    grown[j] = [name, lost ?? (rowIndex ? replaceAt(column, rows, unfactor(part)) : part)];
  });
  return withColumns(total > count ? withAttributes(frame, { "row.names": counting(total) }) : frame, grown);
}

/** An index computed from a parameter, without its rounding to the grid. */
function unrounded(node: Node): Node {
  if (node.kind !== "call") return node;
  return ["round", "floor", "ceiling"].includes(node.name)
    ? unrounded(node.args[0])
    : call(node.name, ...node.args.map(unrounded));
}

/** `x[t > onset] <- value` is an if(); one computed index into zeros is a point mass, written `@spike(grid, position)`. */
function replaceSymbolically(r: Interpreter, target: Value, index: Symbolic, value: Value): Value {
  const [{ node }] = index.values;
  const grid = r.branches?.grid ?? [];
  if (isCondition(node) && lengthOf(index) === lengthOf(target)) {
    if (lengthOf(value) > 1 && !terms(value).every(({ mask }) => sameNode(mask, node)))
      unsupported("Both sides of this assignment must be picked by the same condition. Use ifelse().");
    const whole = symbolic(terms(value).map((term) => ({ node: term.node, at: term.at })));
    return combine([index, whole, target], (condition, yes, no) => build("if", condition, yes, no));
  }
  if (lengthOf(index) !== 1 || lengthOf(target) !== grid.length || numbers(target).some(Boolean))
    unsupported(
      "An index that depends on a parameter can only put one point mass into a vector of zeros. Use ifelse().",
    );
  const step = number((grid[grid.length - 1] - grid[0]) / (grid.length - 1));
  const position =
    node.kind === "call" && node.name === "@nearest"
      ? node.args[0]
      : call("+", call("*", call("-", unrounded(node), number(1)), step), number(grid[0]));
  return onGrid(grid, call("@spike", variable(gridVariable), position));
}

function replace(args: Args, r: Interpreter): Value {
  const target = args.get("x");
  const indices = indicesOf(args, r);
  const value = args.raw("value");
  r.spend((isFrame(target) ? rowCount(target) : lengthOf(target)) >> 10);
  if (isFrame(target)) return replaceInFrame(target, indices.length > 0 ? indices : [undefined], value);
  if (indices[0]?.type === "symbolic" && indices[0].values.length > 0)
    return replaceSymbolically(r, target, indices[0], known(value));
  const added: string[] = [];
  return replaceAt(
    target,
    indices.length > 1 ? cellsOf(target, indices).cells : linearPositions(target, indices[0], added),
    value,
    added,
  );
}

function replaceElement(r: Interpreter, target: Value, index: Value, value: Value): Value {
  if (lengthOf(index) !== 1) fail("[[ ]] needs exactly one index");
  if (target.type === "environment") {
    r.assign(optionalStrings(index)[0] ?? "", value, target.scope);
    return target;
  }
  const added: string[] = [];
  const places = positions(index, lengthOf(asSequence(target)), namesOf(target), added);
  if (isFrame(target)) {
    r.spend(lengthOf(value) === rowCount(target) ? 0 : rowCount(target) >> 3);
    const name = namesOf(target)?.[places[0]] ?? added[0] ?? `V${places[0] + 1}`;
    return lengthOf(target) === 0 && rowCount(target) === 0
      ? dataFrame([[name, value]])
      : withColumn(target, name, value);
  }
  r.spend((lengthOf(target) >> 10) + (lengthOf(value) >> 4));
  const isList = target.type === "list" || target.type === "null";
  if (!isList && lengthOf(known(value)) !== 1) fail("[[ ]] can replace only one element of a vector");
  return replaceAt(target, places, isList && value.type !== "null" ? list([value]) : value, added);
}

export const assigning: Functions = {
  "<-": define("x, value", (args, r) => assignTo(r, args.code("x"), args.raw("value"), args.scope, args.scope)),
  "<<-": define("x, value", (args, r) => {
    const holder = args.scope.parent?.holder(targetOf(args.code("x")) ?? "");
    return assignTo(r, args.code("x"), args.raw("value"), args.scope, holder && holder !== r.base ? holder : r.global);
  }),
  "[<-": define("x, ..., value", replace),
  "[[<-": define("x, ..., value", (args, r) => {
    const [index, second] = indicesOf(args, r);
    return second || !index || index.type === "symbolic"
      ? replace(args, r)
      : replaceElement(r, args.get("x"), index, args.raw("value"));
  }),
  "$<-": define("x, name, value", (args, r) => {
    const target = args.get("x");
    return replaceElement(
      r,
      isSequence(target) ? coerce(target, "list") : target,
      characters([memberName(args)]),
      args.raw("value"),
    );
  }),
  "@<-": define("x, name, value", (args) =>
    withAttributes(asSequence(args.get("x")), { [memberName(args)]: args.raw("value") }),
  ),
};
