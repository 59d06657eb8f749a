import { isInvalid, type Options, type Prior, type PriorDistribution } from "@firstpass/core";
import { samplingError } from "@firstpass/numerics/empirical";
import { integrate } from "@firstpass/numerics/quadrature";
import { randomStream } from "@firstpass/numerics/random";
import { anyOptions } from "./options.ts";
import { CHANCE, demand, demandClose, narrowed, type Property, shown, type Skipped } from "./property.ts";
import type { Setting } from "./setting.ts";

const levels = [0.001, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999];
const DRAWS = 5000;

/** A little more than the spacing of doubles at x. Next to an end of the support, that may hold much mass. */
const hair = (x: number): number => 1e-13 * Math.abs(x) + 1e-300;

function staysInSupport(prior: PriorDistribution): undefined {
  for (const method of ["logDensity", "cdf", "quantile", "draw"] as const)
    demand(typeof prior[method] === "function", `define() must return { invalid } or a distribution with ${method}()`);
  demand(
    Array.isArray(prior.support) && prior.support[0] <= prior.support[1],
    () => `its support is ${shown(prior.support)}`,
  );
  const [from, to] = prior.support;
  for (const [x, p] of [
    [from - 0.5, 0],
    [to + 0.5, 1],
  ]) {
    demandClose(prior.cdf(x), p, 1e-12, () => `the CDF at ${x}, outside the support, is wrong`);
    if (Number.isFinite(x))
      demand(
        prior.logDensity(x) === -Infinity,
        () => `the log density at ${x}, outside the support, is ${prior.logDensity(x)}`,
      );
  }
  for (const p of levels)
    demand(
      prior.quantile(p) >= from && prior.quantile(p) <= to,
      () => `the ${p} quantile, ${prior.quantile(p)}, is outside the support`,
    );
}

function cdfRises(prior: PriorDistribution): undefined {
  const points = [...levels.map((p) => prior.quantile(p)), -10, -1, -0.1, 0, 0.1, 0.5, 1, 2, 10].sort((a, b) => a - b);
  points
    .map((x) => prior.cdf(x))
    .forEach((p, i, cdf) => {
      demand(p >= 0 && p <= 1, () => `the CDF at ${points[i]} is ${p}`);
      demand(
        i === 0 || p >= cdf[i - 1] - 1e-12,
        () => `the CDF falls from ${cdf[i - 1]} at ${points[i - 1]} to ${p} at ${points[i]}`,
      );
    });
}

function cdfIsIntegral(prior: PriorDistribution): Skipped | undefined {
  const [least, most] = prior.support;
  // Beside a pole at an end of the support, doubles are too coarse for a quadrature.
  const clear = (x: number): boolean => Math.min(x - least, most - x) > 1e-6 * Math.max(Math.abs(x), 1);
  const points = levels.map((p) => prior.quantile(p)).filter(clear);
  if (points.length < 2) return { skipped: "its mass is at a point" };
  points.slice(1).forEach((to, i) => {
    const area = integrate((x) => Math.exp(prior.logDensity(x)), [points[i], to], 1e-8);
    demandClose(
      area,
      prior.cdf(to) - prior.cdf(points[i]),
      1e-6,
      () => `from ${shown(points[i])} to ${shown(to)}, the integral of the density is not the rise of the CDF`,
    );
  });
  return undefined;
}

function quantilesInvert(prior: PriorDistribution): undefined {
  for (const p of levels) {
    const x = prior.quantile(p);
    demand(
      prior.cdf(x - hair(x)) <= p + 1e-6 && prior.cdf(x + hair(x)) >= p - 1e-6,
      () => `the ${p} quantile is ${x}, where the CDF is ${prior.cdf(x)}`,
    );
  }
}

function drawsFollow(prior: PriorDistribution, seed: number): undefined {
  const draw = (count: number): number[] => {
    const random = randomStream(seed, "prior");
    return Array.from({ length: count }, () => prior.draw(random));
  };
  const draws = draw(DRAWS);
  for (const x of draws)
    demand(x >= prior.support[0] && x <= prior.support[1], () => `it drew ${x}, outside the support`);
  demand(
    draw(20).every((x, i) => x === draws[i]),
    "draw() gives other values from the same random numbers",
  );
  const slack = samplingError(DRAWS, 1, CHANCE);
  for (const x of levels.map((p) => prior.quantile(p))) {
    const share = draws.filter((value) => value <= x).length / DRAWS;
    demand(
      share >= prior.cdf(x - hair(x)) - slack && share <= prior.cdf(x + hair(x)) + slack,
      () => `${share} of ${DRAWS} draws are at most ${shown(x)}, where the CDF is ${shown(prior.cdf(x))}`,
    );
  }
}

export function priorSuite(family: Prior, { seed }: Setting): Property<Options>[] {
  const sources = narrowed(anyOptions(family), (options) => !isInvalid(family.define(options)), seed);
  const property = (name: string, check: (prior: PriorDistribution) => Skipped | undefined): Property<Options> => ({
    name,
    sources,
    check: (options) => check(family.define(options) as PriorDistribution),
  });
  return [
    {
      ...property("all mass lies in the support", staysInSupport),
      unlessJudged: 'it calls all the options that were tried invalid; add "examples" to its schema',
    },
    property("the CDF rises within 0 and 1", cdfRises),
    property("the CDF is the integral of the density", cdfIsIntegral),
    property("quantiles invert the CDF", quantilesInvert),
    property("draws follow the CDF", (prior) => drawsFollow(prior, seed)),
    {
      ...property("its population names two of its options", () => {
        if (!family.population) return { skipped: "it has no population" };
        const known = Object.keys(family.options?.properties ?? {});
        const named = new Set(family.population.filter((name) => known.includes(name)));
        return void demand(
          named.size === 2,
          `its population is ${shown(family.population)}, and its options are ${shown(known)}`,
        );
      }),
      share: 0.01,
    },
  ];
}
