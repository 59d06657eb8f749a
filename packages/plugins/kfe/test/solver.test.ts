import type { Diffusion, Distribution, Variability } from "@firstpass/core";
import { varying } from "@firstpass/numerics/curve";
import { cdfAt, survivalAt } from "@firstpass/numerics/distribution";
import { gaussSum, integrate } from "@firstpass/numerics/quadrature";
import { describe, expect, test } from "vitest";
import { kfe } from "../src/solver.ts";
import {
  both,
  conflict,
  constant,
  diffusionWith,
  largestGap,
  requestWith,
  solved,
  valuesAt,
  wienerLog,
} from "./support.ts";

const wiener = (t: number, response: number, drift = 1.5, start = 0) =>
  t > 0 ? Math.exp(wienerLog(t, response, drift, 0.8, start)) : 0;
const bell = (z: number) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

function expectLogs(
  one: Distribution,
  times: number[],
  truth: (t: number, response: number) => number,
  within: number,
) {
  for (const response of [0, 1]) {
    const expected = times.map((t) => truth(t, response));
    expect(largestGap(valuesAt(one, "logDensity", response, times), expected)).toBeLessThan(within);
  }
}

describe("against the Wiener series", () => {
  test.each([
    [1.5, 0],
    [0, 0.3],
    [-4, 0.7],
    [7, -0.78],
    [1, 0.7999],
  ])("drift %d from %d has relative accuracy from 1 ms to 30 s", (drift, start) => {
    const one = solved(kfe, diffusionWith({ drift, start: constant(start) }), { horizon: 30 });
    const times = [0.001, 0.004, 0.02, 0.1, 0.3, 1, 3, 10, 30];
    expectLogs(one, times, (t, response) => wienerLog(t, response, drift, 0.8, start), 2e-3);
  });

  test.each([1e-3, 1e-5, 1e-7, 1e-9])("the error is below its estimate, and that below %d", (tolerance) => {
    const one = solved(kfe, diffusionWith({ start: constant(0.2) }), { tolerance });
    const times = [0.03, 0.1, 0.2, 0.4, 0.8, 2, 6];
    const truth = times.map((end) => integrate((t) => wiener(t, 0, 1.5, 0.2), [0, end / 10, end], 1e-13));
    expect(largestGap(valuesAt(one, "cdf", 0, times), truth)).toBeLessThan(one.error);
    expect(one.error).toBeLessThanOrEqual(tolerance);
  });

  test("past the grid the tail is the slowest mode's", () => {
    expectLogs(solved(kfe, diffusionWith()), [50, 200], (t, response) => wienerLog(t, response, 1.5, 0.8), 1e-2);
  });

  const starts: [Variability, (x: number) => number][] = [
    [{ kind: "uniform", range: [-0.3, 0.5] }, () => 1],
    [{ kind: "uniform", range: [-0.8, 0.8] }, () => 1],
    [{ kind: "beta", shape: 3, range: [-0.8, 0.8] }, (x) => (0.64 - x * x) ** 2],
    [{ kind: "beta", shape: 2, range: [-0.2, 0.6] }, (x) => (x + 0.2) * (0.6 - x)],
    [{ kind: "normal", mean: 0.1, sd: 0.3, range: [-0.7, 0.7] }, (x) => bell((x - 0.1) / 0.3)],
    [{ kind: "density", density: varying(Math.exp), range: [-0.5, 0.5] }, Math.exp],
  ];
  test.each(starts)("start %j", (start, weight) => {
    const [from, to] = "range" in start && start.range ? start.range : [0, 0];
    const over = (f: (x: number) => number) => gaussSum((x) => weight(x) * f(x), from, to, 80);
    const truth = (t: number, response: number) => Math.log(over((x) => wiener(t, response, 1.5, x)) / over(() => 1));
    expectLogs(solved(kfe, diffusionWith({ start })), [0.003, 0.02, 0.1, 0.5, 2], truth, 2e-3);
  });

  const drifts: [Variability, from: number, to: number, (v: number) => number][] = [
    [{ kind: "normal", mean: 0, sd: 1.5 }, -12, 12, (v) => bell(v / 1.5)],
    [{ kind: "uniform", range: [-2, 1] }, -2, 1, () => 1],
    [{ kind: "beta", shape: 2, range: [-1, 1] }, -1, 1, (v) => 1 - v * v],
  ];
  test.each(drifts)("drift variability %j", (driftVariability, from, to, weight) => {
    const over = (f: (v: number) => number) => gaussSum((v) => weight(v) * f(v), from, to, 100);
    const truth = (t: number, response: number) => Math.log(over((v) => wiener(t, response, 1.5 + v)) / over(() => 1));
    expectLogs(solved(kfe, diffusionWith({ driftVariability })), [0.01, 0.1, 0.5, 2], truth, 2e-3);
  });

  const delays: [Variability, from: number, to: number, (u: number) => number][] = [
    [{ kind: "uniform", range: [0.2, 0.35] }, 0.2, 0.35, () => 1],
    [{ kind: "normal", mean: 0.3, sd: 0.02 }, 0, 0.6, (u) => bell((u - 0.3) / 0.02)],
    [{ kind: "normal", mean: 0.1, sd: 0.08, range: [0, 0.3] }, 0, 0.3, (u) => bell((u - 0.1) / 0.08)],
    [{ kind: "normal", mean: 0.2, sd: 1e-5 }, 0.1999, 0.2001, (u) => bell((u - 0.2) / 1e-5)],
    [{ kind: "beta", shape: 1.5, range: [0.1, 0.4] }, 0.1, 0.4, (u) => Math.sqrt((u - 0.1) * (0.4 - u))],
    [
      { kind: "density", density: varying((u) => u ** 3 * Math.exp(-15 * u)), range: [0, 3] },
      0,
      3,
      (u) => u ** 3 * Math.exp(-15 * u),
    ],
  ];
  test.each(delays)("non-decision time %j, at the upper bound alone", (delay, from, to, weight) => {
    const one = solved(kfe, diffusionWith({ nonDecision: [delay, constant(0.1)] }));
    const edges = (end: number) => Array.from({ length: 13 }, (_, i) => from + ((Math.min(end, to) - from) * i) / 12);
    const total = integrate(weight, edges(to));
    const truth = (t: number, response: number) =>
      Math.log(response ? wiener(t - 0.1, 1) : integrate((u) => weight(u) * wiener(t - u, 0), edges(t)) / total);
    expectLogs(one, [0.21, 0.25, 0.33, 0.5, 1, 4, 15], truth, 5e-3);
    const density = (t: number) => valuesAt(one, "density", 0, [t])[0];
    expect(cdfAt(one, 0, 0.6)).toBeCloseTo(integrate(density, [0, 0.2, 0.35, 0.6], 1e-8), 6);
    expect(cdfAt(one, 0, 0.6) + cdfAt(one, 1, 0.6) + survivalAt(one, 0.6)).toBeCloseTo(1, 6);
  });

  test("a clamped non-decision time has an atom", () => {
    const one = solved(
      kfe,
      diffusionWith(both({ kind: "normal", mean: 0.1, sd: 0.1, range: [0.1, Infinity], clamp: true })),
    );
    const spread = (t: number, response: number) =>
      gaussSum((u) => (bell(u / 0.1) / 0.1) * wiener(t - u, response), 0, t, 80);
    const truth = (t: number, response: number) => Math.log(wiener(t - 0.1, response) / 2 + spread(t - 0.1, response));
    expectLogs(one, [0.15, 0.3, 1], truth, 1e-3);
  });

  test.each([0, 1e-17, 1e-12, 1e-8])("spreads of width %d are as good as constants", (sd) => {
    const start: Variability = { kind: "normal", mean: 0.1, sd };
    const nonDecision = [
      { kind: "normal", mean: 0.3, sd },
      { kind: "uniform", range: [0.3, 0.3 + sd] },
    ] as const;
    const one = solved(kfe, diffusionWith({ start, nonDecision, driftVariability: { kind: "normal", mean: 0, sd } }));
    expectLogs(one, [0.35, 0.6, 2], (t, response) => wienerLog(t - 0.3, response, 1.5, 0.8, 0.1), 1e-3);
  });

  test("a noise that changes only sets the clock", () => {
    const speed = (t: number) => (t < 0.2 ? 1 : 4);
    const clock = (t: number) => (t < 0.2 ? t : 4 * t - 0.6);
    const [noise, drift] = [(t: number) => Math.sqrt(speed(t)), (t: number) => 1.5 * speed(t)].map((f) =>
      varying(f, undefined, [0.2]),
    );
    const truth = (t: number, response: number) => Math.log(speed(t)) + wienerLog(clock(t), response, 1.5, 0.8);
    expectLogs(solved(kfe, diffusionWith({ noise, drift })), [0.01, 0.19, 0.201, 0.3, 1], truth, 1e-3);
  });

  test("a decision limit leaves the rest undecided", () => {
    const one = solved(kfe, diffusionWith({ decisionLimit: 0.4, ...both(constant(0.3)) }));
    const decided = integrate((t) => wiener(t, 0) + wiener(t, 1), [0, 0.1, 0.4]);
    expect(Math.abs(survivalAt(one, Infinity) - (1 - decided))).toBeLessThan(1e-5);
    expect(valuesAt(one, "density", 0, [0.71])).toEqual([0]);
  });
});

