import { valueAt } from "@firstpass/numerics/curve";
import { ezDiffusion } from "@firstpass/numerics/ez";
import { integrate } from "@firstpass/numerics/quadrature";
import { describe, expect, test } from "vitest";
import { dmc } from "../src/dmc.ts";
import { dmcfun } from "../src/dmcfun.ts";
import { toDmcfunUnits, toDriftdmUnits } from "../src/units.ts";
import { processOf } from "./support.ts";

describe("dmc", () => {
  test.each([1.6, 2, 3])("has a pulse that peaks at A and returns to 0, with shape %d", (a) => {
    const { drift } = processOf(dmc, {}, { a }, { Cond: "comp" });
    const pulse = (to) => integrate((t) => valueAt(drift, t) - 4, [0, to / 10, to]);
    expect(pulse((a - 1) * 0.04)).toBeCloseTo(0.1, 8);
    expect(pulse(2)).toBeCloseTo(0, 8);
  });

  test("takes the pulse's sign from the level, and the drift's from the correct response", () => {
    const onset = (options, cell) => valueAt(processOf(dmc, options, {}, cell).drift, 0);
    const pulse = (0.1 * Math.E) / 0.04;
    expect(onset({}, { Cond: "incomp" })).toBeCloseTo(4 - pulse);
    expect(onset({}, { Cond: "incomp", correct: 1 })).toBeCloseTo(pulse - 4);
    expect(onset({ congruency: false }, { Cond: "incomp" })).toBeCloseTo(4 + pulse);
    expect(onset({ congruency: { signs: { neutral: 0 } } }, { Cond: "neutral" })).toBe(4);
    expect(() => onset({}, { Cond: "constructor" })).toThrow(/"constructor" of Cond has no sign/);
    expect(() => onset({ congruency: { factor: "Comp" } }, {})).toThrow(/factor "Comp"/);
  });

  test("shifts the pulse unless a is 2", () => {
    const at = (options, a, time) => valueAt(processOf(dmc, options, { a }).drift, time);
    expect(at({ pulseShift: 0.001 }, 1.5, 0.01)).toBeCloseTo(at({}, 1.5, 0.011), 12);
    expect(at({ pulseShift: 0.001 }, 2, 0.01)).toBe(at({}, 2, 0.01));
  });

  test("has parameters for the chosen variabilities alone", () => {
    const options = { start: "uniform", nonDecision: "uniform" };
    const names = (chosen) => dmc.define(chosen, {}).parameters.flatMap(({ name, fixed }) => (fixed ? [] : name));
    expect(names({}).join(" ")).toBe("muc b non_dec sd_non_dec tau A alpha");
    expect(names(options).join(" ")).toBe("muc b non_dec range_non_dec tau A range_start");
    expect(processOf(dmc, options).start).toEqual({ kind: "uniform", range: [-0.15, 0.15] });
    expect(processOf(dmc, options, { range_non_dec: 0.7 }).invalid).toMatch(/range_non_dec/);
  });
});

test("dmcfun's start range follows the bound unless it is given", () => {
  expect(processOf(dmcfun, { spDist: 2 }, { bnds: 50 }).start.range).toEqual([-50, 50]);
  expect(processOf(dmcfun, { spDist: 2 }, { spLower: -10, spBias: 3 }).start.range).toEqual([-7, 78]);
  expect(processOf(dmcfun, { spDist: 2 }, { spLower: 80 }).invalid).toMatch(/spLower/);
});

test("units convert both ways, by the published factor of 126.491", () => {
  const seconds = { muc: 4, b: 0.6, "A.simon": 0.1, tau: 0.04, alpha: 4, sigma: 1 };
  const expected = { drc: 0.505964, bnds: 75.8947, "amp.simon": 12.6491, tau: 40, spShape: 4, sigm: 4 };
  const near = (values) => Object.fromEntries(Object.entries(values).map(([k, v]) => [k, expect.closeTo(v, 4)]));
  expect(toDmcfunUnits(seconds)).toEqual(near(expected));
  expect(toDriftdmUnits(expected)).toEqual(near(seconds));
  expect(() => toDriftdmUnits({ spBias: 3 })).toThrow(/"spBias" has no counterpart/);
});

describe("EZ-diffusion", () => {
  const trials = (...times) => ({ times: times.map((some) => Float64Array.from(some)), timeouts: new Float64Array() });

  test("gives the worked example of Wagenmakers and others (2007)", () => {
    // 80.2% correct, with mean 0.723 s and variance 0.112: v = 0.0999, a = 0.1400, Ter = 0.3003.
    const spread = Math.sqrt(0.112);
    const times = (count) => Array.from({ length: count }, (_, i) => 0.723 + (2 * i < count ? -spread : spread));
    const { drift, bound, nonDecision } = ezDiffusion(trials(times(8020), times(1980)), 0.1);
    expect([drift, 2 * bound, nonDecision]).toEqual([0.0999, 0.14, 0.3003].map((value) => expect.closeTo(value, 3)));
  });

  test.each([
    [[], []],
    [[0.4], []],
    [[], [0.4, 0.4, 0.4, 0.4]],
    [
      [0.3, 0.5],
      [0.3, 0.9],
    ],
    [[0], []],
  ])("is usable for the times %j and %j", (upper, lower) => {
    const { drift, bound, nonDecision } = ezDiffusion(trials(upper, lower));
    expect(Number.isFinite(drift + bound + nonDecision) && bound > 0 && nonDecision > 0).toBe(true);
  });
});
