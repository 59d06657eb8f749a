// Evaluation on single values, which may be text: factor levels and the fields of a data file.
import { builtin } from "./builtins.ts";
import type { Node } from "./tree.ts";

/** NaN is a missing value. */
export type Scalar = number | string;

const numeral = /^\s*[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?)\s*$/i;
const logical = /^(true|false)$/i;

/** Text that spells a number, TRUE or FALSE counts as that number; other text is NaN. */
export function toNumber(value: Scalar): number {
  if (typeof value === "number") return value;
  if (numeral.test(value)) return Number(value.replace(/inf(inity)?/i, "Infinity"));
  return logical.test(value) ? Number(value.length === 4) : NaN;
}

/** Two texts are compared as text, so that "01" is not "1"; TRUE and FALSE match in any letter case, and 1 and 0. */
function equal(a: Scalar, b: Scalar): number {
  if (Number.isNaN(a) || Number.isNaN(b)) return NaN;
  const asText = typeof a === "string" && typeof b === "string" && !logical.test(a) && !logical.test(b);
  return Number(asText ? a === b : toNumber(a) === toNumber(b));
}

const onText = new Map<string, (...args: Scalar[]) => Scalar>([
  ["==", equal],
  ["!=", (a, b) => 1 - equal(a, b)],
  ["isin", (x, ...set) => Number(set.some((one) => equal(x, one) === 1))],
  ["missing", (x) => Number(Number.isNaN(x))],
  ["if", (condition, yes, no) => (toNumber(condition) === 0 ? no : toNumber(condition) ? yes : NaN)],
]);

export function apply(name: string, args: readonly Scalar[]): Scalar {
  const special = onText.get(name);
  return special ? special(...args) : builtin(name)(...args.map(toNumber));
}

/** Compiles to a function of an environment, which `resolve` knows how to read each name from. */
export function compileScalar<Env>(node: Node, resolve: (name: string) => (env: Env) => Scalar): (env: Env) => Scalar {
  if (node.kind === "name") return resolve(node.name);
  if (node.kind !== "call") return () => node.value;
  const args = node.args.map((arg) => compileScalar(arg, resolve));
  const [first, second] = args;
  if (!onText.has(node.name) && args.length <= 2) {
    const run = builtin(node.name);
    return second ? (env) => run(toNumber(first(env)), toNumber(second(env))) : (env) => run(toNumber(first(env)));
  }
  return (env) =>
    apply(
      node.name,
      args.map((arg) => arg(env)),
    );
}
