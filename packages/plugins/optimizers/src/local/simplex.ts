import { along, clamp, withValue } from "@firstpass/numerics/box";
import { norm } from "./quadratic.ts";
import type { Outcome, Spot, Surface } from "./surface.ts";

export interface SimplexRules {
  /** The length of the first simplex's edges. */
  readonly edge: number;
  /** The spread of the vertices' costs at which to stop, at a given cost. */
  negligible(value: number): number;
  readonly evaluations: number;
  /** Start afresh from the best vertex until that gains nothing, since a simplex can flatten short of a minimum. */
  readonly restart: boolean;
  progress?(spot: Spot): void;
}

/**
 * The search of Nelder and Mead (1965), with the coefficients of Gao and Han (2012). A vertex outside the box costs
 * what its nearest point inside does, plus a share that grows with the distance: so estimates can lie exactly on a limit.
 */
export async function simplexSearch(surface: Surface, start: Float64Array, rules: SimplexRules): Promise<Outcome> {
  const size = Math.max(start.length, 2);
  const [expansion, contraction, shrinkage] = [1 + 2 / size, 0.75 - 0.5 / size, 1 - 1 / size];
  let best: Spot = { point: start, value: Infinity };
  let spent = 0;

  async function visit(points: Float64Array[]): Promise<Spot[]> {
    const values = await surface.values(points);
    spent += points.length;
    return points.map((point, k) => {
      const inside = clamp(surface, point);
      const value = values[k];
      if (value < best.value) {
        best = { point: inside, value };
        rules.progress?.(best);
      }
      const outside = norm(along(point, -1, inside));
      return { point, value: outside > 0 ? value + 0.01 * outside * (Math.abs(value) + 1e-6) : value };
    });
  }

  async function contract(from: Float64Array): Promise<boolean> {
    const corners = Array.from(from, (value, i) =>
      withValue(from, i, value + (value + rules.edge > surface.upper[i] ? -rules.edge : rules.edge)),
    );
    let vertices = await visit([from, ...corners]);
    while (spent < rules.evaluations && best.value < Infinity) {
      vertices.sort((a, b) => (a.value === b.value ? 0 : a.value - b.value));
      const [first, worst] = [vertices[0], vertices[from.length]];
      const width = Math.max(...vertices.map(({ point }) => norm(along(point, -1, first.point))));
      if (worst.value - first.value <= rules.negligible(first.value) || width < 1e-10) return true;

      const kept = vertices.slice(0, -1);
      const centre = from.map((_, i) => kept.reduce((sum, { point }) => sum + point[i], 0) / kept.length);
      const away = along(centre, -1, worst.point);
      const attempt = async (length: number): Promise<Spot> => (await visit([along(centre, length, away)]))[0];
      let next = await attempt(1);
      if (next.value < first.value) {
        const further = await attempt(expansion);
        if (further.value < next.value) next = further;
      } else if (next.value >= kept[kept.length - 1].value) {
        const toBeat = Math.min(next.value, worst.value);
        next = await attempt(next.value < worst.value ? contraction : -contraction);
        if (next.value >= toBeat) {
          const drawnIn = vertices
            .slice(1)
            .map(({ point }) => along(first.point, shrinkage, along(point, -1, first.point)));
          vertices = [first, ...(await visit(drawnIn))];
          continue;
        }
      }
      vertices = [...kept, next];
    }
    return false;
  }

  // Outside the box the cost is all but level, so a simplex that ends on a limit may have flattened there.
  const isOnLimit = ({ point }: Spot): boolean =>
    point.some((value, i) => value <= surface.lower[i] + 1e-6 || value >= surface.upper[i] - 1e-6);
  let converged = await contract(start);
  for (let gained = true; converged && gained && (rules.restart || isOnLimit(best));) {
    const before = best.value;
    const settled = await contract(best.point);
    gained = before - best.value > 10 * rules.negligible(best.value);
    converged = settled || (!gained && !rules.restart);
  }
  return { ...best, converged };
}
