// Arithmetic, comparison and logic, element by element with recycling.
import { builtin, type Node } from "@firstpass/spec";
import type { Args } from "../arguments.ts";
import { asSequence, asVector, elements, entries, flags, optionalNumbers, optionalStrings, take } from "../coerce.ts";
import { collate, rowCount, withColumns } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { checkedLength, fail } from "../signals.ts";
import { build, combine } from "../symbolic.ts";
import {
  define,
  dimOf,
  doubles,
  isFactor,
  isFrame,
  lengthOf,
  logicals,
  matrix,
  namesOf,
  range,
  vector,
  type Atom,
  type Functions,
  type Sequence,
  type Value,
  type VectorType,
} from "../values.ts";

/** The result takes its attributes from the operands of its own length, the first one's winning. */
export function shapedLike(result: Sequence, operands: readonly Value[]): Sequence {
  const donors = operands.filter((one) => one.attributes && !isFactor(one) && lengthOf(one) === result.values.length);
  return donors.length === 0
    ? result
    : { ...result, attributes: new Map(donors.toReversed().flatMap((one) => [...(one.attributes ?? [])])) };
}

export const commonLength = (lengths: readonly number[]): number => (lengths.includes(0) ? 0 : Math.max(0, ...lengths));

function pairwise<T extends Atom>(
  type: VectorType,
  a: readonly (T | null)[],
  b: readonly (T | null)[],
  run: (a: T, b: T) => Atom,
): Sequence {
  const values = new Array<Atom>(commonLength([a.length, b.length]));
  for (let i = 0; i < values.length; i++) {
    const [left, right] = [a[i % a.length], b[i % b.length]];
    values[i] = left === null || right === null ? null : run(left as T, right as T);
  }
  return vector(type, values);
}

export function numeric(value: Value): readonly (number | null)[] {
  if (value.type === "character" || value.type === "list" || isFactor(value))
    fail("a number is needed here, not text, a list or a factor");
  return optionalNumbers(value);
}

type Operation = (a: Value, b: Value) => Sequence;

/** Lifts an operation to symbolic values and to the columns of data frames. */
function binary(
  operation: Operation,
  symbolically: (a: Node, b: Node) => Node,
): (a: Value, b: Value, r: Interpreter) => Value {
  const run = (a: Value, b: Value, r: Interpreter): Value => {
    const frame = [a, b].find(isFrame);
    if (frame) {
      const rows = range(rowCount(frame));
      const column = (of: Value, j: number): Value =>
        of.type === "list"
          ? (elements(of)[j % lengthOf(of)] ?? fail("an empty list cannot be an operand"))
          : take(
              of,
              rows.map((i) => (i + j * rows.length) % lengthOf(of)),
            );
      return withColumns(
        frame,
        entries(frame).map(([name], j) => [name, run(column(a, j), column(b, j), r)]),
      );
    }
    const isSymbolic = a.type === "symbolic" || b.type === "symbolic";
    if (isSymbolic) r.spend(Math.max(lengthOf(a), lengthOf(b)) >> 2);
    return shapedLike(isSymbolic ? combine([a, b], symbolically) : operation(a, b), [a, b]);
  };
  return run;
}

function arithmetic(
  name: string,
  run: (a: number, b: number) => number,
  symbolically = (a: Node, b: Node): Node => build(name, a, b),
) {
  const apply = binary((a, b) => {
    const whole = name !== "/" && name !== "^" && a.type !== "double" && b.type !== "double";
    return pairwise(
      whole ? "integer" : "double",
      numeric(a),
      numeric(b),
      whole ? (x, y) => (Math.abs(run(x, y)) < 2 ** 31 ? run(x, y) : null) : run,
    );
  }, symbolically);
  return define("e1, e2", (args, r) => {
    const first = args.get("e1");
    if (args.has("e2") || !"+-".includes(name)) return apply(first, args.get("e2"), r);
    if (name === "-" && first.type === "symbolic")
      return shapedLike(
        combine([first], (node) => build("neg", node)),
        [first],
      );
    return apply(vector("integer", [0]), first, r);
  });
}

function comparison(name: string) {
  const run = builtin(name);
  const apply = binary(
    (a, b) => {
      const [left, right] = [a, b].map((one) => (isFactor(one) ? one : asVector(one)));
      const isOrder = name !== "==" && name !== "!=";
      if (isOrder && (isFactor(a) || isFactor(b))) fail(`${name} is not meaningful for factors`);
      if ([left, right].some((one) => one.type === "character" || isFactor(one)))
        return pairwise<string>("logical", optionalStrings(left), optionalStrings(right), (x, y) =>
          run(isOrder ? collate(x, y) : Number(x !== y), 0),
        );
      return pairwise<number>("logical", numeric(left), numeric(right), (x, y) =>
        Number.isNaN(x) || Number.isNaN(y) ? null : run(x, y),
      );
    },
    (a, b) => build(name, a, b),
  );
  return define("e1, e2", (args, r) => apply(args.get("e1"), args.get("e2"), r));
}

