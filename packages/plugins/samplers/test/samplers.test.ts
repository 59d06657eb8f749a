import { randomStream } from "@firstpass/numerics/random";
import { describe, expect, test } from "vitest";
import { calibrate, largest, limit } from "../../../../tools/calibration/ranks.js";
import { adaptive } from "../src/adaptive/index.ts";
import { deMcmc } from "../src/de-mcmc.ts";
import { flat, hierarchical, population, prior, run } from "./toys.ts";

const near = (observed, expected, sd) => -0.5 * ((observed - expected) / sd) ** 2;

// Bounded on one side and on two, with a curved ridge.
const priors = [prior("tnorm", { mean: 0.5, sd: 1, lower: 0 }), prior("beta", { shape1: 2, shape2: 1.5 })];
const ridge = (observed) => flat(priors, ([x, y]) => near(observed, x * (0.5 + y), 0.3));

// A deeply cut population, a skewed one, and a plain prior.
const populationsFrom = (leastScale) => [
  population("tnorm", ["mean", "sd"], { lower: 0 }, [
    prior("norm", { mean: 0.3, sd: 0.6 }),
    prior("unif", { lower: leastScale, upper: 1.5 }),
  ]),
  population("gamma", ["shape", "scale"], {}, [
    prior("unif", { lower: 2, upper: 6 }),
    prior("lnorm", { meanlog: -1.5, sdlog: 0.4 }),
  ]),
  { priors: [], define: () => priors[1] },
];
// Only the adaptive sampler gets through the neck of a funnel, where the scale vanishes.
const populationsFor = (sampler) => populationsFrom(sampler === adaptive ? 0 : 0.3);
const subjectFits = (observed) =>
  observed.map(
    (value) =>
      ([x, y, z]) =>
        near(value, x + y * z, 0.6),
  );

function drawHierarchy(populations, random, subjects) {
  const values = populations.map((one) => one.priors.map((hyperprior) => hyperprior.draw(random)));
  const distributions = populations.map((one, j) => one.define(values[j]));
  const own = Array.from({ length: subjects }, () => distributions.map((one) => one.draw(random)));
  return { own, point: [...values.flat(), ...own.flat()] };
}

/** Bounded measures of place and of spread, whose averages settle even where a tail is heavy. */
const measures = [(x) => x / (1 + Math.abs(x)), (x) => 1 / (1 + 9 * (x - 0.7) ** 2)];

/** The mean of each measure of each unknown, and its standard error from the means of 20 batches. */
function averages(draws) {
  const size = draws.length / 20;
  return draws[0].point.flatMap((_, j) =>
    measures.map((measure) => {
      const batches = Array.from({ length: 20 }, (_, b) => {
        let [sum, total] = [0, 0];
        for (let i = b * size; i < (b + 1) * size; i++) {
          sum += draws[i].weight * measure(draws[i].point[j]);
          total += draws[i].weight;
        }
        return sum / total;
      });
      const mean = batches.reduce((a, b) => a + b) / 20;
      return { mean, se: Math.sqrt(batches.reduce((sum, one) => sum + (one - mean) ** 2, 0) / (19 * 20)) };
    }),
  );
}

/** By weighting draws from the prior, which shares nothing with the samplers. */
function exactMoments(draw) {
  const random = randomStream(1, "importance");
  return averages(Array.from({ length: 10000 }, () => draw(random)));
}

function expectMoments(draws, exact) {
  averages(draws.flat().map((point) => ({ point, weight: 1 }))).forEach(({ mean, se }, k) => {
    const error = Math.hypot(se, exact[k].se);
    expect(error, "the comparison is sharp").toBeLessThan(0.025);
    expect(Math.abs(mean - exact[k].mean) / error, `measure ${k}`).toBeLessThan(4);
  });
}

const observed = [0.4, 1.9, 0.9];
const toyFor = (sampler) => hierarchical(populationsFor(sampler), subjectFits(observed));

