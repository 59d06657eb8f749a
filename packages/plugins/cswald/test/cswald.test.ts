import { cdfAt, densityAt } from "@firstpass/numerics/distribution";
import { integrate } from "@firstpass/numerics/quadrature";
import { randomStream } from "@firstpass/numerics/random";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.ts";

const call = (name, args) => plugin.functions.find((one) => one.name === `bmm::${name}`).call(args, randomStream(1));

function solve(version, values) {
  const process = plugin.models[0].define({ version }, {}).process({ values: { ndt: 0.3, zr: 0.5, s: 1, ...values } });
  return plugin.solvers[0].solve([process], { tolerance: 1e-5, horizon: Infinity, options: {}, seed: 1 })[0];
}

describe.each([
  ["simple", { drift: 2, bound: 1.2 }],
  ["simple", { drift: -0.4, bound: 0.6, s: 1.5 }],
  ["crisk", { drift: 1, bound: 1.5 }],
  ["crisk", { drift: 0, bound: 1, zr: 0.05 }],
  ["crisk", { drift: -0.3, bound: 0.2, zr: 0.7, s: 0.1 }],
  ["crisk", { drift: 30, bound: 6, zr: 0.001 }],
])("%s at %o", (version, values) => {
  const distribution = solve(version, values);

  test("has bmm's likelihood", () => {
    const rt = Array.from({ length: 61 }, (_, i) => 0.3 + 1e-6 * 1.4 ** i);
    const out = new Float64Array(rt.length);
    for (const response of [0, 1]) {
      distribution.logDensity(response, Float64Array.from(rt), out);
      call("dcswald", { rt, response: 1 - response, ndt: 0.3, ...values, version }).forEach((expected, i) =>
        expect(Math.abs(out[i] - expected)).toBeLessThan(1e-11 + 1e-13 * Math.abs(expected)),
      );
      expect([0.1, 0.3, Infinity].map((time) => densityAt(distribution, 0, time))).toEqual([0, 0, 0]);
    }
  });

  test("has CDFs that total 1 with the survivor, and integrate the density", () => {
    for (const time of [0.2, 0.3001, 0.31, 0.45, 0.51, 2, 1e4, Infinity])
      expect(cdfAt(distribution, 0, time) + cdfAt(distribution, 1, time) + distribution.survival(time)).toBeCloseTo(
        1,
        9,
      );
    const mass = integrate((time) => densityAt(distribution, 0, time), [0.3, 0.31, 0.4, 0.5, 0.6, 0.9]);
    expect(cdfAt(distribution, 0, 0.9)).toBeCloseTo(mass, 9);
  });

  test("draws from its own CDF", () => {
    const [responses, times] = [new Int32Array(20_000), new Float64Array(20_000)];
    distribution.draw(randomStream(1), responses, times);
    for (const response of [0, 1])
      for (const time of [0.4, 0.8, Infinity]) {
        const share = times.filter((one, i) => responses[i] === response && one <= time).length / times.length;
        expect(Math.abs(share - cdfAt(distribution, response, time))).toBeLessThan(0.013);
      }
  });
});

test("the race's share of upper responses is not the diffusion's, which bmm's CDF gives", () => {
  expect(cdfAt(solve("crisk", { drift: 1, bound: 1.5 }), 0, Infinity)).toBeCloseTo(0.888, 3);
  const args = { q: "Inf", response: 1, drift: 1, bound: 1.5, ndt: 0.3, version: "crisk" };
  expect(call("pcswald", args)).toBeCloseTo(1 / (1 + Math.exp(-1.5)), 10);
});

test("only the simple version declares itself improper", () => {
  expect(solve("simple", { drift: 2, bound: 1 }).improper).toMatch(/censoring/);
  expect(solve("crisk", { drift: 2, bound: 1 }).improper).toBeUndefined();
});

test("rcswald draws from the diffusion model", () => {
  const { rt, response } = call("rcswald", { n: 20_000, drift: 2, bound: 1, ndt: 0.3 });
  const mean = (values) => values.reduce((sum, one) => sum + one) / values.length;
  expect(Math.abs(mean(response) - 1 / (1 + Math.exp(-2)))).toBeLessThan(0.009);
  expect(Math.abs(mean(rt) - 0.3 - Math.tanh(1) / 4)).toBeLessThan(0.004);
});

test("qcswald undoes pcswald far into the upper tail, and gives NA out of reach", () => {
  const args = { response: 1, drift: 2, bound: 1.2, ndt: 0.3, "lower.tail": false, "log.p": true };
  expect(call("qcswald", { p: call("pcswald", { q: 500, ...args }), ...args })).toBeCloseTo(500, 8);
  expect(call("qcswald", { p: [0.5, 1], response: 1, drift: -1, bound: 1.2, ndt: 0.3 })).toEqual([null, null]);
  expect(() => call("dcswald", { rt: 1, response: 2, drift: 1, bound: 1, ndt: 0.3 })).toThrow(/"response"/);
});
