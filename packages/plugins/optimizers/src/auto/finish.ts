import { lowest, withValue } from "@firstpass/numerics/box";
import { descend, type DescentEnd } from "../local/descent.ts";
import { simplexSearch } from "../local/simplex.ts";
import type { Outcome, Spot, Surface } from "../local/surface.ts";

/** Of the simplex that finishes where slopes fail. */
const edge = 0.02;

/** Takes the end of an exploring search to a minimum at the solver's full resolution, and checks that it is one. */
export async function finish(
  whole: Surface,
  from: DescentEnd,
  negligible: (value: number) => number,
): Promise<Outcome> {
  const surface = whole.near(from.point);
  let end = await descend(surface, from.point, { negligible, curvature: from.curvature });
  for (let round = 0; end.status === "converged"; round++) {
    const lower = await probe(surface, end);
    if (!lower) return { ...end, converged: true };
    const before = end.value;
    end = await descend(surface, lower.point, { negligible });
    if (before - end.value <= 10 * negligible(before)) return { ...end, converged: true };
    if (round === 3) break;
  }
  const evaluations = 1000 * from.point.length;
  // A cost that nears 0 can creep down by a large share for ever, so gains are also held against its slopes around.
  const least = surface.objective.terms ? 0 : 2e-5 * (await usualRise(surface, end));
  const rules = { edge, evaluations, restart: true, negligible: (value: number) => Math.max(negligible(value), least) };
  return simplexSearch(surface, end.point, rules);
}

/** The median rise of the cost over one edge along a coordinate. */
async function usualRise(surface: Surface, { point, value }: Spot): Promise<number> {
  const points = [...point].flatMap((at, i) => [at + edge, at - edge].map((to) => withValue(point, i, to)));
  const rises = (await surface.values(points))
    .map((cost) => cost - value)
    .filter(Number.isFinite)
    .sort();
  return rises[(rises.length - 1) >> 1] ?? 0;
}

/**
 * Looks for a lower point where slopes cannot be trusted. A variability has no slope at 0 even if the cost falls further
 * in, so a parameter at a limit is moved inward. A cost that is no likelihood may have kinks, so then all are moved.
 */
async function probe(surface: Surface, { point, value }: Spot): Promise<Spot | undefined> {
  const points = [...point].flatMap((at, i) => {
    const nearLimit = Math.min(at - surface.lower[i], surface.upper[i] - at) < 0.01;
    const moves = [...(nearLimit ? [0.02, 0.1] : []), ...(surface.objective.terms ? [] : [0.002])];
    return moves
      .flatMap((move) => [at + move, at - move])
      .filter((to) => to > surface.lower[i] && to < surface.upper[i])
      .map((to) => withValue(point, i, to));
  });
  if (points.length === 0) return undefined;
  const values = await surface.values(points);
  const best = lowest(values);
  return values[best] < value - 1e-10 * Math.abs(value) ? { point: points[best], value: values[best] } : undefined;
}
