import { expect, test } from "vitest";
import { varying } from "../src/curve.ts";
import { samplePaths } from "../src/paths.ts";
import { randomStream } from "../src/random.ts";

const at = (value) => ({ kind: "constant", value });
const leaky = {
  kind: "diffusion",
  drift: 2,
  driftVariability: { kind: "uniform", range: [0, 2] },
  leak: 4,
  noise: 1,
  bound: varying((t) => 1 - t),
  start: { kind: "uniform", range: [0, 0.2] },
  nonDecision: [at(0), at(0)],
};

test("paths stay inside until they end on their bound", () => {
  const { paths, times, bound } = samplePaths(leaky, randomStream(1), { count: 30 });
  expect(paths).toHaveLength(30);
  expect(bound).toEqual(times.map((t) => 1 - t));
  for (const path of paths) {
    expect(path.values.at(-1)).toBe((path.response === 0 ? 1 : -1) * (1 - path.times.at(-1)));
    expect(path.values.slice(0, -1).every((x, i) => Math.abs(x) < 1 - path.times[i])).toBe(true);
  }
});

test.each([{}, { leak: undefined, field: { values: (x, _, out) => out.set(x.map((one) => -4 * one)) } }])(
  "the activation solves the equation without noise, past the bound too (%#)",
  (changes) => {
    const { times, activation } = samplePaths({ ...leaky, ...changes }, randomStream(1), { duration: 0.8 });
    expect(times.at(-1)).toBe(0.8);
    times.forEach((t, i) => expect(activation[i]).toBeCloseTo(0.75 - 0.65 * Math.exp(-4 * t), 5));
  },
);

test("a path that meets the decision limit has no response", () => {
  const { paths } = samplePaths({ ...leaky, decisionLimit: 0.005 }, randomStream(1), { count: 1 });
  expect([paths[0].response, paths[0].times.at(-1)]).toEqual([-1, 0.005]);
});
