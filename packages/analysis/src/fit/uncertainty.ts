// Standard errors and intervals from the curvature of a negative log likelihood at its minimum.
import type { Objective } from "@firstpass/core";
import { hessian } from "@firstpass/numerics/hessian";
import { inverse, submatrix } from "@firstpass/numerics/matrix";
import type { Axis } from "./axes.ts";

export interface Uncertainty {
  readonly error: number | null;
  readonly interval: readonly [number, number] | null;
}

/** The 97.5% point of the standard normal. */
const z = 1.959963984540054;

/**
 * For each coefficient. Those with no effect are left out, and those that are `confounded` get nothing. Undefined if the
 * cost does not curve upward in every direction.
 */
export async function uncertainties(
  objective: Objective,
  point: Float64Array,
  axes: readonly Axis[],
  confounded: readonly number[],
): Promise<Uncertainty[] | undefined> {
  const steps = Float64Array.from(axes, ({ step }) => step);
  const curvature = await hessian((points) => objective.evaluate(points), objective, point, steps);
  // Holding one of the confounded coefficients fixes their scale, and costs the others nothing.
  const usable = [...axes.keys()].filter((i) => axes[i].hasEffect && i !== confounded[0]);
  const interior = usable.filter((i) => !axes[i].limit);
  // On a limit the cost need not curve upward. If it does not, the coefficients there count as fixed.
  for (const varied of [usable, interior, interior.filter((i) => !confounded.includes(i))]) {
    const covariance = inverse(submatrix(curvature, varied));
    if (!covariance) continue;
    return axes.map((axis, i) => {
      if (!axis.hasEffect || confounded.includes(i)) return { error: null, interval: null };
      const k = varied.indexOf(i);
      const error = k < 0 ? Infinity : Math.sqrt(covariance[k][k]);
      const reach = axis.limit ? reachFromLimit(Math.abs(axis.slope), 1 / error ** 2) : z * error;
      const interval = [
        Math.max(objective.lower[i], point[i] - reach),
        Math.min(objective.upper[i], point[i] + reach),
      ] as const;
      return { error: axis.limit ? null : error, interval };
    });
  }
  return undefined;
}

/** The distance d at which slope d + curvature d² / 2 reaches z² / 2, the likelihood-ratio criterion. */
function reachFromLimit(slope: number, curvature: number): number {
  return (z * z) / ((slope || 0) + Math.sqrt((slope || 0) ** 2 + curvature * z * z));
}
