import { varying } from "@firstpass/numerics/curve";
import { cdfAt, densityAt } from "@firstpass/numerics/distribution";
import { normalCdf } from "@firstpass/numerics/normal";
import { expect, test } from "vitest";
import { montecarlo } from "../src/solver.ts";

const at = (value) => ({ kind: "constant", value });
const plain = { kind: "diffusion", drift: 1, noise: 1, bound: 0.5, start: at(0), nonDecision: [at(0), at(0)] };
const solve = (changes, options, seed = 1) =>
  montecarlo.solve([{ ...plain, ...changes }], { tolerance: 1e-5, horizon: Infinity, options, seed })[0];

test("the longest step leaves no bias, even where most paths end within it", () => {
  // So near the upper bound, and so early, the lower one has no effect and the time is Wald.
  const wald = (t) => normalCdf((t - 0.1) / Math.sqrt(t)) + Math.exp(0.2) * normalCdf(-(t + 0.1) / Math.sqrt(t));
  const solved = solve({ start: at(0.4) }, { trials: 200_000 });
  for (const time of [0.002, 0.007, 0.02, 0.06])
    expect(Math.abs(cdfAt(solved, 0, time) - wald(time))).toBeLessThan(0.004);
  // Without the bridge this would be off by 0.02.
  expect(Math.abs(cdfAt(solved, 0, Infinity) - Math.expm1(-1.8) / Math.expm1(-2))).toBeLessThan(0.002);
});

test("a bound that drops to 0 ends every trial then, by the side that it is on", () => {
  const solved = solve(
    {
      bound: varying(
        (t) => (t < 0.1 ? 3 : 0),
        () => 0,
        [0.1],
      ),
    },
    { trials: 20_000 },
  );
  expect(cdfAt(solved, 0, 0.099)).toBeLessThan(0.001);
  expect(Math.abs(cdfAt(solved, 0, 0.101) - normalCdf(Math.sqrt(0.1)))).toBeLessThan(0.012);
});

test("a seed fixes the result, and nearby processes share their chance", () => {
  const p = (drift, seed) => cdfAt(solve({ drift }, { trials: 5000 }, seed), 0, 0.2);
  expect(p(1, 1)).toBe(p(1, 1));
  expect(p(1, 2)).not.toBe(p(1, 1));
  // Independent samples would differ by 0.01.
  for (const seed of [1, 2, 3]) expect(Math.abs(p(1.001, seed) - p(1, seed))).toBeLessThan(0.0015);
});

test("an outlier keeps a density", () => {
  const solved = solve({}, { trials: 2000 });
  for (const time of [0.001, 6]) expect(densityAt(solved, 1, time)).toBeGreaterThan(0);
});

test("paths that are given up count as error", () => {
  expect(solve({ drift: 0, leak: 200 }, { trials: 100 }).error).toBeGreaterThan(1);
});

test("a drift that stops being a number is invalid", () => {
  expect(solve({ drift: varying((t) => Math.sqrt(0.05 - t)) }, { trials: 100 }).invalid).toContain("not finite at 0.0");
});
