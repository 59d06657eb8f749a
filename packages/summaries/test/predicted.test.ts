import { describe, expect, test } from "vitest";
import { predictedAccuracy, predictedMoments, predictedPoints, predictedQuantiles } from "../src/predicted.ts";

/** A distribution from each response's probability, CDF and density. It refuses times that do not ascend. */
function distribution(...responses) {
  const over = (method) => (response, times, out) =>
    times.forEach((time, i) => {
      if (!(time >= (times[i - 1] ?? -Infinity))) throw new Error("times must ascend");
      const one = responses[response];
      out[i] = one.p * (time === Infinity ? Number(method === "cdf") : one[method](time));
    });
  return { responses: responses.length, error: 0, cdf: over("cdf"), density: over("density") };
}

const exponential = (shift, mean, p = 1) => ({
  p,
  cdf: (t) => (t > shift ? -Math.expm1((shift - t) / mean) : 0),
  density: (t) => (t > shift ? Math.exp((shift - t) / mean) / mean : 0),
});
const uniform = (from, to, p = 1) => ({
  p,
  cdf: (t) => Math.min(Math.max((t - from) / (to - from), 0), 1),
  density: (t) => (t > from && t < to ? 1 / (to - from) : 0),
});
const pareto = (alpha) => ({
  p: 0.5,
  cdf: (t) => (t > 0.3 ? 1 - (0.3 / t) ** alpha : 0),
  density: (t) => (t > 0.3 ? (alpha / t) * (0.3 / t) ** alpha : 0),
});
const mixture = (share, a, b) => ({
  p: 1,
  cdf: (t) => (1 - share) * a.cdf(t) + share * b.cdf(t),
  density: (t) => (1 - share) * a.density(t) + share * b.density(t),
});
const atom = (at) => ({ p: 1, cdf: (t) => Number(t >= at), density: () => 0 });

describe("moments", () => {
  test.each([
    ["a shifted exponential", exponential(0.31, 0.2, 0.01), 0.51, 0.2],
    ["a slow exponential", exponential(0, 400), 400, 400],
    ["a narrow uniform", uniform(0.41, 0.4106), 0.4103, 0.0006 / Math.sqrt(12)],
    ["negative times", uniform(-2, 1), -0.5, Math.sqrt(0.75)],
    ["two point masses", mixture(0.25, atom(0.3), atom(0.7)), 0.4, Math.sqrt(0.03)],
    [
      "a rare lapse after a gap",
      mixture(5e-5, atom(0.3), uniform(9.3, 11.3)),
      0.3005,
      Math.sqrt(5e-5 * (100 + 1 / 3) - 25e-8),
    ],
    ["a power tail", pareto(3), 0.45, Math.sqrt(0.27 - 0.2025)],
  ])("of %s", (_, law, mean, sd) => {
    const found = predictedMoments(distribution(law), 0);
    expect(found.p).toBe(law.p);
    expect(Math.abs(found.mean - mean)).toBeLessThan(2e-6);
    expect(Math.abs(found.sd - sd)).toBeLessThan(1e-5);
  });

  test("are infinite where the tail is too heavy", () => {
    for (const alpha of [0.5, 1]) expect(predictedMoments(distribution(pareto(alpha)), 0).mean).toBe(Infinity);
    for (const alpha of [1.5, 2]) {
      const { mean, sd } = predictedMoments(distribution(pareto(alpha)), 0);
      expect(mean).toBeCloseTo((0.3 * alpha) / (alpha - 1), 5);
      expect(sd).toBe(Infinity);
    }
  });

  test("are missing for a response that is never made", () => {
    const never = distribution(uniform(0, 1, 0));
    expect(predictedMoments(never, 0)).toEqual({ p: 0, mean: NaN, sd: NaN });
    expect(predictedQuantiles(never, 0, [0.5])).toEqual([NaN]);
    expect(predictedAccuracy(never, 0, 2)).toEqual([NaN, NaN]);
  });
});

test("quantiles invert smooth, heavy and stepped CDFs, in the order asked", () => {
  const probs = [0.9, 0.001, 0.5, 0.50001, 0.999];
  const near = (law, quantile) =>
    predictedQuantiles(distribution(law), 0, probs).forEach((time, i) =>
      expect(time / quantile(probs[i])).toBeCloseTo(1, 7),
    );
  near(exponential(0.31, 0.2, 0.3), (p) => 0.31 - 0.2 * Math.log1p(-p));
  near(pareto(0.5), (p) => 0.3 / (1 - p) ** 2);
  near(mixture(0.25, atom(0.3), atom(0.7)), (p) => (p < 0.75 ? 0.3 : 0.7));
});

test("tile means of an exponential follow from its lack of memory", () => {
  const above = (p) => (p < 1 ? (1 - p) * (0.3 - 0.2 * Math.log1p(-p) + 0.2) : 0);
  predictedPoints(distribution(exponential(0.3, 0.2)), 0, { tiles: 4 }).forEach((mean, i) =>
    expect(mean).toBeCloseTo(4 * (above(i / 4) - above((i + 1) / 4)), 7),
  );
});

test("accuracy is binned over all responses, without the undecided", () => {
  const three = distribution(uniform(0, 1, 0.2), uniform(0, 2, 0.4), uniform(1, 2, 0.2));
  predictedAccuracy(three, 0, 4).forEach((share, i) => expect(share).toBeCloseTo([0.5, 0.5, 0, 0][i], 9));
});

test("no quantile falls before the onset of a CDF that rises abruptly", () => {
  const probs = [0.02, 0.1, 0.5, 0.9, 0.98];
  for (const onset of [0.05, 0.2, 0.27, 0.45])
    for (const scale of [0.02, 0.1, 0.4, 2])
      for (let shape = 0.3; shape < 3; shape += 0.07) {
        const logLogistic = { p: 1, cdf: (t) => (t > onset ? 1 / (1 + ((t - onset) / scale) ** -shape) : 0) };
        const exact = probs.map((p) => onset + scale * (p / (1 - p)) ** (1 / shape));
        const errors = predictedQuantiles(distribution(logLogistic), 0, probs).map((time, i) => time / exact[i] - 1);
        expect(Math.max(...errors.map(Math.abs)), `${[onset, scale, shape]}`).toBeLessThan(1e-7);
      }
});
