import { simplify } from "./simplify.ts";
import { parseExpression } from "./syntax.ts";
import { call, number, substitute, uses, type Node } from "./tree.ts";

/** The partial derivative by each argument, in terms of the arguments a, b and c. */
const partials: Record<string, readonly string[]> = {
  "+": ["1", "1"],
  "-": ["1", "-1"],
  "*": ["b", "a"],
  "/": ["1 / b", "-a / b^2"],
  "^": ["b * a^(b - 1)", "a^b * log(a)"],
  neg: ["-1"],
  abs: ["sign(a)"],
  sqrt: ["0.5 / sqrt(a)"],
  exp: ["exp(a)"],
  expm1: ["exp(a)"],
  log: ["1 / a"],
  log1p: ["1 / (1 + a)"],
  sin: ["cos(a)"],
  cos: ["-sin(a)"],
  tanh: ["1 - tanh(a)^2"],
  plogis: ["plogis(a, b, c) * (1 - plogis(a, b, c)) / c"],
  dnorm: ["(b - a) / c^2 * dnorm(a, b, c)"],
  pnorm: ["dnorm(a, b, c)"],
  punif: ["dunif(a, b, c)"],
  pexp: ["dexp(a, b)"],
  pgamma: ["dgamma(a, b, c)"],
  pbeta: ["dbeta(a, b, c)"],
  plnorm: ["dlnorm(a, b, c)"],
  pweibull: ["dweibull(a, b, c)"],
};

/** Constant between their jumps. */
export const stepwise: ReadonlySet<string> = new Set(
  "== != < <= > >= & | ! isin missing sign floor ceiling round dunif".split(" "),
);

/** The derivative between breaks: by rule where there is one, else by a central difference. */
export function derivative(node: Node, variable: string): Node {
  return simplify(differentiate(node, variable));
}

function differentiate(node: Node, variable: string): Node {
  if (!uses(node, variable)) return number(0);
  if (node.kind !== "call") return number(1);
  const { args } = node;
  const slope = (arg: Node): Node => differentiate(arg, variable);
  if (stepwise.has(node.name)) return number(0);
  if (node.name === "if") return call("if", args[0], slope(args[1]), slope(args[2]));
  if (node.name === "min" || node.name === "max") {
    const rest = args.length > 2 ? call(node.name, ...args.slice(1)) : args[1];
    return call("if", call(node.name === "min" ? "<" : ">", args[0], rest), slope(args[0]), slope(rest));
  }
  const terms = args.flatMap((arg, i) =>
    uses(arg, variable) ? [call("*", partial(node.name, args, i), slope(arg))] : [],
  );
  return terms.reduce((sum, term) => call("+", sum, term));
}

function partial(called: string, args: readonly Node[], i: number): Node {
  const rule = partials[called]?.[i];
  if (rule) return substitute(parseExpression(rule), (letter) => args["abc".indexOf(letter)]);
  const at = (step: number): Node => call(called, ...args.with(i, call("+", args[i], number(step))));
  return call("/", call("-", at(1e-6), at(-1e-6)), number(2e-6));
}

/** The slope in `variable`, if the expression is linear in it. */
export function linearSlope(node: Node, variable: string): Node | undefined {
  return isLinear(node, variable) ? derivative(node, variable) : undefined;
}

function isLinear(node: Node, variable: string): boolean {
  if (node.kind !== "call" || !uses(node, variable)) return true;
  const dependent = node.args.map((arg) => uses(arg, variable));
  const allowed =
    ["+", "-", "neg"].includes(node.name) ||
    (node.name === "*" && !(dependent[0] && dependent[1])) ||
    (node.name === "/" && !dependent[1]) ||
    (node.name === "if" && !dependent[0]);
  return allowed && node.args.every((arg) => isLinear(arg, variable));
}
