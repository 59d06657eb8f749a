// Python's operators on scalars, formulas and columns.
import { call, number, type Node } from "@firstpass/spec";
import { checkLength, joined, keyOf, List, percentFormat, Dict, pairsOf } from "./collections.ts";
import { Path } from "./paths.ts";
import { elementwise, Series } from "./series.ts";
import {
  asNumber,
  asScalar,
  asText,
  isScalar,
  itemsOf,
  known,
  Symbolic,
  Thing,
  toNode,
  Unknown,
  type Scalar,
  type Value,
} from "./values.ts";

const arithmetic: Record<string, (a: number, b: number) => Scalar> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
  "//": (a, b) => Math.floor(a / b),
  "%": (a, b) => a - b * Math.floor(a / b),
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};

const unsupported = (operator: string): Unknown =>
  new Unknown(`The operator ${operator} is not supported for these values`);
const numeric = (value: Scalar): Scalar => (typeof value === "boolean" ? Number(value) : value);

export function onScalars(operator: string, a: Scalar, b: Scalar): Scalar {
  if (operator === "==" || operator === "!=") return (numeric(a) === numeric(b)) === (operator === "==");
  if (typeof a === "string" && operator === "+") return joined([a, asText(b)]);
  if (!Object.hasOwn(arithmetic, operator)) throw unsupported(operator);
  const result = arithmetic[operator](asNumber(a), asNumber(b));
  return typeof a === "boolean" && typeof b === "boolean" && "&|^".includes(operator) ? result === 1 : result;
}

export const isTruthValue = (node: Node): boolean =>
  node.kind === "call" && /^([<>]=?|[=!]=|[&|!]|isin)$/.test(node.name);

function onNodes(operator: string, a: Node, b: Node): Node {
  const floored = call("floor", call("/", a, b));
  if (operator === "//") return floored;
  if (operator === "%") return call("-", a, call("*", b, floored));
  const bitwise = operator === "&" || operator === "|";
  if (bitwise ? !isTruthValue(a) && !isTruthValue(b) : !/^([-+*/]|\*\*|[<>]=?|[=!]=)$/.test(operator))
    throw unsupported(operator);
  if ((a.kind === "text" || b.kind === "text") && !/^[=!]=$/.test(operator)) throw unsupported(operator);
  return call(operator === "**" ? "^" : operator, a, b);
}

export function binary(operator: string, left: Value, right: Value): Value {
  const [a, b] = [known(left), known(right)];
  if (operator === "in") return contains(b, a);
  if (operator === "not in") return unary("not", contains(b, a));
  if (operator === "is not") return unary("not", binary("is", a, b));
  if (operator === "is")
    return a === null || b === null || a instanceof Thing === b instanceof Thing ? a === b : binary("==", a, b);
  if (operator === "%" && typeof a === "string") return percentFormat(a, b);
  if (a instanceof Series || b instanceof Series) {
    // As in DataFrame.query, where == with a list asks for membership.
    if (b instanceof List && /^[=!]=$/.test(operator)) return binary(operator === "==" ? "in" : "not in", a, b);
    return elementwise([a, b], (x, y) => onScalars(operator, x, y));
  }
  if (a instanceof Symbolic || b instanceof Symbolic) return new Symbolic(onNodes(operator, toNode(a), toNode(b)));
  if (isScalar(a) && isScalar(b)) return onScalars(operator, a, b);
  if (operator === "==" || operator === "!=") return (keyOf(a) === keyOf(b)) === (operator === "==");
  if (a instanceof Path && operator === "/") return a.join(b);
  if (a instanceof Dict && operator === "|") return new Dict([...pairsOf(a), ...pairsOf(b)]);
  if (a instanceof List && operator === "+") return new List([...a.values, ...itemsOf(b)], a.type);
  if (a instanceof List && operator === "*") {
    const length = a.values.length * Math.max(0, asNumber(b));
    checkLength(length);
    return new List(
      Array.from({ length }, (_, i) => a.values[i % a.values.length]),
      a.type,
    );
  }
  throw unsupported(operator);
}

function contains(container: Value, item: Value): Value {
  if (typeof container === "string") return container.includes(asText(item));
  const members = itemsOf(container);
  if (item instanceof Symbolic)
    return members.length > 0 && new Symbolic(call("isin", item.node, ...members.slice(0, 2000).map(toNode)));
  if (item instanceof Series) return item.isIn(members);
  const key = keyOf(item);
  return members.some((member) => keyOf(member) === key);
}

export function unary(operator: string, value: Value): Value {
  const operand = known(value);
  if (operand instanceof Series) return elementwise([operand], (x) => asScalar(unary(operator, x)));
  if (operator === "+") return operand;
  if (operand instanceof Symbolic) {
    if (operator === "~" && !isTruthValue(operand.node)) throw unsupported(operator);
    return new Symbolic(call(operator === "-" ? "neg" : "!", operand.node));
  }
  if (operator === "not" || (operator === "~" && typeof operand === "boolean")) return !isTrue(operand);
  return operator === "-" ? -asNumber(operand) : ~asNumber(operand);
}

export function isTrue(value: Value): boolean {
  const plain = known(value);
  if (isScalar(plain)) return Boolean(plain) || Number.isNaN(plain);
  if (plain instanceof Symbolic || plain instanceof Series)
    throw new Unknown(`A ${plain.type} is neither true nor false here`);
  return plain instanceof List || plain instanceof Dict ? plain.length() !== 0 : true;
}

/** `yes` where `test` holds and `no` elsewhere. */
export function choose(test: Value, yes: Value, no: Value): Value {
  if (test instanceof Symbolic)
    return new Symbolic(call("if", test.node, toNode(yes), no === null ? number(NaN) : toNode(no)));
  if (test instanceof Series) return elementwise([test, yes, no], (holds, a, b) => (isTrue(holds) ? a : b));
  return isTrue(test) ? yes : no;
}
