import type { Search } from "@firstpass/core";
import { along, type Box } from "@firstpass/numerics/box";
import { descend, type DescentEnd, type Outlook } from "../local/descent.ts";
import { norm } from "../local/quadratic.ts";
import { simplexSearch } from "../local/simplex.ts";
import type { Surface } from "../local/surface.ts";
import { nextStart } from "./restarts.ts";

export interface Exploration {
  /** Where further starts may lie. */
  readonly region: Box;
  readonly searches: number;
  readonly maxSearches: number;
  /** A difference in cost that just matters, at a given cost. */
  unit(value: number): number;
  /** A cost so near the least possible that no other minimum could matter. */
  readonly enough: number;
}

/** Local searches at the solver's rough resolution. Returns the distinct minima, the lowest first. */
export async function explore(whole: Surface, search: Search, plan: Exploration): Promise<DescentEnd[]> {
  const { unit } = plan;
  const starts = search.starts.map((start) => whole.scaled(start));
  const minima: DescentEnd[] = [];
  const tried: Float64Array[] = [];
  const negligible = (value: number): number => 0.003 * unit(value);
  const drop = (outlook: Outlook): boolean => {
    tried.push(outlook.point);
    return minima.some((minimum) => headsFor(minimum, outlook)) || isHopeless(outlook, minima[0], unit);
  };

  let surface = whole.near(starts[0], true);
  let wanted = plan.searches;
  for (let done = 0; done < Math.min(wanted, plan.maxSearches); done++) {
    const best: DescentEnd | undefined = minima[0];
    // Every third start owes nothing to the best minimum: it is given, or else lies anywhere.
    const independent = !best || done % 3 === 0;
    const given = independent ? starts.shift() : undefined;
    const anchor = independent ? undefined : { ...best, slack: 100 * unit(best.value) };
    const start = given ?? nextStart(plan.region, anchor, tried, search.random);
    tried.push(start);

    let end = await descend(surface, start, { negligible, drop });
    if (end.status === "stalled") {
      const rules = { edge: 0.1, evaluations: 150 * start.length, restart: false, negligible };
      end = { ...(await simplexSearch(surface, end.point, rules)), status: "stalled" };
    }
    if (end.value === Infinity) wanted++;
    if (end.status === "dropped") continue;

    if (!best) {
      // The resolution that suited the first start may not suit the minima.
      surface = whole.near(end.point, true);
      end = { ...end, value: (await surface.values([end.point]))[0] };
    }
    const same = minima.findIndex((minimum) => isSame(minimum, end, unit));
    if (same < 0 && best && end.value < best.value + 5 * unit(best.value))
      wanted = Math.max(wanted, done + 1) + Math.ceil(plan.searches / 2);
    if (same < 0) minima.push(end);
    else if (end.value < minima[same].value) minima[same] = end;
    minima.sort((a, b) => a.value - b.value);
    if (minima[0] !== best) search.progress(whole.natural(end.point), end.value);
    if (end.value <= plan.enough) break;
  }
  return minima;
}

function distance(a: Float64Array, b: Float64Array): number {
  return norm(along(a, -1, b));
}

/** Ends of equal cost count as one wherever they lie, since a parameter may have no effect. */
function isSame(a: DescentEnd, b: DescentEnd, unit: Exploration["unit"]): boolean {
  const gap = Math.abs(a.value - b.value) / unit(a.value);
  return gap < 0.005 || (gap < 0.1 && distance(a.point, b.point) < 0.1);
}

/** The search is above a known minimum, and its model puts the bottom there. */
function headsFor(minimum: DescentEnd, { point, value, target }: Outlook): boolean {
  if (minimum.status !== "converged" || value < minimum.value) return false;
  return distance(target, minimum.point) < 0.1 && distance(point, minimum.point) < 0.25;
}

/** The search is levelling out far above the best minimum. */
function isHopeless(
  { value, gain, iteration }: Outlook,
  best: DescentEnd | undefined,
  unit: Exploration["unit"],
): boolean {
  return best !== undefined && iteration >= 4 && value - 20 * gain > best.value + 3 * unit(best.value);
}
