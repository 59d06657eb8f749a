// Drift variability as a mixture of solves on one grid.
import type { Variability } from "@firstpass/core";
import { zeros } from "./passage-arrays.ts";
import type { Passage } from "./passage-table.ts";
import type { Rule } from "./quadrature.ts";
import { nodesOf, supportOf } from "./variability.ts";

const single: Rule = { nodes: Float64Array.of(0), weights: Float64Array.of(1) };

/**
 * Values of the trial's own drift, and their weights. Many Gauss-Hermite nodes would lie far out, where they weigh
 * nothing and cost the most, so a normal then takes the trapezoid rule.
 */
export function driftRule(variability: Variability | undefined, count: number): Rule {
  return variability ? variedRule(variability, count) : single;
}

function variedRule(variability: Variability, count: number): Rule {
  const [from, to] = supportOf(variability);
  if (variability.kind !== "normal" || count <= 16 || from > -Infinity || to < Infinity)
    return nodesOf(variability, count);
  const scores = Float64Array.from({ length: count }, (_, i) => 6.3 * ((2 * i) / (count - 1) - 1));
  const heights = scores.map((z) => Math.exp(-0.5 * z * z));
  const total = heights.reduce((sum, height) => sum + height);
  return {
    nodes: scores.map((z) => variability.mean + variability.sd * z),
    weights: heights.map((height) => height / total),
  };
}

/** The weighted sum of passages on the same knots. Its tail keeps their total mass and density at the last knot. */
export function mixtureOf(parts: readonly Passage[], weights: Float64Array): Passage {
  if (parts.length === 1) return parts[0];
  const logDensities = zeros(parts[0].logDensities.length);
  for (let i = 0; i < logDensities.length; i++) {
    let largest = -Infinity;
    for (const part of parts) largest = Math.max(largest, part.logDensities[i]);
    let sum = 0;
    for (let j = 0; j < parts.length; j++) sum += weights[j] * Math.exp(parts[j].logDensities[i] - largest);
    logDensities[i] = largest + Math.log(sum);
  }
  let [survival, flow, slowest] = [0, 0, Infinity];
  parts.forEach((part, j) => {
    survival += weights[j] * part.survival;
    flow += weights[j] * part.survival * part.tailRate;
    slowest = Math.min(slowest, part.tailRate);
  });
  return { ...parts[0], logDensities, survival, tailRate: flow > 1e-300 ? flow / survival : slowest };
}
