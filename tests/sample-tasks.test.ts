import { localRunner } from "@firstpass/analysis/runner";
import { sampleStudy } from "@firstpass/analysis/sample";
import { open } from "@firstpass/library/open";
import { sample } from "@firstpass/library/verbs/sample";
import { expect, test } from "vitest";

// A race of one log-normal runner: log RT is normal, so the posterior and the criteria have closed forms.
const logTimes = Array.from({ length: 40 }, (_, i) => -0.6 + 0.5 * Math.sin(i * i));
const data = {
  subject: logTimes.map((_, i) => `s${i % 2}`),
  rt: logTimes.map(Math.exp),
  response: logTimes.map(() => "go"),
};
const sd = 0.4;
const prior = { name: "norm", mean: 0, sd: 0.5 };
const specWith = (meanlog, settings = {}) => ({
  model: "lnr",
  responses: ["go"],
  parameters: { meanlog, sdlog: sd, t0: 0 },
  sample: { ess: 100, rhat: 1.05, keep: 40, predictive: 5, ...settings },
});
const population = { name: "norm", location: prior, scale: { name: "gamma", shape: 2, scale: 0.1 } };
const sum = (values) => values.reduce((a, b) => a + b);

test("the posterior, WAIC, DIC and predictive intervals of a conjugate model", async () => {
  const result = await sample(specWith({ prior }), { data, by: "pooled", ess: 2000, predictive: 200 });
  const variance = 1 / (1 / 0.25 + 40 / sd ** 2);
  const mean = (variance * sum(logTimes)) / sd ** 2;
  expect(result.posterior.meanlog.mean).toBeCloseTo(mean, 2);
  expect(result.posterior.meanlog.sd / Math.sqrt(variance)).toBeCloseTo(1, 1);

  const deviance = (centre, spread) =>
    sum(logTimes.map((y) => Math.log(2 * Math.PI * spread) + (y - centre) ** 2 / spread + 2 * y));
  const pWaic = sum(logTimes.map((y) => ((y - mean) ** 2 * variance + variance ** 2 / 2) / sd ** 4));
  const meanDeviance = deviance(mean, sd ** 2) + (40 * variance) / sd ** 2;
  const pD = meanDeviance - deviance(sum(logTimes) / 40, sd ** 2);
  const expected = { pWaic, waic: deviance(mean, sd ** 2 + variance) + 2 * pWaic, dic: meanDeviance + pD, pD };
  for (const [key, value] of Object.entries(expected)) expect(result.criteria[key], key).toBeCloseTo(value, 0);
  expect(result.criteria.bpic).toBeCloseTo(result.criteria.dic + result.criteria.pD, 9);

  // The median of n normal values has variance pi / 2 × sd² / n.
  const { lower, median, upper } = result.subjects[0].predictive[0].quantiles[0.5];
  expect(Math.log(median)).toBeCloseTo(mean, 1);
  const width = 2 * 1.96 * Math.sqrt(variance + (Math.PI * sd ** 2) / 80);
  expect(Math.abs(Math.log(upper / lower) / width - 1)).toBeLessThan(0.25);
});

test("a hierarchy with a constant scale has the normal posterior of its location", async () => {
  const fixedScale = { ...population, scale: { name: "constant", value: 0.2 } };
  const { posterior } = await sample(specWith({ population: fixedScale }), { data, ess: 1500 });
  expect(Object.keys(posterior)).toEqual(["loc.meanlog", "meanlog[s0]", "meanlog[s1]"]);
  const between = 0.04 + sd ** 2 / 20;
  const variance = 1 / (1 / 0.25 + 2 / between);
  expect(Math.abs(posterior["loc.meanlog"].mean - (variance * sum(logTimes)) / 20 / between)).toBeLessThan(0.015);
  expect(posterior["loc.meanlog"].sd / Math.sqrt(variance)).toBeCloseTo(1, 1);
});

