// Finds where an expression jumps or has a kink, so that a solver can restart its steps there.
import { findRoot } from "@firstpass/numerics/roots";
import { linearSlope } from "./derivative.ts";
import { simplify } from "./simplify.ts";
import { call, namesIn, number, type Node } from "./tree.ts";
import { evaluateOver } from "./vector.ts";

/** Expressions whose zeros are the breaks of `node`. */
export function switchesOf(node: Node): Node[] {
  if (node.kind !== "call") return [];
  const [a, b, c] = node.args;
  const inner = node.args.flatMap(switchesOf);
  if (["<", "<=", ">", ">=", "min", "max"].includes(node.name))
    return inner.concat(node.args.flatMap((one, i) => node.args.slice(i + 1).map((other) => call("-", one, other))));
  if (/^[dp]unif$/.test(node.name)) return [...inner, call("-", a, b), call("-", a, c)];
  if (/^[dp]beta$/.test(node.name)) return [...inner, a, call("-", a, number(1))];
  if (/^(abs|sign|[dp](exp|gamma|lnorm|weibull))$/.test(node.name)) return [...inner, a];
  if (node.name === "floor" || node.name === "ceiling") return [...inner, call("sin", call("*", number(Math.PI), a))];
  if (node.name === "round")
    return [...inner, call("cos", call("*", call("*", number(Math.PI), call("^", number(10), b)), a))];
  return inner;
}

let scanned: Float64Array | undefined;

/** From 1e-4 to 1e4 in either sign, which covers seconds and milliseconds, in steps of 4%. */
function scanPoints(): Float64Array {
  const half = Array.from({ length: 480 }, (_, i) => 10 ** (i / 60 - 4));
  return Float64Array.from([...half.map((x) => -x).reverse(), 0, ...half]);
}

/** The ascending zeros of those switches that depend on `variable` alone. Times are positive. */
export function breaksOf(switches: readonly Node[], variable: string): number[] {
  const found = switches.flatMap((node) => {
    const names = namesIn(node);
    return names.size === 1 && names.has(variable) ? zerosOf(node, variable) : [];
  });
  return [...new Set(found)].filter((x) => Number.isFinite(x) && (variable !== "t" || x > 0)).sort((a, b) => a - b);
}

function zerosOf(node: Node, variable: string): number[] {
  const at = (x: number): number => (simplify(node, () => number(x)) as { value: number }).value;
  const slope = linearSlope(node, variable);
  if (slope?.kind === "number") return [-at(0) / slope.value];
  const points = (scanned ??= scanPoints());
  const values = new Float64Array(points.length);
  evaluateOver(node, points, values);
  const zeros = [];
  for (let i = 1; i < points.length; i++) {
    const crosses = values[i - 1] * values[i] < 0 || (values[i] === 0 && values[i - 1] * values[i + 1] < 0);
    if (crosses) zeros.push(findRoot(at, points[i - 1], points[i], 1e-15));
  }
  return zeros;
}
