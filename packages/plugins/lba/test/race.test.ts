import { readFileSync } from "node:fs";
import type { Distribution, Model, Options, Values } from "@firstpass/core";
import { cdfAt, densityAt } from "@firstpass/numerics/distribution";
import { normalCdf } from "@firstpass/numerics/normal";
import { integrate } from "@firstpass/numerics/quadrature";
import { randomStream } from "@firstpass/numerics/random";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.ts";
import type { Race, Runner } from "../src/race.ts";
import { solveRace } from "../src/solver.ts";

function define(name: string, options: Options = {}) {
  const model = plugin.models?.find((one) => one.name === name) as Model;
  return model.define(options, { formula: () => expect.unreachable() });
}

/** Each accumulator has the model's default values, but for `shared` and its own. */
function processOf(name: string, options: Options, shared: Values, ...own: Values[]) {
  const definition = define(name, options);
  const defaults = Object.fromEntries(definition.parameters.map((one) => [one.name, one.value as number]));
  const accumulators = own.map((values) => ({ ...defaults, ...shared, ...values }));
  return definition.process({ levels: {}, correct: 0, values: accumulators[0], accumulators });
}

const solve = (...args: Parameters<typeof processOf>) => solveRace(processOf(...args) as Race);

function over(distribution: Distribution, method: "density" | "cdf" | "logDensity", times: number[], response = 0) {
  const out = new Float64Array(times.length);
  distribution[method]?.(response, Float64Array.from(times), out);
  return [...out];
}

// Random runners over several orders of magnitude, with the textbook formulas evaluated by mpmath at 120 digits.
const extremes: { runners: Runner[]; time: number; logDensity: number }[] = JSON.parse(
  readFileSync(new URL("extremes.json", import.meta.url), "utf8"),
);

test("log densities keep their accuracy at extreme values", () => {
  for (const { runners, time, logDensity } of extremes) {
    const [actual] = over(solveRace({ kind: "race", runners, delayRange: 0 }), "logDensity", [time]);
    expect(Math.abs(actual - logDensity), JSON.stringify(runners)).toBeLessThan(2e-9 * Math.max(1, -logDensity / 700));
  }
});

test("no mass goes missing at extreme values", () => {
  for (const { runners } of extremes.slice(0, 56))
    expect(solveRace({ kind: "race", runners, delayRange: 0 }).error, JSON.stringify(runners)).toBeLessThan(1e-8);
});

const stop = { SSD: 0.3, tf: 0.1, gf: 0.05 };
const races: [string, Parameters<typeof processOf>][] = [
  ["LBA", ["lba", {}, {}, { mean_v: 2.5 }, { mean_v: -1.5, B: 0.2 }, { t0: 0.35 }]],
  ["LBA with a delay", ["lba", {}, { st0: 0.15 }, { mean_v: 3 }, { t0: 0.3, A: 0 }]],
  ["LBA with negative rates", ["lba", { posdrift: false }, { st0: 0.1 }, { mean_v: 0.5 }, { mean_v: 0 }]],
  ["gamma LBA", ["lba", { distribution: "gamma" }, { rate_v: 0.7 }, { shape_v: 0.6 }, {}]],
  ["Frechet LBA", ["lba", { distribution: "frechet", threshold: "absolute" }, {}, { shape_v: 0.8 }, {}]],
  ["log-normal LBA", ["lba", { distribution: "lnorm" }, {}, { sdlog_v: 1 }, {}]],
  ["racing diffusion", ["rdm", {}, { s: 0.8 }, { A: 0.6, v: 0.5 }, { v: -0.3 }, { A: 0.4, v: 0 }]],
  ["log-normal race", ["lnr", {}, {}, {}, { meanlog: -0.5 }]],
  ["stop-signal race", ["stop_signal", {}, stop, {}, { mu: 0.55 }]],
];