function logic(name: "&" | "|"): Functions {
  const decisive = Number(name === "|");
  const apply = binary(
    (a, b) => {
      const [left, right] = [flags(a), flags(b)];
      const values = range(commonLength([left.length, right.length])).map((i) => {
        const [x, y] = [left[i % left.length], right[i % right.length]];
        return x === decisive || y === decisive ? decisive : x === null ? null : y;
      });
      return vector("logical", values);
    },
    (a, b) => (a.kind === "number" && Boolean(a.value) !== Boolean(decisive) ? b : build(name, a, b)),
  );
  const scalar = (args: Args, side: string): Value =>
    lengthOf(args.get(side)) === 1 ? args.get(side) : fail(`each side of ${name}${name} must be one value`);
  return {
    [name]: define("e1, e2", (args, r) => apply(args.get("e1"), args.get("e2"), r)),
    [name + name]: define("x, y", (args, r) => {
      const first = scalar(args, "x");
      if (first.type !== "symbolic" && flags(first)[0] === decisive) return vector("logical", [decisive]);
      return { ...apply(first, scalar(args, "y"), r), attributes: undefined };
    }),
  };
}

function multiply(args: Args, r: Interpreter): Value {
  const [a, b] = [args.numbers("x"), args.numbers("y")];
  const right = dimOf(args.get("y"));
  const [rows, inner] = dimOf(args.get("x")) ?? (right?.[0] === 1 ? [a.length, 1] : [1, a.length]);
  const columns = b.length / inner;
  if (!Number.isInteger(columns) || (right && right[0] !== inner)) fail("the matrices do not conform");
  r.spend((checkedLength(rows * columns) * inner) / 16);
  const cell = (k: number): number =>
    range(inner).reduce((sum, m) => sum + a[(k % rows) + m * rows] * b[m + Math.floor(k / rows) * inner], 0);
  return matrix(doubles(range(rows * columns).map(cell)), [rows, columns]);
}

const quotient = (a: Node, b: Node): Node => build("floor", build("/", a, b));

export const operators: Functions = {
  ...Object.fromEntries(["+", "-", "*", "/", "^"].map((name) => [name, arithmetic(name, builtin(name))])),
  ...Object.fromEntries(["==", "!=", "<", "<=", ">", ">="].map((name) => [name, comparison(name)])),
  ...logic("&"),
  ...logic("|"),
  "%%": arithmetic(
    "%%",
    (a, b) => (a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b),
    (a, b) => build("-", a, build("*", b, quotient(a, b))),
  ),
  "%/%": arithmetic("%/%", (a, b) => Math.floor(a / b), quotient),
  "%*%": define("x, y", multiply),
  "!": define("x", (args) => {
    const value = asSequence(args.get("x"));
    if (value.type === "symbolic") return combine([value], (node) => build("!", node));
    return shapedLike(logicals(flags(value).map((one) => (one === null ? null : !one))), [value]);
  }),
  ":": define("from, to", (args, r) => {
    const [from, to] = [args.numbers("from")[0], args.numbers("to")[0]];
    const length = checkedLength(Math.abs(to - from) + 1 + 1e-10);
    r.spend(length >> 4);
    return vector(
      Number.isInteger(from) ? "integer" : "double",
      range(length).map((i) => (to < from ? from - i : from + i)),
    );
  }),
  ifelse: define("test, yes, no", (args, r) => {
    const test = args.get("test");
    const chosen = test.type === "symbolic" ? undefined : flags(test);
    const [yes, no] = (["yes", "no"] as const).map((side) =>
      (chosen?.includes(side === "yes" ? 1 : 0) ?? true) ? asSequence(args.get(side)) : logicals([null]),
    );
    if (!chosen) return combine([test, yes, no], (condition, a, b) => build("if", condition, a, b));
    const both = r.call("c", [
      { ...yes, attributes: undefined },
      { ...no, attributes: undefined },
    ]);
    const picked = take(
      both,
      chosen.map((one, i) => (one === null ? -1 : one ? i % lengthOf(yes) : lengthOf(yes) + (i % lengthOf(no)))),
    );
    return dimOf(test) || namesOf(test) ? shapedLike(asSequence(picked), [test]) : picked;
  }),
};
