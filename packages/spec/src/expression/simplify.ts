import { apply, toNumber, type Scalar } from "./scalar.ts";
import { call, number, text, type Node } from "./tree.ts";

type Literal = Extract<Node, { value: unknown }>;

const isLiteral = (node: Node): node is Literal => node.kind === "number" || node.kind === "text";
const is = (node: Node, value: number): boolean => node.kind === "number" && node.value === value;

export const literal = (value: Scalar): Node => (typeof value === "number" ? number(value) : text(value));

/** Replaces the names that `known` gives a node for, and works out whatever has become constant. */
export function simplify(node: Node, known: (name: string) => Node | undefined = () => undefined): Node {
  if (node.kind === "name") return known(node.name) ?? node;
  if (node.kind !== "call") return node;
  const args = node.args.map((arg) => simplify(arg, known));
  if (args.every(isLiteral))
    return literal(
      apply(
        node.name,
        args.map((arg) => arg.value),
      ),
    );
  return identity(node.name, args) ?? call(node.name, ...args);
}

function identity(name: string, [a, b, c]: readonly Node[]): Node | undefined {
  switch (name) {
    case "if":
      if (!isLiteral(a)) return undefined;
      return toNumber(a.value) === 0 ? c : toNumber(a.value) ? b : number(NaN);
    case "+":
      return is(a, 0) ? b : is(b, 0) ? a : undefined;
    case "-":
      return is(b, 0) ? a : is(a, 0) ? call("neg", b) : undefined;
    case "*":
      return is(a, 0) || is(b, 1) ? a : is(b, 0) || is(a, 1) ? b : undefined;
    case "/":
      return is(a, 0) || is(b, 1) ? a : undefined;
    case "^":
      return is(b, 1) ? a : undefined;
    case "neg":
      return a.kind === "call" && a.name === "neg" ? a.args[0] : undefined;
  }
  return undefined;
}
