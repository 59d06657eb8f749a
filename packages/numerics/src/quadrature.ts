export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

const legendreRules = new Map<number, Rule>();

/** The n-point Gauss-Legendre rule on [-1, 1], nodes ascending, by Newton's method on the Legendre polynomial. */
export function gaussLegendre(n: number): Rule {
  const known = legendreRules.get(n);
  if (known) return known;
  const rule = { nodes: new Float64Array(n), weights: new Float64Array(n) };
  for (let i = 0; i < n / 2; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    let slope = 0;
    for (let step = 0; step < 6; step++) {
      let [before, value] = [1, x];
      for (let k = 2; k <= n; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
      slope = (n * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    rule.nodes[i] = -x;
    rule.nodes[n - 1 - i] = x;
    rule.weights[i] = rule.weights[n - 1 - i] = 2 / ((1 - x * x) * slope * slope);
  }
  legendreRules.set(n, rule);
  return rule;
}

/** The n-point Gauss-Legendre value of the integral over [from, to]. */
export function gaussSum(f: (x: number) => number, from: number, to: number, n: number): number {
  const { nodes, weights } = gaussLegendre(n);
  const half = (to - from) / 2;
  let sum = 0;
  for (let i = 0; i < n; i++) sum += weights[i] * f(from + half * (1 + nodes[i]));
  return sum * half;
}

/**
 * Integrates from the first of `edges` to the last, halving the worst panel until the error is below
 * absolute + relative |integral|. Put an edge at every kink and near every narrow peak.
 */
export function integrate(f: (x: number) => number, edges: readonly number[], relative = 1e-10, absolute = 0): number {
  const panel = (from: number, to: number, whole = gaussSum(f, from, to, 10)) => {
    const middle = (from + to) / 2;
    const [left, right] = [gaussSum(f, from, middle, 10), gaussSum(f, middle, to, 10)];
    return { from, middle, to, left, right, error: Math.abs(left + right - whole) };
  };
  const panels = edges.slice(1).map((to, i) => panel(edges[i], to));
  for (;;) {
    let [sum, error, worst] = [0, 0, 0];
    panels.forEach((one, i) => {
      sum += one.left + one.right;
      error += one.error;
      if (one.error > panels[worst].error) worst = i;
    });
    if (!(error > absolute + relative * Math.abs(sum)) || panels.length >= edges.length + 400) return sum;
    const { from, middle, to, left, right } = panels[worst];
    panels.splice(worst, 1, panel(from, middle, left), panel(middle, to, right));
  }
}