describe("a drift that depends on the evidence", () => {
  // For drift -U'(x) the chance of the upper bound is the share of the integral of exp(2 U) that lies below the start.
  const field = {
    values: (x: Float64Array, _: number, out: Float64Array) => out.set(x.map((y) => 3 * y - 8 * y ** 3)),
  };
  test.each<[string, Partial<Diffusion>, (x: number) => number]>([
    ["a leak", { leak: 3 }, (x) => 1.5 * x * x],
    ["self-excitation", { leak: -4 }, (x) => -2 * x * x],
    ["a double well", { field }, (x) => 2 * x ** 4 - 1.5 * x * x],
  ])("%s gives the choice and mean time of the scale function", (_, parts, potential) => {
    const one = solved(kfe, diffusionWith({ ...parts, start: constant(-0.2) }));
    const slope = (x: number) => Math.exp(2 * (potential(x) - 1.5 * x));
    const scale = (x: number) => gaussSum(slope, -0.8, x, 30);
    const upper = scale(-0.2) / scale(0.8);
    expect(Math.abs(cdfAt(one, 0, Infinity) - upper)).toBeLessThan(one.error);
    const below = gaussSum((x) => scale(x) / slope(x), -0.8, -0.2, 30);
    const above = gaussSum((x) => (scale(0.8) - scale(x)) / slope(x), -0.2, 0.8, 30);
    const mean = integrate((t) => survivalAt(one, t), [0, 0.2, 1, 5, 60], 1e-7);
    expect(mean).toBeCloseTo(2 * ((1 - upper) * below + upper * above), 4);
  });
});