describe.each(races)("%s", (name, args) => {
  const times = [0.1, 0.25, 0.33, 0.45, 0.6, 0.9, 3];

  test("draws follow the CDFs, and the rest is the survival", () => {
    const race = solve(...args);
    const [responses, drawn] = [new Int32Array(20000), new Float64Array(20000)];
    race.draw(randomStream(1, name), responses, drawn);
    for (const time of [...times, Infinity]) {
      let total = race.survival(time);
      for (let response = 0; response < race.responses; response++) {
        const share = drawn.filter((one, i) => responses[i] === response && one <= time).length / 20000;
        expect(Math.abs(share - cdfAt(race, response, time))).toBeLessThan(0.014);
        total += cdfAt(race, response, time);
      }
      expect(total).toBeCloseTo(1, 9);
    }
  });

  test("the CDF is the integral of the density, however the times are batched", () => {
    const race = solve(...args);
    const cdf = over(race, "cdf", times);
    expect(cdf[4] - cdf[3]).toBeCloseTo(
      integrate((time) => densityAt(race, 0, time), [0.45, 0.6], 1e-9),
      8,
    );
    const dense = Array.from({ length: 301 }, (_, i) => i / 100);
    const [cdfs, densities] = [over(race, "cdf", dense), over(race, "density", dense)];
    times.forEach((time, i) => {
      expect(cdfs[Math.round(time * 100)]).toBeCloseTo(cdf[i], 10);
      const density = densityAt(race, 0, time);
      expect(Math.abs(densities[Math.round(time * 100)] - density)).toBeLessThanOrEqual(1e-9 * density);
    });
  });
});

test("two log-normal runners win as the difference of their logs says", () => {
  const race = solve("lnr", {}, {}, { meanlog: -1, sdlog: 0.003 }, { meanlog: -0.995, sdlog: 0.004 });
  expect(cdfAt(race, 0, 1000)).toBeCloseTo(normalCdf(1), 10);
});

test("a go trial has no response only by a go failure", () => {
  expect(solve("stop_signal", {}, { ...stop, SSD: Infinity }, {}, {}).survival(Infinity)).toBeCloseTo(0.05, 14);
});

test("a stop runner like the go runner wins half of the races that both start", () => {
  const twin = { muS: 0.2, sigmaS: 0.05, tauS: 0.08 };
  expect(solve("stop_signal", {}, { ...stop, ...twin }, {}).survival(Infinity)).toBeCloseTo(
    0.05 + 0.95 * 0.9 * 0.5,
    10,
  );
});

test("a delayed density has a logarithm where it underflows", () => {
  // Near the onset log f is steep, so its mean over the window is f / (st0 slope), to first order.
  const [before, at] = over(solve("lba", {}, {}, {}, {}), "logDensity", [0.205 - 1e-8, 0.205]);
  const [delayed] = over(solve("lba", {}, { st0: 0.1 }, {}, {}), "logDensity", [0.205]);
  expect(at).toBeLessThan(-1000);
  expect(delayed).toBeCloseTo(at - Math.log((0.1 * (at - before)) / 1e-8), 2);
});

test("long and odd batches give what single times give", () => {
  const race = solve("lba", {}, {}, {}, { mean_v: 1 });
  const times = [-Infinity, ...Array.from({ length: 2501 }, (_, i) => 0.19 + i / 1000), Infinity];
  expect(over(race, "density", times)).toEqual(times.map((time) => densityAt(race, 0, time)));
});

test("values that describe no race are invalid", () => {
  expect(processOf("lba", { threshold: "absolute" }, { b: 0.4 }, {}, {})).toEqual({
    invalid: expect.stringContaining("below A"),
  });
  expect(processOf("lba", {}, {}, { st0: 0.1 }, {})).toEqual({ invalid: expect.stringContaining("st0") });
  expect(() => define("lba", { distribution: "gamma", posdrift: false })).toThrow(/posdrift/);
});

test.each(["lba", "rdm", "lnr", "stop_signal"])("the guess of %s gives every trial a density", (name) => {
  const times = [0.11, 0.5, 0.52, 0.6, 0.7, 9];
  const trials = { times: [Float64Array.from(times)], rows: [], timeouts: new Float64Array(), trimmed: [0] };
  const guess = define(name).guess?.(trials, { levels: {}, correct: 0 }) as Values;
  expect(Math.min(...over(solve(name, {}, guess, {}, {}), "logDensity", times))).toBeGreaterThan(-500);
});

test("the stop-signal race agrees with mpmath", () => {
  const race = solve("stop_signal", {}, stop, {}, { mu: 0.55, tau: 0.001 });
  const expected = [-48.817708588608156, 1.0104825364533219, -2243.382837243073, 0.3788701770510549];
  const actual = [...over(race, "logDensity", [0.01, 0.5, 4]), race.survival(Infinity)];
  actual.forEach((value, i) => expect(value).toBeCloseTo(expected[i], 9));
});

test("no mass is lost beside an onset at which the density is infinite", () => {
  const race = solve("lba", { distribution: "frechet" }, { st0: 0.1 }, { shape_v: 0.3 }, { shape_v: 0.4, t0: 0.3 });
  expect(cdfAt(race, 0, 1) + cdfAt(race, 1, 1) + race.survival(1)).toBeCloseTo(1, 9);
});
