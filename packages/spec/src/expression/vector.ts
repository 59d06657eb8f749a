// Evaluation on many points at once: one tight loop for each operation.
import { builtin } from "./builtins.ts";
import { toNumber } from "./scalar.ts";
import type { Node } from "./tree.ts";

const buffers: Float64Array[] = [];

function buffer(depth: number, length: number): Float64Array {
  if (!buffers[depth] || buffers[depth].length < length) buffers[depth] = new Float64Array(length);
  return buffers[depth];
}

/** Evaluates an expression whose only name stands for `points`. */
export function evaluateOver(node: Node, points: Float64Array, out: Float64Array): void {
  // Operations write their first argument's values over `out`, which may be `points` itself.
  evaluate(node, points === out ? points.slice() : points, out, 0);
}

function evaluate(node: Node, points: Float64Array, out: Float64Array, depth: number): void {
  const n = points.length;
  if (node.kind === "name") return out.set(points);
  if (node.kind !== "call") return void out.fill(toNumber(node.value), 0, n);
  evaluate(node.args[0], points, out, depth);
  const rest = node.args.slice(1).map((arg, k) => {
    const values = buffer(depth + k, n);
    evaluate(arg, points, values, depth + k + 1);
    return values;
  });
  const [b, c] = rest;
  const run = builtin(node.name);
  if (node.name === "+") for (let i = 0; i < n; i++) out[i] += b[i];
  else if (node.name === "-") for (let i = 0; i < n; i++) out[i] -= b[i];
  else if (node.name === "*") for (let i = 0; i < n; i++) out[i] *= b[i];
  else if (node.name === "/") for (let i = 0; i < n; i++) out[i] /= b[i];
  else if (node.name === "neg") for (let i = 0; i < n; i++) out[i] = -out[i];
  else if (node.name === "exp") for (let i = 0; i < n; i++) out[i] = Math.exp(out[i]);
  else if (rest.length === 0) for (let i = 0; i < n; i++) out[i] = run(out[i]);
  else if (rest.length === 1) for (let i = 0; i < n; i++) out[i] = run(out[i], b[i]);
  else if (rest.length === 2) for (let i = 0; i < n; i++) out[i] = run(out[i], b[i], c[i]);
  else for (let i = 0; i < n; i++) out[i] = run(out[i], ...rest.map((values) => values[i]));
}
