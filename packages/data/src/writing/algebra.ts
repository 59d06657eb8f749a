// Collects like terms, so that a conversion there and back gives the expression that it started from.
import { call, namesIn, number, printExpression, simplify, toNumber, type Node } from "@firstpass/spec";

/** scale times each factor to its power. Factors are keyed by their text. */
interface Term {
  readonly scale: number;
  readonly factors: ReadonlyMap<string, readonly [base: Node, power: number]>;
}

/** Removes the rounding error of sums and products of decimals. */
export const rounded = (value: number): number => Number(value.toPrecision(14));

export const same = (a: Node, b: Node): boolean => printExpression(a) === printExpression(b);
export const allSame = (nodes: readonly Node[]): boolean => nodes.every((node) => same(node, nodes[0]));
export const isFixed = (node: Node): boolean => namesIn(node).size === 0;

/** NaN if a name has no value. */
export function valueOf(node: Node, values: ReadonlyMap<string, number> = new Map()): number {
  const result = simplify(node, (name) => number(values.get(name) ?? NaN));
  return "value" in result ? toNumber(result.value) : NaN;
}

const constant = (scale: number): Term => ({ scale, factors: new Map() });
const atom = (node: Node): Term => ({ scale: 1, factors: new Map([[printExpression(node), [node, 1]]]) });

/** left times right to the power 1 or -1. */
function product(left: Term, right: Term, sign: number): Term {
  const factors = new Map(left.factors);
  for (const [key, [base, power]] of right.factors) {
    const total = (factors.get(key)?.[1] ?? 0) + sign * power;
    if (total === 0) factors.delete(key);
    else factors.set(key, [base, total]);
  }
  return { scale: sign > 0 ? left.scale * right.scale : left.scale / right.scale, factors };
}

function collected(terms: readonly Term[]): Term[] {
  const like = new Map<string, Term>();
  for (const term of terms) {
    const key = String([...term.factors].map(([base, [, power]]) => `(${base})^${power}`).sort());
    const before = like.get(key)?.scale ?? 0;
    const cancels = Math.abs(before + term.scale) < 1e-13 * Math.abs(before);
    like.set(key, { ...term, scale: cancels ? 0 : before + term.scale });
  }
  return [...like.values()].filter(({ scale }) => scale !== 0);
}

function termsOf(node: Node): Term[] {
  if (node.kind === "name") return [atom(node)];
  if (node.kind !== "call") return collected([constant(toNumber(node.value))]);
  if (!["+", "-", "neg", "*", "/"].includes(node.name)) return [atom(node)];
  const [left, right] = node.args.map(termsOf);
  const negated = (terms: readonly Term[]): Term[] => terms.map((term) => product(term, constant(-1), 1));
  if (node.name === "neg") return negated(left);
  if (node.name === "+" || node.name === "-")
    return collected([...left, ...(node.name === "+" ? right : negated(right))]);
  const whole = (terms: readonly Term[]): Term => (terms.length > 1 ? atom(sumOf(terms)) : (terms[0] ?? constant(0)));
  const [sum, factor] = node.name === "*" && left.length === 1 ? [right, left] : [left, right];
  return collected(sum.map((term) => product(term, whole(factor), node.name === "*" ? 1 : -1)));
}

function productOf({ scale, factors }: Term): Node {
  const side = (sign: number): Node[] =>
    [...factors.values()].flatMap(([base, power]) => Array<Node>(Math.max(0, sign * power)).fill(base));
  const [above, below] = [side(1), side(-1)];
  const divisor = rounded(1 / Math.abs(scale));
  if (above.length > 0 && Number.isInteger(divisor) && divisor > 0) {
    if (scale < 0) above[0] = call("neg", above[0]);
    if (divisor > 1) below.push(number(divisor));
  } else above.unshift(number(rounded(scale)));
  const numerator = above.reduce((all, one) => call("*", all, one));
  return below.reduce((all, one) => call("/", all, one), numerator);
}

function sumOf(terms: readonly Term[]): Node {
  const [first = constant(0), ...rest] = terms;
  return rest.reduce(
    (sum, term) => call(term.scale < 0 ? "-" : "+", sum, productOf({ ...term, scale: Math.abs(term.scale) })),
    productOf(first),
  );
}

export function tidy(node: Node): Node {
  return sumOf(termsOf(simplify(node)));
}

/** The expression as slope * name + offset, if it is that for one name. */
export function affineOf(node: Node): { name: string; slope: number; offset: number } | undefined {
  const terms = termsOf(node);
  const [term, ...others] = terms.filter(({ factors }) => factors.size > 0);
  if (!term || others.length > 0 || term.factors.size > 1) return undefined;
  const [[base, power]] = term.factors.values();
  const offset = terms.find(({ factors }) => factors.size === 0)?.scale ?? 0;
  return base.kind === "name" && power === 1 ? { name: base.name, slope: term.scale, offset } : undefined;
}
