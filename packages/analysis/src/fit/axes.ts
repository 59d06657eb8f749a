import type { Objective } from "@firstpass/core";
import { scales, withValue } from "@firstpass/numerics/box";

/** How the cost changes along one coefficient, the others held at the estimate. */
export interface Axis {
  readonly limit?: "lower" | "upper";
  readonly hasEffect: boolean;
  readonly slope: number;
  readonly curvature: number;
  /** A step that suits second differences. */
  readonly step: number;
}

/** Second differences aim at this change in cost: far above rounding, and well inside a standard error. */
const wantedBend = 1e-3;

export async function measureAxes(objective: Objective, point: Float64Array): Promise<Axis[]> {
  const { lower, upper } = objective;
  const scale = scales(objective, point);
  const moves = Array.from(point, (at, i) => {
    const step = 2e-4 * scale[i];
    const inward = upper[i] - at < at - lower[i] ? -1 : 1;
    const bothSides = at - step > lower[i] && at + step < upper[i];
    return [inward * step, (bothSides ? -1 : 2) * inward * step];
  });
  const points = moves.flatMap((two, i) => two.map((move) => withValue(point, i, point[i] + move)));
  const [value, ...costs] = await objective.evaluate([point, ...points]);
  const differs = (cost: number): boolean => Math.abs(cost - value) > 1e-10 * Math.abs(value);
  // Where the cost is flat close by, a long move decides whether the coefficient has any effect.
  const flat = [...point.keys()].filter((i) => !costs.slice(2 * i, 2 * i + 2).some(differs));
  const distant = await objective.evaluate(flat.map((i) => withValue(point, i, point[i] + 500 * moves[i][0])));
  return moves.map(([a, b], i) => {
    const rises = costs.slice(2 * i, 2 * i + 2).map((cost) => cost - value);
    // The parabola through the estimate and the two near points.
    const curvature = (2 * (rises[0] / a - rises[1] / b)) / (a - b);
    const step = curvature > 0 ? Math.sqrt(wantedBend / curvature) : Infinity;
    const near = (end: number): boolean => Math.abs(point[i] - end) <= 1e-4 * scale[i];
    return {
      limit: near(lower[i]) ? "lower" : near(upper[i]) ? "upper" : undefined,
      hasEffect: !flat.includes(i) || differs(distant[flat.indexOf(i)]),
      slope: rises[0] / a - (curvature * a) / 2,
      curvature,
      step: Math.min(0.01 * scale[i], Math.max(1e-6 * scale[i], step)),
    };
  });
}
