import { describe, expect, test } from "vitest";
import { cdfAt, densityAt } from "../src/distribution.ts";
import { normalCdf } from "../src/normal.ts";
import { integrate } from "../src/quadrature.ts";
import { randomStream } from "../src/random.ts";
import { drawWald, waldLogCdf } from "../src/wald.ts";
import { WienerDistribution } from "../src/wiener.ts";
import { drawNormal } from "../src/ziggurat.ts";

function wiener({ a = 1.3, v = 1.5, w = 0.45, sv = 0, sz = 0, st0 = 0, t0 = 0.3 }, tolerance = 0) {
  const range = [t0, t0 + st0];
  const process = { drift: v, driftSd: sv, toUpper: a * (1 - w), toLower: a * w, reach: (a * sz) / 2 };
  return new WienerDistribution({ ...process, nonDecision: [range, range] }, tolerance);
}

const full = { sv: 1.2, sz: 0.4, st0: 0.15 };
const settings = [
  {},
  full,
  { v: 0 },
  { v: -2, w: 0.02 },
  { v: 0.5, w: 0.97, sz: 0.05 },
  { a: 4, v: -25, sz: 0.8, st0: 0.01 },
  { a: 0.3, sv: 15, st0: 0.5 },
];

function logDensities(distribution, response, times) {
  const out = new Float64Array(times.length);
  distribution.logDensity(response, Float64Array.from(times), out);
  return out;
}

/** Kolmogorov's distance between sorted draws, out of `total`, and a CDF's values at them, times sqrt(total). */
function distance(cdf, total) {
  return cdf.reduce((worst, p, i) => Math.max(worst, Math.abs(p - (i + 0.5) / total)), 0) * Math.sqrt(total);
}

test.each([-40, -3, 1e-9, 0.7, 12])("the response probabilities at drift %d follow the gambler's ruin", (v) => {
  const lower = Math.expm1(2 * v * 1.3 * 0.55) / Math.expm1(2 * v * 1.3);
  expect(cdfAt(wiener({ v }), 1, Infinity) / lower).toBeCloseTo(1, 10);
});

describe.each(settings)("at %o", (values) => {
  const distribution = wiener(values);

  test("the CDFs and the survivor total 1", () => {
    for (const time of [0, 0.301, 0.36, 0.7, 3, 50, Infinity])
      expect(cdfAt(distribution, 0, time) + cdfAt(distribution, 1, time) + distribution.survival(time)).toBeCloseTo(
        1,
        8,
      );
  });

  test("the CDF is the density's integral, and the quantile inverts it", () => {
    for (const response of [0, 1]) {
      const [from, to] = [0.01, 0.9].map((share) => distribution.quantile(response, Math.log(share)));
      const edges = [from, Math.min(Math.max(0.3 + (values.st0 ?? 0), from), to), to];
      const mass = integrate((time) => densityAt(distribution, response, time), edges, 1e-9);
      expect(mass / cdfAt(distribution, response, Infinity)).toBeCloseTo(0.89, 7);
    }
  });

  test("a density does not depend on the other times asked for, or on their order", () => {
    const times = Array.from({ length: 5001 }, (_, i) => 0.299 + 4 * (i / 5000) ** 3);
    const [together, reversed] = [times, times.toReversed()].map((some) => logDensities(distribution, 1, some));
    for (let i = 0; i < times.length; i += 97) {
      const [alone] = logDensities(distribution, 1, [times[i]]);
      for (const other of [together[i], reversed[5000 - i]])
        expect(other === alone || Math.abs(other - alone) < 1e-8 + 1e-13 * Math.abs(alone), `${times[i]}`).toBe(true);
    }
  });

  test("draws follow the CDF", () => {
    const [responses, times] = [new Int32Array(20_000), new Float64Array(20_000)];
    distribution.draw(randomStream(1, JSON.stringify(values)), responses, times);
    for (const response of [0, 1]) {
      const cdf = times.filter((_, i) => responses[i] === response).sort();
      distribution.cdf(response, cdf, cdf);
      expect(distance(cdf, times.length)).toBeLessThan(1.95);
    }
  });

  test.each([1e-3, 1e-5])("the error estimate holds at tolerance %d", (tolerance) => {
    const rough = wiener(values, tolerance);
    for (const time of [0.31, 0.35, 0.45, 0.8, 2, Infinity])
      expect(Math.abs(cdfAt(rough, 0, time) - cdfAt(distribution, 0, time))).toBeLessThan(rough.error);
  });
});

test("both far tails of the full model match plain quadrature", () => {
  const plain = (time, w) => logDensities(wiener({ sv: full.sv, w }), 1, [time])[0];
  for (const time of [0.3002, 0.305, 0.5, 90]) {
    const [got] = logDensities(wiener(full), 1, [time]);
    const overStarts = (t) =>
      integrate((w) => Math.exp(plain(t, w) - got), [0.25, 0.251, 0.27, 0.65], 1e-9, 1e-12) / 0.4;
    const from = Math.max(0.3, time - 0.15);
    expect(integrate(overStarts, [from, time - (time - from) / 50, time], 1e-8) / 0.15).toBeCloseTo(1, 7);
  }
});

test.each(["sv", "sz", "st0", "a"])("the likelihood is smooth in %s, also near 0", (name) => {
  const times = Array.from({ length: 200 }, (_, i) => 0.32 + 1.5 * (i / 200) ** 2);
  for (const tolerance of [1e-3, 1e-5]) {
    const cost = (x) =>
      logDensities(wiener({ ...full, [name]: x }, tolerance), 0, times).reduce((sum, one) => sum - one);
    const origins = name === "a" ? [1.3] : [0, 0.01];
    for (const origin of origins) {
      const costs = Array.from({ length: 100 }, (_, i) => cost(origin + (i - (origin > 0 ? 50 : 0)) * 1e-5));
      const thirds = costs.slice(3).map((last, i) => Math.abs(last - 3 * costs[i + 2] + 3 * costs[i + 1] - costs[i]));
      expect(Math.max(...thirds), `from ${origin} at ${tolerance}`).toBeLessThan(2e-7);
    }
  }
});

test("Wald draws follow their CDF, and a negative drift leaves some undecided", () => {
  for (const drift of [3, 0, -0.5]) {
    const random = randomStream(2, drift);
    const times = Float64Array.from({ length: 20_000 }, () => drawWald(random, drift, 0.8)).sort();
    const finite = times.filter(Number.isFinite);
    expect(finite.length / 20_000).toBeCloseTo(Math.min(1, Math.exp(1.6 * drift)), 1.7);
    expect(
      distance(
        finite.map((time) => Math.exp(waldLogCdf(time, drift, 0.8))),
        20_000,
      ),
    ).toBeLessThan(1.95);
  }
});

test("the ziggurat draws normals, tails included", () => {
  const random = randomStream(3);
  const draws = Float64Array.from({ length: 1e6 }, () => drawNormal(random)).sort();
  expect(distance(draws.map(normalCdf), 1e6)).toBeLessThan(1.95);
  const expected = 2e6 * normalCdf(-3.7);
  expect(Math.abs(draws.filter((x) => Math.abs(x) > 3.7).length - expected)).toBeLessThan(4 * Math.sqrt(expected));
});