describe("moving bounds", () => {
  test("bounds that meet leave nothing undecided, and keep the likelihood ratio of the responses", () => {
    const one = solved(kfe, diffusionWith({ bound: varying((t) => Math.max(1 - 2 * t, 0), undefined, [0.5]) }));
    expect(survivalAt(one, 0.5)).toBeLessThan(1e-15);
    const times = [0.05, 0.2, 0.4, 0.47];
    const [upper, lower] = [0, 1].map((response) => valuesAt(one, "logDensity", response, times));
    const ratios = times.map((t) => 2 * 1.5 * (1 - 2 * t));
    expect(
      largestGap(
        upper.map((x, i) => x - lower[i]),
        ratios,
      ),
    ).toBeLessThan(1e-3);
  });

  test("bounds that draw apart leave the mass of Doob's series undecided", () => {
    const one = solved(kfe, diffusionWith({ drift: 0, bound: varying((t) => 0.5 + t) }));
    const reached = [1, 2, 3, 4, 5].reduce((sum, k) => sum - 2 * (-1) ** k * Math.exp(-k * k), 0);
    expect(Math.abs(survivalAt(one, Infinity) - (1 - reached))).toBeLessThan(1e-5);
  });
});

describe("with a plan held", () => {
  const times = Array.from({ length: 60 }, (_, i) => 0.33 + 0.0003 * i * i);
  const held = (process: Diffusion) => ({
    horizon: 1.5,
    plan: kfe.plan?.([process], requestWith({ tolerance: 1e-3, horizon: 1.5 })),
  });
  const leaky = (x: number) => diffusionWith({ leak: 2 * x, bound: x, ...both(constant(x / 2)) });
  const onset = (x: number) =>
    diffusionWith({
      drift: varying((t) => (t < x ? -1 : 3), undefined, [x]),
      ...both({ kind: "uniform", range: [0.2, 0.3] }),
    });

  test.each<[string, (x: number) => Diffusion, number]>([
    ["the bound", (b) => conflict({ b }), 0.6],
    ["the mean non-decision time", (mean) => conflict({ mean }), 0.3],
    ["its SD", (sd) => conflict({ sd }), 0.046],
    ["the pulse's shape", (a) => conflict({ a }), 1.5],
    ["a leaky model with a point start", leaky, 0.6],
    ["an onset", onset, 0.1],
  ])("the log likelihood is smooth in %s", (_, processAt, centre) => {
    const request = held(processAt(centre));
    const costs = Array.from({ length: 60 }, (_, i) => {
      const one = solved(kfe, processAt(centre * (1 + 2e-4 * i)), request);
      return valuesAt(one, "logDensity", 0, times).reduce((sum, x) => sum + x);
    });
    const third = costs.slice(3).map((x, i) => Math.abs(x - 3 * costs[i + 2] + 3 * costs[i + 1] - costs[i]));
    expect(Math.max(...third)).toBeLessThan(2e-5);
  });

  test("a result is the same in any batch, and after later calls", () => {
    const request = requestWith(held(conflict()));
    const others = [conflict({ muc: 2 }), onset(0.1), leaky(0.5), diffusionWith({ bound: -1 })];
    const read = (one: unknown) =>
      [0, 1].flatMap((response) => valuesAt(one as Distribution, "density", response, times));
    const batch = kfe.solve([...others, conflict(), ...others], request);
    const alone = [...others.slice(0, 3), conflict()].map((process) => read(kfe.solve([process], request)[0]));
    expect([0, 1, 2, 4].map((i) => read(batch[i]))).toEqual(alone);
    expect(batch[3]).toHaveProperty("invalid");
  });

  test("the error estimate shows a plan that does not suit", () => {
    const process = conflict({ muc: 9, b: 1.2, A: 0.3, tau: 0.015 });
    const [rough, exact] = [held(conflict()), { tolerance: 1e-7 }].map((request) => solved(kfe, process, request));
    const gap = largestGap(valuesAt(rough, "cdf", 0, times), valuesAt(exact, "cdf", 0, times));
    expect(gap).toBeGreaterThan(1e-3);
    expect(rough.error).toBeGreaterThan(gap);
  });

  test("a fast guess far below the non-decision time has a finite log density", () => {
    const [log] = valuesAt(solved(kfe, conflict({ sd: 0.004 }), held(conflict())), "logDensity", 0, [0.1]);
    expect(log).toBeLessThan(-(50 ** 2) / 2);
    expect(log).toBeGreaterThan(-(50 ** 2) / 2 - 20);
  });
});

test.each<[Partial<Diffusion>, RegExp]>([
  [{ start: constant(0.8) }, /start must lie between/],
  [{ start: { kind: "normal", mean: 0, sd: 0.5 } }, /start must lie between/],
  [{ noise: varying((t) => 1 - t) }, /noise is/],
  [{ drift: varying((t) => Math.sqrt(0.1 - t)) }, /integral is NaN/],
  [{ drift: varying((t) => 1 / t) }, /integral is Infinity/],
  [{ bound: varying((t) => (t < 0.3 ? 1 : 0.5), undefined, [0.3]) }, /bound jumps at 0.3/],
  [both({ kind: "uniform", range: [0.3, 0.2] }), /non-decision time/],
  [{ start: { kind: "density", density: varying(() => 0), range: [0, 0.1] } }, /density/],
])("refuses %j", (parts, reason) => {
  expect(() => solved(kfe, diffusionWith(parts))).toThrow(reason);
});