describe.each([
  ["adaptive", adaptive, {}, 1000],
  ["de-mcmc", deMcmc, {}, 4000],
  ["de-mcmc, blocked with random jumps", deMcmc, { blocking: true, gamma: "random", migration: 0.2 }, 3000],
])("%s", (_, sampler, options, iterations) => {
  test("finds the moments of a curved, bounded posterior", () => {
    const exact = exactMoments((random) => {
      const point = priors.map((one) => one.draw(random));
      return { point, weight: Math.exp(near(1, point[0] * (0.5 + point[1]), 0.3)) };
    });
    expectMoments(run(sampler, ridge(1), iterations, { options }), exact);
  });

  test("finds the moments of a hierarchy", () => {
    const populations = populationsFor(sampler);
    const fits = subjectFits(observed);
    const exact = exactMoments((random) => {
      const { own, point } = drawHierarchy(populations, random, observed.length);
      return { point, weight: Math.exp(fits.reduce((sum, fit, i) => sum + fit(own[i]), 0)) };
    });
    expectMoments(run(sampler, toyFor(sampler), iterations, { options }), exact);
  });

  test.each([
    ["one level", ridge(1)],
    ["a hierarchy", toyFor(sampler)],
  ])("resumes %s from JSON at any point to the very same draws", (_, posterior) => {
    expect(run(sampler, posterior, 5, { options, interrupt: true })).toEqual(run(sampler, posterior, 5, { options }));
  });
});

test("the adaptive sampler gives two separate modes their weights", () => {
  const twoModes = ([x]) => Math.log(0.3 * Math.exp(near(x, -2, 0.3)) + 0.7 * Math.exp(near(x, 2, 0.3)));
  const points = run(adaptive, flat([prior("unif", { lower: -4, upper: 4 })], twoModes, [-1]), 2000).flat();
  expect(points.filter(([x]) => x < 0).length / points.length).toBeCloseTo(0.3, 1);
});

test("de-mcmc refuses too few chains to span the parameters", () => {
  expect(() => run(deMcmc, toyFor(deMcmc), 1, { options: { chains: 4 } })).toThrow(/at least 5 chains/);
});

describe("simulation-based calibration", () => {
  const named = (truth, points) => ({
    truth: { ...truth },
    draws: { ...truth.map((_, j) => points.map((point) => point[j])) },
  });
  const single = (sampler, replicates) =>
    calibrate(replicates, (seed) => {
      const random = randomStream(seed, "truth");
      const truth = priors.map((one) => one.draw(random));
      const value = truth[0] * (0.5 + truth[1]) + 0.3 * random.normal();
      const points = run(sampler, ridge(value), 60, { seed }).flatMap((all, t) => (t % 15 === 14 ? all : []));
      // The fit to the data shows a wrong width where the coefficients alone would not.
      const withFit = (point) => [...point, point[0] * (0.5 + point[1])];
      return named(withFit(truth), points.map(withFit));
    });

  test.each([adaptive, deMcmc])("$name passes on one level", async (sampler) => {
    expect(largest(await single(sampler, 40))).toBeLessThan(limit);
  });

  test("a sampler that counts the density three times fails", async () => {
    const tripled = (posterior) => ({
      ...posterior,
      logDensity: (points) => posterior.logDensity(points).map((value) => 3 * value),
    });
    const biased = { start: (posterior, setup) => deMcmc.start(tripled(posterior), setup) };
    expect(largest(await single(biased, 40))).toBeGreaterThan(limit);
  });

  test.each([adaptive, deMcmc])("$name passes on a hierarchy", async (sampler) => {
    const scores = await calibrate(10, (seed) => {
      const random = randomStream(seed, "truth");
      const { own, point } = drawHierarchy(populationsFor(sampler), random, 3);
      const values = own.map(([x, y, z]) => x + y * z + 0.6 * random.normal());
      const draws = run(sampler, hierarchical(populationsFor(sampler), subjectFits(values)), 60, { seed });
      return named(
        point,
        draws.flatMap((all, t) => (t % 15 === 14 ? all : [])),
      );
    });
    expect(largest(scores)).toBeLessThan(limit);
  });
});
