// Gaussian quadrature for any distribution: Stieltjes's recurrence, then Golub and Welsch (1969).
import type { Rule } from "./quadrature.ts";

/** The Gaussian rule of the Jacobi matrix with this diagonal and `beside` it. Overwrites both. Weights total 1. */
export function ruleOfRecurrence(diagonal: Float64Array, beside: Float64Array): Rule {
  const n = diagonal.length;
  const first = new Float64Array(n);
  first[0] = 1;
  beside[n - 1] = 0;
  for (let low = 0; low < n; low++) {
    for (let sweep = 0; sweep < 60; sweep++) {
      let high = low;
      const negligible = (i: number) =>
        Math.abs(beside[i]) <= Number.EPSILON * (Math.abs(diagonal[i]) + Math.abs(diagonal[i + 1]));
      while (high < n - 1 && !negligible(high)) high++;
      if (high === low) break;
      rotate(diagonal, beside, first, low, high);
    }
  }
  const order = Array.from(diagonal.keys()).sort((i, j) => diagonal[i] - diagonal[j]);
  return {
    nodes: Float64Array.from(order, (i) => diagonal[i]),
    weights: Float64Array.from(order, (i) => first[i] ** 2),
  };
}

/** One implicit QL sweep with Wilkinson's shift, applied to the eigenvectors' first components too. */
function rotate(diagonal: Float64Array, beside: Float64Array, first: Float64Array, low: number, high: number): void {
  const gap = (diagonal[low + 1] - diagonal[low]) / (2 * beside[low]);
  let bulge = diagonal[high] - diagonal[low] + beside[low] / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + 1));
  let [sine, cosine, carried] = [1, 1, 0];
  for (let i = high - 1; i >= low; i--) {
    const [across, along] = [sine * beside[i], cosine * beside[i]];
    const length = Math.sqrt(across * across + bulge * bulge);
    beside[i + 1] = length;
    [sine, cosine] = length > 0 ? [across / length, bulge / length] : [0, 1];
    const below = diagonal[i + 1] - carried;
    const turned = (diagonal[i] - below) * sine + 2 * cosine * along;
    carried = sine * turned;
    diagonal[i + 1] = below + carried;
    bulge = cosine * turned - along;
    [first[i], first[i + 1]] = [cosine * first[i] - sine * first[i + 1], sine * first[i] + cosine * first[i + 1]];
  }
  diagonal[low] -= carried;
  beside[low] = bulge;
  beside[high] = 0;
}

/** The rule of at most `count` points that has the same first 2 count - 1 moments as a finer one of total weight 1. */
export function condense({ nodes, weights }: Rule, count: number): Rule {
  const [diagonal, beside] = [new Float64Array(count), new Float64Array(count)];
  let [before, current] = [new Float64Array(nodes.length), weights.map(Math.sqrt)];
  let size = 0;
  while (size < count) {
    let [centre, norm] = [0, 0];
    for (let i = 0; i < nodes.length; i++) centre += nodes[i] * current[i] ** 2;
    for (let i = 0; i < nodes.length; i++) {
      before[i] = (nodes[i] - centre) * current[i] - (size > 0 ? beside[size - 1] * before[i] : 0);
      norm += before[i] ** 2;
    }
    diagonal[size] = centre;
    beside[size++] = norm = Math.sqrt(norm);
    if (!(norm > 1e-12 * Math.abs(centre))) break;
    for (let i = 0; i < nodes.length; i++) before[i] /= norm;
    [before, current] = [current, before];
  }
  return ruleOfRecurrence(diagonal.subarray(0, size), beside.subarray(0, size));
}
