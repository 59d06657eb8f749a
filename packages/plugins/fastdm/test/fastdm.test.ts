import { cdfAt, densityAt } from "@firstpass/numerics/distribution";
import { randomStream } from "@firstpass/numerics/random";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.ts";

const [model, solver] = [plugin.models[0], plugin.solvers[0]];
const request = { tolerance: 1e-9, horizon: Infinity, options: {}, seed: 1 };
const call = (name, args) => plugin.functions.find((one) => one.name.endsWith(`::${name}`)).call(args, randomStream(1));

function processOf(values, options = {}) {
  const definition = model.define(options, {});
  const defaults = Object.fromEntries(definition.parameters.map(({ name, value }) => [name, value]));
  return definition.process({ values: { ...defaults, ...values }, levels: {}, correct: 0, accumulators: [] });
}

describe("the model", () => {
  const absolute = { a: 0.2, v: -0.15, t0: 0.3, z: 0.08, d: 0.04, sz: 0.06, sv: 0.1, st0: 0.1, s: 0.1 };

  test("has rtdists' meaning of every parameter, with a relative or an absolute start", () => {
    const processes = [processOf(absolute, { start: "absolute" }), processOf({ ...absolute, z: 0.4, sz: 0.3 })];
    for (const distribution of solver.solve(processes, request))
      ["upper", "lower"].forEach((response, index) => {
        const expected = call("ddiffusion", { rt: 0.5, response, ...absolute });
        expect(densityAt(distribution, index, 0.5) / expected).toBeCloseTo(1, 9);
      });
  });

  test("starts in the middle by default", () => {
    expect(processOf({ a: 3 }).start).toEqual({ kind: "constant", value: 0 });
  });

  test("names what is invalid", () => {
    expect(processOf({ z: 0.8, sz: 0.5 }).invalid).toMatch(/sz/);
    expect(processOf({ z: 1 }).invalid).toMatch(/z/);
    expect(processOf({ t0: 0.1, d: -0.3 }).invalid).toMatch(/t0/);
  });

  test.each([
    [[0.19, 0.5, 0.52, 0.6, 2.9], []],
    [[], [0.4]],
    [
      [0.5, 0.5],
      [0.5, 0.5],
    ],
  ])("guesses values with a finite likelihood for %j and %j", (...lists) => {
    const times = lists.map((list) => Float64Array.from(list));
    const [distribution] = solver.solve([processOf(model.define({}, {}).guess({ times }))], request);
    times.forEach((some, response) => {
      const out = new Float64Array(some.length);
      distribution.logDensity(response, some, out);
      expect(out.every(Number.isFinite)).toBe(true);
    });
  });
});

describe("the solver", () => {
  const plain = processOf({});
  const curve = { values() {} };
  const normal = { kind: "normal", mean: 0.3, sd: 0.1 };

  test.each([
    [{ kind: "race" }, /not a diffusion/],
    [{ drift: curve }, /drift/],
    [{ bound: curve }, /bound/],
    [{ noise: curve }, /noise/],
    [{ leak: 2 }, /evidence/],
    [{ driftVariability: { ...normal, range: [0, 1] } }, /variability/],
    [{ start: { kind: "beta", shape: 2, range: [-0.5, 0.5] } }, /start/],
    [{ nonDecision: [plain.nonDecision[0], normal] }, /non-decision/],
    [{ decisionLimit: 2 }, /limit/],
  ])("says why it refuses %j", (change, reason) => {
    expect(solver.accepts({ ...plain, ...change })).toMatch(reason);
  });

  test("gives a reason, not numbers, for a start beyond the bound", () => {
    expect(solver.solve([{ ...plain, start: { kind: "constant", value: 0.6 } }], request)[0].invalid).toMatch(/start/);
  });

  test("takes starts that fill the whole space between the bounds", () => {
    const [distribution] = solver.solve([{ ...plain, start: { kind: "uniform", range: [-0.5, 0.5] } }], request);
    // The mean over x in (0, 1) of (1 - exp(-2x)) / (1 - exp(-2)).
    expect(cdfAt(distribution, 0, Infinity)).toBeCloseTo(1 / -Math.expm1(-2) - 0.5, 8);
  });
});

describe("the functions", () => {
  const args = { a: 1, v: 1, t0: 0.2 };
  const parameters_r = { a: 1, d: 0, precision: 3, s: 1, st0: 0, sv: 0, sz: 0, t0: 0.2, v: 1, z: 0.5 };
  const upperShare = 1 / (1 + Math.exp(-1));

  test("pass NA on, and read a data frame", () => {
    const density = call("ddiffusion", { rt: 0.5, response: "lower", ...args });
    expect(call("ddiffusion", { rt: [null, 0.5, 0.5], response: 1, ...args, v: [1, null, 1] })).toEqual([
      null,
      null,
      density,
    ]);
    expect(call("ddiffusion", { rt: { rt: [0.5], response: ["lower"] }, ...args })).toBe(density);
    expect(() => call("ddiffusion", { rt: { rt: [0.5] }, ...args })).toThrow(/column "response"/);
    expect(call("ddiffusion", { rt: [], ...args })).toEqual([]);
  });

  test("qdiffusion has the support's ends, and scales by the mass up to scale_max", () => {
    expect(call("qdiffusion", { p: [0, 1, 1.2, -0.1], ...args, scale_p: true })).toEqual([0.2, Infinity, null, null]);
    expect(call("qdiffusion", { p: 1, ...args, scale_p: true, scale_max: 0.6 })).toBeCloseTo(0.6, 9);
  });

  test("rdiffusion keeps per-trial parameters in trial order", () => {
    const { rt, response } = call("rdiffusion", { n: 6, a: 1, v: [60, -60], t0: [0, 5, 10] });
    expect(response).toEqual(["upper", "lower", "upper", "lower", "upper", "lower"]);
    expect(rt.map(Math.floor)).toEqual([0, 5, 10, 0, 5, 10]);
    expect(() => call("rdiffusion", { n: 2, ...args, a: -1 })).toThrow(/"a"/);
    expect(call("rdiffusion", { n: 1, ...args, a: -1, stop_on_error: false })).toEqual({
      rt: [0],
      response: ["lower"],
    });
  });

  test("ddModel's draw codes upper as 1, and its vector must be in order", () => {
    const { response } = call("rfastdm", { n: 10_000, parameters_r });
    expect(response.reduce((sum, one) => sum + one) / 10_000).toBeCloseTo(upperShare, 1.5);
    expect(call("pfastdm", { rt_r: "Inf", parameters_r, is_lower: false, debug: true })).toBeCloseTo(upperShare, 10);
    expect(() => call("dfastdm", { rt_r: 1, parameters_r: { v: 1, ...parameters_r } })).toThrow(/out of place/);
    expect(() => call("dfastdm", { rt_r: 1, parameters_r: [1, 2] })).toThrow(/10 values/);
  });
});
