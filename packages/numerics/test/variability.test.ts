import type { Variability } from "@firstpass/core";
import { describe, expect, test } from "vitest";
import { varying } from "../src/curve.ts";
import { randomStream } from "../src/random.ts";
import { cdfOf, densityOf, drawerOf, faultOf, legendreMoments, meanOf, nodesOf, sdOf } from "../src/variability.ts";

const halfMean = Math.sqrt(2 / Math.PI);
// Each with its textbook mean and variance, and the CDF and density at one point.
const cases: [Variability, mean: number, variance: number, at: number, cdf: number, density: number][] = [
  [{ kind: "uniform", range: [1, 3] }, 2, 1 / 3, 1.5, 0.25, 0.5],
  [{ kind: "beta", shape: 2, range: [0, 1] }, 0.5, 0.05, 0.25, 0.15625, 1.125],
  [{ kind: "beta", shape: 0.5, range: [0, 1] }, 0.5, 0.125, 0.25, 1 / 3, 4 / Math.PI / Math.sqrt(3)],
  [{ kind: "normal", mean: 1, sd: 2 }, 1, 4, 3, 0.8413447460685429, 0.12098536225957168],
  [
    { kind: "normal", mean: 0, sd: 1, range: [0, Infinity] },
    halfMean,
    1 - 2 / Math.PI,
    1,
    0.6826894921370859,
    0.48394144903828673,
  ],
  [
    { kind: "normal", mean: 0, sd: 1, range: [0, Infinity], clamp: true },
    halfMean / 2,
    0.5 - 0.5 / Math.PI,
    1,
    0.8413447460685429,
    0.24197072451914337,
  ],
  [{ kind: "density", density: varying(Math.sqrt), range: [0, 1] }, 0.6, 3 / 7 - 0.36, 0.25, 0.125, 0.75],
];

describe.each(cases)("%j", (variability, mean, variance, at, cdf, density) => {
  test("has the textbook moments, CDF and density", () => {
    expect(faultOf(variability)).toBeUndefined();
    expect(meanOf(variability)).toBeCloseTo(mean, 10);
    expect(sdOf(variability) ** 2).toBeCloseTo(variance, 10);
    expect(cdfOf(variability)(at)).toBeCloseTo(cdf, 10);
    expect(densityOf(variability)(at)).toBeCloseTo(density, 10);
    const { nodes, weights } = nodesOf(variability, 9);
    expect(nodes.reduce((sum, x, i) => sum + weights[i] * (x - mean) ** 2, 0)).toBeCloseTo(variance, 10);
    const moments = new Float64Array(4);
    legendreMoments(variability, 2, moments);
    expect(moments[2]).toBeCloseTo((1.5 * (variance + mean ** 2)) / 4 - 0.5, 10);
  });

  test("draws follow the CDF", () => {
    const [draw, random] = [drawerOf(variability), randomStream(1)];
    const below = Array.from({ length: 2000 }, () => draw(random)).filter((x) => x <= at).length;
    expect(Math.abs(below / 2000 - cdf)).toBeLessThan(0.04);
  });
});

test("names what is no distribution", () => {
  expect(faultOf({ kind: "uniform", range: [1, 0] })).toMatch(/empty/);
  expect(faultOf({ kind: "normal", mean: 0, sd: -1 })).toMatch(/SD/);
  expect(faultOf({ kind: "density", density: varying((x) => x - 0.2), range: [0, 1] })).toMatch(/negative/);
});
