import type { Objective, Optimizer, Search } from "@firstpass/core";
import { finitePart, lowest, scales } from "@firstpass/numerics/box";
import { explore } from "./auto/explore.ts";
import { finish } from "./auto/finish.ts";
import { de } from "./de.ts";
import type { DescentEnd } from "./local/descent.ts";
import { type Outcome, type Spot, Surface } from "./local/surface.ts";
import { count, optionsSchema } from "./schema.ts";

type Settings = { searches?: number; maxSearches?: number };

/**
 * Several quasi-Newton searches at a rough resolution, more if they disagree, and the best finished at the full one. A
 * step takes n + 1 evaluations in one batch. Where the cost has kinks or noise, a simplex and a population take over. The default.
 */
export const auto: Optimizer = {
  name: "auto",
  description: "Several quasi-Newton searches from spread starts, and a simplex where the cost is not smooth",
  references: [
    "Berndt, E. K., Hall, B. H., Hall, R. E., & Hausman, J. A. (1974). Estimation and inference in nonlinear structural models. Annals of Economic and Social Measurement, 3, 653-665.",
  ],
  options: optionsSchema({
    searches: count("The fewest local searches. Default 6."),
    maxSearches: count("The most local searches, when they disagree. Default four times searches."),
  }),

  async minimize(objective, search) {
    const { searches = 6, maxSearches = 4 * searches } = search.options as Settings;
    const [first] = search.starts;
    const whole = new Surface(objective, scales(objective, first));
    const { lower, upper } = finitePart(objective, first);
    const region = { lower: whole.scaled(lower), upper: whole.scaled(upper) };
    // Log likelihoods are compared by differences, other costs by ratios.
    const unit = (value: number): number => (objective.terms ? 1 : 0.02 * (Math.abs(value) + offsetOf(objective)));
    const enough = objective.negligible ? unit(0) / 2 : -Infinity;

    const minima = await explore(whole, search, { region, searches, maxSearches, unit, enough });
    const evolves = minima[0]?.status === "stalled" && minima[0].value > enough;
    if (evolves) {
      minima.push(await evolve(whole, minima[0], search));
      minima.sort((a, b) => a.value - b.value);
    }
    const finished: Outcome[] = [];
    const negligible = (value: number): number => 1e-4 * unit(value);
    // The rough resolution may have misjudged the order of close minima.
    for (const minimum of minima.slice(0, 3))
      if (minimum.value <= minima[0].value + 0.3 * unit(minima[0].value))
        finished.push(await finish(whole, minimum, negligible));
    // A kink can pass for a minimum, and shows only when the finish falls far below it.
    const fallen = finished.find(({ value }) => value > enough && value < minima[0].value - 2 * unit(value));
    if (fallen && !evolves && !objective.terms)
      finished.push(await finish(whole, await evolve(whole, fallen, search), negligible));

    const best: Outcome | undefined = finished[lowest(finished.map(({ value }) => value))];
    if (!best || best.value === Infinity)
      return { point: first, value: Infinity, converged: false, message: "it found no valid point" };
    const { value, converged } = best;
    const point = whole.natural(best.point);
    search.progress(point, value);
    return {
      point,
      value,
      converged,
      ...(!converged && { message: "the cost was still falling at its limit of steps" }),
    };
  },
};

/** A share of the cost below which the searches without slopes stop. */
const settledShare = 1e-4;

/** What to add to a cost before comparing by ratios, so that its negligible gain is one that stops a search. */
function offsetOf({ negligible = 5e-12 }: Objective): number {
  return negligible / settledShare;
}

/** A cost with kinks has many shallow minima, which a population passes over more readily than single searches. */
async function evolve(whole: Surface, best: Spot, search: Search): Promise<DescentEnd> {
  const NP = 8 * Math.max(best.point.length, 2);
  const options = { NP, itermax: 300, strategy: 6, F: 0.6, CR: 0.9, c: 0.1, reltol: settledShare, steptol: 25 };
  const { objective } = whole.near(best.point, true);
  const starts = [whole.natural(best.point)];
  const offset = offsetOf(objective);
  const raised: Objective = {
    lower: objective.lower,
    upper: objective.upper,
    evaluate: async (points) => (await objective.evaluate(points)).map((value) => value + offset),
  };
  const { point, value } = await de.minimize(raised, { starts, options, random: search.random, progress() {} });
  return { point: whole.scaled(point), value: value - offset, status: "stalled" };
}