/** Kills every task at each `every`th offer of its state, and starts it again from that state as JSON. */
function crashingRunner(every, counter) {
  const crash = new Error("crash");
  async function finish(study, task, input) {
    for (let saved; ; counter.crashes++) {
      let offers = 0;
      const save = (state) => {
        if (++offers < every) return;
        saved = JSON.parse(JSON.stringify(state()));
        throw crash;
      };
      try {
        return await task.run(study, JSON.parse(JSON.stringify(input)), { saved, save, log() {} });
      } catch (error) {
        if (error !== crash) throw error;
      }
    }
  }
  return {
    width: 1,
    async map(study, task, inputs) {
      const outputs = [];
      for (const input of inputs.toReversed()) outputs.unshift(await finish(study, task, input));
      return outputs;
    },
  };
}

test.each([
  ["each subject", { prior }, {}],
  ["a hierarchy", { population }, { ess: 300 }],
  ["a hierarchy by de-mcmc, thinned", { population }, { sampler: "de-mcmc", ess: 400, maxDraws: 1200 }],
])("tasks for %s resume to the very same result", async (_, meanlog, settings) => {
  const study = await open(specWith(meanlog, settings), { data });
  const counter = { crashes: 0 };
  expect(await sampleStudy(study, crashingRunner(67, counter))).toEqual(await sampleStudy(study, localRunner()));
  expect(counter.crashes).toBeGreaterThan(4);
});

test("a signal stops a run in its course", async () => {
  const options = { data, by: "pooled", ess: 1e6, maxDraws: 1e9, signal: AbortSignal.timeout(100) };
  await expect(sample(specWith({ prior }), options)).rejects.toThrow(/timeout/);
});

test("at the limit it names the parameter at fault and the next step", async () => {
  const { converged, warnings } = await sample(specWith({ prior }), { data, by: "pooled", maxDraws: 20 });
  expect(converged).toBe(false);
  expect(warnings).toEqual([expect.stringMatching(/After 20 draws .* meanlog falls short.*--max-draws/)]);
});

test("a coefficient without a prior is uniform on its range, and the output says so", async () => {
  const { posterior, priors, warnings } = await sample(specWith({ range: [-0.3, 1] }), { data, by: "pooled" });
  expect(posterior.meanlog.lower).toBeGreaterThan(-0.3);
  expect(priors.meanlog).toEqual({ name: "unif", lower: -0.3, upper: 1 });
  expect(warnings[0]).toMatch(/meanlog uniform on \[-0.3, 1\]/);
});

test("a subject whose trials the priors rule out does not stop the others", async () => {
  const spec = specWith({ prior });
  spec.parameters.t0 = { prior: { name: "unif", lower: 0.2, upper: 0.3 } };
  const { subjects, converged, warnings } = await sample(spec, { data: { ...data, rt: data.rt.with(1, 0.15) } });
  expect(subjects.map((one) => one.converged)).toEqual([true, false]);
  expect(converged).toBe(false);
  expect(warnings[0]).toMatch(/Subject s1 was left out.*0.15 s/);
});

test.each([
  [specWith({ prior: { name: "constant", value: 0 } }), {}, /nothing is free/],
  [specWith({ population }), { by: "hierarchy", subjects: ["s0"] }, /at least two subjects/],
  [specWith({ population: { name: "gamma" } }), {}, /"location", the prior of shape/],
  [specWith({ population: { ...population, lowr: 0 } }), {}, /lowr/],
  [specWith({ prior }), { sampler: "de-mcm" }, /de-mcmc/],
  [specWith({ prior }), { sampler: { name: "de-mcmc", migraton: 0 } }, /migration/],
  [specWith({ prior }), { rhat: 1 }, /rhat/],
  [specWith({ prior }), { cost: "rmse" }, /needs a likelihood/],
])("bad input %# is refused", async (spec, options, message) => {
  await expect(sample(spec, { data, ...options })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});
