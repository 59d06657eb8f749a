import { readFileSync } from "node:fs";
import { check } from "@firstpass/library/verbs/check";
import { fit } from "@firstpass/library/verbs/fit";
import { predict } from "@firstpass/library/verbs/predict";
import { score } from "@firstpass/library/verbs/score";
import { simulate } from "@firstpass/library/verbs/simulate";
import { expect, test } from "vitest";
import optima from "../conformance/reference/dmc-optima.json" with { type: "json" };
import { publicData } from "./support/command.ts";

const specOf = (options, parameters = {}, rest = {}) => ({
  firstpass: 1,
  model: { name: "diffusion", ...options },
  parameters,
  ...rest,
});
const figures = async (spec) =>
  (await predict(spec)).cells.flatMap(({ p, meanRt, quantiles }) => [p, meanRt, quantiles["0.1"], quantiles["0.9"]]);

async function expectSame(spec, other) {
  const [one, expected] = [await figures(spec), await figures(other)];
  one.forEach((x, i) => expect(Math.abs(x - expected[i])).toBeLessThan(3e-4));
}

test("the default model has the closed-form choice and mean time", async () => {
  const [p, meanRt] = await figures(specOf({}, { drift: 1.2, bound: 0.7, nonDecision: 0.25 }, { solver: "kfe" }));
  expect(p).toBeCloseTo(1 / (1 + Math.exp(-2 * 1.2 * 0.7)), 5);
  expect(meanRt).toBeCloseTo(0.25 + (0.7 / 1.2) * Math.tanh(1.2 * 0.7), 4);
});

test("a model in milliseconds predicts what it does in seconds", async () => {
  const inUnit = (timeUnit, k) =>
    specOf({
      timeUnit,
      drift: `(ifelse(t < ${0.1 * k}, -1, 2) - 1.5 * x) / ${k}`,
      bound: `0.8 * exp(-t / ${2 * k})`,
      noise: 1.1 / Math.sqrt(k),
      driftVariability: { uniform: [-1 / k, 1 / k] },
      nonDecision: { normal: [0.3 * k, 0.03 * k] },
      nonDecisionLower: { density: `t * exp(-t / ${0.05 * k})`, range: [0, k] },
      decisionLimit: 0.9 * k,
    });
  await expectSame(inUnit("ms", 1000), inUnit("s", 1));
});

const fixed = { drift: 1, bound: 0.5, nonDecision: 0.3 };

test.each([
  [{ start: { uniform: [-0.2, 0.6] } }, { start: { uniform: [-0.1, 0.3] }, startScale: "absolute" }],
  [{ start: { density: "1 - x^2", range: [-1, 1] } }, { start: { beta: 2, range: [-1, 1] } }],
  [{ start: { normal: [0.2, 0.5] } }, { start: { density: "dnorm(x, 0.2, 0.5)", range: [-1, 1] } }],
  [{ nonDecision: { density: 1, range: [0.2, 0.4] } }, { nonDecision: { uniform: [0.2, 0.4] } }],
  [{ drift: "1 - 2 * log(exp(x))" }, { drift: "1 - 2 * x" }],
  [
    { drift: "(1 - 2 * log(exp(x))) / 1000", noise: 0.001 ** 0.5, nonDecision: 300, timeUnit: "ms" },
    { drift: "1 - 2 * x" },
  ],
])("%j is %j", (one, other) => expectSame(specOf({ ...fixed, ...one }), specOf({ ...fixed, ...other })));

test.each([
  ["hyperbolic", { b0: 1, kappa: 0.6, t05: 0.2 }, "1 - 0.6 / (1 + 0.2 / max(t, 1e-300))"],
  ["weibull", { b0: 1, kappa: 0.6, lambda: 0.4, k: 2 }, "0.4 + 0.6 * exp(-6.25 * t * t)"],
  ["linear", { b0: 1, collapse: 0.8 }, "max(1 - 0.8 * t, 0)"],
  ["exponential", { b0: 1, collapse: Math.LN2 }, "0.5^t"],
])("the %s bound", (shape, parameters, bound) =>
  expectSame(specOf({ ...fixed, bound: { shape } }, parameters), specOf({ ...fixed, bound })),
);

test("ssp is its formula", async () => {
  const share = "2 * pnorm(0.5 / max(1.2 - 10 * t, 0.001)) - 1";
  const drift = `3.3 * (${share}) + ifelse(Cond == "comp", 1, -1) * 3.3 * (1 - (${share}))`;
  const written = specOf(
    { drift, bound: 0.6, nonDecision: { uniform: [0.275, 0.325] } },
    {},
    { factors: { Cond: ["comp", "incomp"] } },
  );
  await expectSame({ firstpass: 1, model: "ssp" }, written);
});

test("parameters come in order of appearance", async () => {
  const { free } = await check(
    specOf({ drift: "v - leak * x", start: "z" }, { v: { range: [0, 5] }, leak: { range: [0, 5] } }),
  );
  expect(Object.keys(free)).toEqual(["v", "leak", "bound", "z", "nonDecision"]);
});

test.each([
  [{ noise: "1 + x" }, /noise uses x/],
  [{ nonDecision: "t" }, /nonDecision uses t/],
  [{ start: { beta: 2 } }, /start must be an expression or one of/],
  [{ bound: { shape: "weibul" } }, /weibull/],
  [{ bound: "ifelse(t < 0.2, 1, 0.5)" }, /bound jumps/],
  [{ start: 1 }, /start must lie between/],
])("%j is refused", (options, message) => expect(predict(specOf({ ...fixed, ...options }))).rejects.toThrow(message));

test("a fit recovers a leak from the default guesses", async () => {
  const spec = specOf({ drift: "v - leak * x" }, { v: { range: [0, 5] }, leak: { range: [-3, 8] } });
  const truth = { v: 1.5, leak: 2, bound: 0.7, nonDecision: 0.3 };
  const { trials } = await simulate(spec, { set: truth, trials: 2000, seed: 1 });
  const [{ cost, converged, parameters }] = (await fit(spec, { data: trials })).fits;
  const atTruth = (await score(spec, { data: trials, set: truth })).cost.value;
  expect(converged).toBe(true);
  // Twice the gain is chi-squared with four degrees of freedom.
  expect(atTruth - cost.value).toBeGreaterThan(0);
  expect(atTruth - cost.value).toBeLessThan(9);
  expect(parameters.v).toBeCloseTo(1.5, 0);
});

const flanker = publicData(optima.data);

test.skipIf(!flanker).each([
  ["kfe", 16],
  ["integral", 2],
])("%s gives the reference likelihoods of the first %d flanker participants", async (solver, count) => {
  const [header, ...rows] = readFileSync(flanker, "utf8")
    .replaceAll('"', "")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const spec = { firstpass: 1, model: "dmc", solver, observation: { horizon: 1.5, conditional: true, floor: 1e-8 } };
  for (const { subject, parameters, cost } of optima.fits.slice(0, count)) {
    const column = (name) =>
      rows.filter((row) => row[header.indexOf("ID")] === subject).map((row) => row[header.indexOf(name)]);
    const response = column("Error").map((error) => (error === "0" ? "corr" : "err"));
    const data = { rt: column("RT").map(Number), response, Cond: column("Cond") };
    expect(Math.abs((await score(spec, { data, set: parameters })).cost.value - cost)).toBeLessThan(0.002);
  }
});
