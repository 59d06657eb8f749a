import type { Diffusion } from "@firstpass/core";
import { varying } from "@firstpass/numerics/curve";
import { expect, test } from "vitest";
import { kfe } from "../../kfe/src/solver.ts";
import {
  both,
  conflict,
  constant,
  diffusionWith,
  largestGap,
  solved,
  valuesAt,
  wienerLog,
} from "../../kfe/test/support.ts";
import { integral } from "../src/solver.ts";

test.each([
  [1.5, 0],
  [0, 0.5],
  [-5, -0.3],
])("drift %d from %d meets the Wiener series", (drift, start) => {
  const one = solved(integral, diffusionWith({ drift, start: constant(start) }));
  const times = [0.002, 0.02, 0.1, 0.5, 2, 20];
  for (const response of [0, 1]) {
    const truth = times.map((t) => wienerLog(t, response, drift, 0.8, start));
    expect(largestGap(valuesAt(one, "logDensity", response, times), truth)).toBeLessThan(3e-3);
  }
});

const falling = (t: number) => Math.exp(-((t / 0.4) ** 2.5));

test.each<[string, Diffusion]>([
  ["a pulse", conflict()],
  ["a strong, short pulse", conflict({ muc: 7, b: 0.9, A: 0.3, tau: 0.02 })],
  ["a pulse with a pole", conflict({ a: 1.3 })],
  ["a pulse from a point", { ...conflict(), start: constant(0), ...both(constant(0.3)) }],
  ["an onset", diffusionWith({ drift: varying((t) => (t < 0.15 ? -1 : 3), undefined, [0.15]) })],
  [
    "a bound that reaches 0",
    diffusionWith({
      bound: varying(
        (t) => 1 - t,
        () => -1,
      ),
    }),
  ],
  [
    "an exponential bound",
    diffusionWith({
      bound: varying(
        (t) => 1.4 * Math.exp(-t),
        (t) => -1.4 * Math.exp(-t),
      ),
    }),
  ],
  [
    "a Weibull bound",
    diffusionWith({
      bound: varying(
        (t) => 0.3 + 0.5 * falling(t),
        (t) => -3.125 * (t / 0.4) ** 1.5 * falling(t),
      ),
    }),
  ],
  ["a growing noise", diffusionWith({ noise: varying((t) => 1 + t), start: { kind: "uniform", range: [-0.8, 0.2] } })],
  ["a varying drift", { ...conflict(), driftVariability: { kind: "normal", mean: 0, sd: 1 } }],
])("the two solvers agree on %s, within their error estimates", (_, process) => {
  const [one, other] = [integral, kfe].map((solver) => solved(solver, process, { horizon: 2 }));
  const times = Array.from({ length: 80 }, (_, i) => 2 * ((i + 1) / 80) ** 2);
  for (const response of [0, 1]) {
    const gap = largestGap(valuesAt(one, "cdf", response, times), valuesAt(other, "cdf", response, times));
    expect(gap).toBeLessThan(one.error + other.error);
    const [logs, otherLogs] = [one, other].map((some) =>
      valuesAt(some, "logDensity", response, [0.31, 0.35, 0.5, 0.8]),
    );
    expect(largestGap(logs, otherLogs)).toBeLessThan(0.01);
  }
  expect(Math.max(one.error, other.error)).toBeLessThanOrEqual(1e-5);
});

test("refuses a drift that depends on the evidence", () => {
  expect(integral.accepts(diffusionWith({ leak: 1 }))).toMatch(/evidence/);
  expect(integral.accepts({ kind: "race" })).toMatch(/diffusions/);
});
