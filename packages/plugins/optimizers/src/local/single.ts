import type { Minimum, Objective, Search } from "@firstpass/core";
import { scales } from "@firstpass/numerics/box";
import { type Outcome, type Spot, Surface } from "./surface.ts";

export type LocalMethod = (surface: Surface, start: Float64Array, progress: (spot: Spot) => void) => Promise<Outcome>;

/**
 * One search from the best start, with the solver's resolution held. If that resolution proves wrong for the place
 * where the search ends, it goes on from there with a new one. `limit` names the option that bounds its work.
 */
export async function singleSearch(
  objective: Objective,
  search: Search,
  limit: string,
  method: LocalMethod,
  scale: Float64Array = scales(objective, search.starts[0]),
): Promise<Minimum> {
  const whole = new Surface(objective, scale);
  const progress = ({ point, value }: Spot): void => search.progress(whole.natural(point), value);
  const start = whole.scaled(search.starts[0]);
  let end = await method(whole.near(start), start, progress);
  if (end.converged && objective.near) {
    const surface = whole.near(end.point);
    const [value] = await surface.values([end.point]);
    if (Math.abs(value - end.value) > 1e-5 * Math.abs(value)) end = await method(surface, end.point, progress);
  }
  const message = end.value < Infinity ? `it reached its limit ${limit}` : "it found no valid point";
  return {
    point: whole.natural(end.point),
    value: end.value,
    converged: end.converged,
    ...(!end.converged && { message }),
  };
}
