import type { Random } from "@firstpass/core";
import { along, type Box, clamp, latinHypercube, lowest } from "@firstpass/numerics/box";
import type { DescentEnd } from "../local/descent.ts";
import { boxStep, norm } from "../local/quadratic.ts";

/**
 * A start for a further search. Other minima mostly differ from the best one in the directions that the data pin down
 * least. So random points of the region are drawn toward the best minimum as far as its curvature calls for, at the
 * price of `slack` in cost; of these, the one farthest from all points tried so far is taken.
 */
export function nextStart(
  region: Box,
  best: (DescentEnd & { readonly slack: number }) | undefined,
  tried: readonly Float64Array[],
  random: Random,
): Float64Array {
  const candidates = latinHypercube(region, 8, random).map((point) => {
    if (!best?.curvature) return point;
    const { curvature, slack } = best;
    const from = clamp(region, best.point);
    const pull = along(from, -1, point).map((gap) => slack * gap);
    return along(from, 1, boxStep(curvature, pull, region, from, slack));
  });
  const closeness = candidates.map((point) => -Math.min(...tried.map((other) => norm(along(point, -1, other)))));
  return candidates[lowest(closeness)];
}
