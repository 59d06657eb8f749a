import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fitStudy, withFitOverrides } from "@firstpass/analysis/fit";
import { recovered } from "@firstpass/analysis/recover";
import { localRunner } from "@firstpass/analysis/runner";
import { randomStream } from "@firstpass/numerics/random";
import { open } from "../src/open.ts";
import { compare } from "../src/verbs/compare.ts";
import { fit } from "../src/verbs/fit.ts";
import { recover } from "../src/verbs/recover.ts";
import { score } from "../src/verbs/score.ts";

/** Random walks in small steps, so that the trials owe nothing to the solvers. */
function walks(subject, count, { a = 1.2, v = 1.5, t0 = 0.3 } = {}, columns = {}) {
  const random = randomStream(1, subject, JSON.stringify(columns));
  const step = 2e-4;
  return Array.from({ length: count }, () => {
    let [position, rt] = [0, t0];
    for (; Math.abs(position) < a / 2; rt += step) position += v * step + Math.sqrt(step) * random.normal();
    return { subject, rt, response: position > 0 ? "upper" : "lower", ...columns };
  });
}

const trials = walks("p1", 400);
const pair = [...trials, ...walks("p2", 300, { v: 0.5, t0: 0.45 })];
const ranges = { a: { range: [0.3, 4] }, v: { range: [-5, 5] }, t0: { range: [0.05, "minRt"] } };
const spec = (parameters = {}, rest = {}) => ({
  firstpass: 1,
  model: "ddm",
  parameters: { ...ranges, ...parameters },
  ...rest,
});
const only = async (model, options = {}) => (await fit(model, { data: trials, ...options })).fits[0];
const kinds = ({ warnings }) => warnings.map(({ kind }) => kind);

describe("estimates", () => {
  test("lie near the truth, with criteria and the cost that score gives", async () => {
    const found = await only(spec());
    for (const [name, truth] of Object.entries({ a: 1.2, v: 1.5, t0: 0.3 }))
      expect(Math.abs(found.parameters[name] - truth)).toBeLessThan(3 * found.standardErrors[name]);
    expect(found).toMatchObject({ subject: "p1", trials: 400, converged: true, warnings: [] });
    expect(found.cost.value).toBeCloseTo((await score(spec(), { data: trials, set: found.parameters })).cost.value, 9);
    expect(found.aic - 2 * found.cost.value).toBeCloseTo(6, 9);
    expect(found.bic - found.aic).toBeCloseTo(3 * Math.log(400) - 6, 9);
  });

  test("have the drift's exact estimate and standard error", async () => {
    // Between bounds at ±1 the log likelihood is v Σ±1 - v² Σt / 2, whatever else it holds.
    const time = trials.reduce((sum, { rt }) => sum + rt - 0.25, 0);
    const distance = trials.reduce((sum, { response }) => sum + (response === "upper" ? 1 : -1), 0);
    const found = await only(spec({ a: 2, t0: 0.25 }));
    expect(found.parameters.v).toBeCloseTo(distance / time, 3);
    expect(found.standardErrors.v).toBeCloseTo(time ** -0.5, 5);
    expect(found.intervals.v[1] - found.intervals.v[0]).toBeCloseTo(3.92 * time ** -0.5, 3);
  });

  test.each(["nelder-mead", "nmkb", "bfgs", "l-bfgs-b", "de"])("by %s agree with those by auto", async (optimizer) => {
    const found = await only(spec(), { optimizer });
    expect(found.converged).toBe(true);
    expect(found.cost.value).toBeCloseTo((await only(spec())).cost.value, 2);
  });

  test("come with whatever else the cost estimates", async () => {
    const { details } = await only(spec({ a: 1.2, t0: 0 }), { cost: "dstarm" });
    expect(details.nonDecision).toHaveLength(1);
  });

  test("by de are the same at any width of the runner", async () => {
    const model = spec({}, { fit: { optimizer: { name: "de", itermax: 10 } } });
    const study = withFitOverrides(await open(model, { data: trials }), {});
    expect(await fitStudy(study, { ...localRunner(), width: 4 })).toEqual(await fitStudy(study, localRunner()));
  });

  test("keep to each subject's own minRt, and do not depend on the other subjects", async () => {
    const { fits } = await fit(spec(), { data: pair });
    expect(fits[0]).toEqual(await only(spec()));
    expect(fits[1].parameters.t0).toBeGreaterThan(Math.min(...trials.map(({ rt }) => rt)));
  });

  test.each(["neg_log_like", "rmse"])(
    "by %s, pooled, equal those for one subject with all the trials",
    async (cost) => {
      const pooled = await only(spec(), { data: pair, by: "pooled", cost });
      const merged = await only(spec(), { data: pair.map((trial) => ({ ...trial, subject: "all" })), cost });
      expect(pooled).toMatchObject({ subject: "all", trials: 700 });
      expect(pooled.cost.value).toBeCloseTo(merged.cost.value, 3);
    },
  );

  test("from averaged summaries lie between the subjects', and a likelihood is refused", async () => {
    const { parameters, aic } = await only(spec({ t0: { range: [0.05, 1] } }), {
      data: pair,
      by: "average",
      cost: "rmse",
    });
    expect(Math.abs(parameters.t0 - 0.375)).toBeLessThan(0.04);
    expect(aic).toBeUndefined();
    await expect(only(spec(), { by: "average" })).rejects.toThrow(/pooled/);
  });
});

describe("starts", () => {
  test("a table gives a run for each row that applies", async () => {
    const table = [
      { v: -2, t0: 0.1 },
      { a: 3, t0: 0.2 },
      { v: 0, subject: "p2" },
    ];
    const found = await only(spec({}, { fit: { optimizer: "nmkb", starts: { table } } }));
    expect(found.runs.map(({ start }) => start.t0)).toEqual([0.1, 0.2]);
    expect(found.cost.value).toBe(Math.min(...found.runs.map(({ cost }) => cost)));
    await expect(only(spec({}, { fit: { starts: { table: [{ vv: 1 }] } } }))).rejects.toThrow(/"vv" is not a free/);
  });

  test("a grid's best point is the start, which verbose shows", async () => {
    const lines = [];
    const starts = { guess: false, hypercube: 0, grid: { parameters: ["v"], points: 6 } };
    const model = spec({ a: 1.2, t0: 0.25, v: { value: -4, range: [-5, 5] } }, { fit: { starts } });
    await only(model, { verbose: 1, onLog: (line) => lines.push(line) });
    expect(lines).toEqual(["subject p1: auto starts at v 1", expect.stringContaining("ends with")]);
  });

  test("values with no likelihood are left for valid ones", async () => {
    const model = spec({ t0: { value: 5, range: [0, 30] } }, { fit: { starts: { guess: false, hypercube: 0 } } });
    expect((await only(model)).cost.value).toBeCloseTo((await only(spec())).cost.value, 2);
  });
});

describe("warnings", () => {
  test("name an estimate on a limit, once for all subjects", async () => {
    const { fits, warnings } = await fit(spec({ a: { range: [0.3, 1] } }), { data: pair });
    expect(fits[0]).toMatchObject({ parameters: { a: 1 }, standardErrors: { a: null } });
    expect(fits[0].intervals.a[0]).toBeGreaterThan(0.9);
    expect(warnings).toEqual([expect.stringMatching(/^a is on its upper limit, 1\..*2 of 2 fits: subjects p1, p2/)]);
  });

  test("name an unidentified scale, and keep the other errors", async () => {
    const found = await only(spec({ s: { range: [0.5, 2] } }));
    expect(found.warnings[0].message).toMatch(/^a, v, s are not identified/);
    expect(found.standardErrors.a).toBeNull();
    expect(found.standardErrors.t0).toBeCloseTo((await only(spec())).standardErrors.t0, 4);
  });

  test("name an empty cell and the parameter that it leaves without effect", async () => {
    const model = spec({ v: { by: "level", range: [-5, 5] } }, { factors: { level: ["easy", "hard"] } });
    const found = await only(model, { data: trials.map((trial) => ({ ...trial, level: "easy" })) });
    expect(found.warnings).toMatchObject([
      { kind: "empty-cell", detail: "hard" },
      { message: expect.stringMatching(/^v.hard has no effect/) },
    ]);
    expect(found.intervals["v.hard"]).toBeNull();
  });

  test("name a fast guess, until a lapse allows for it", async () => {
    const data = [...trials, { subject: "p1", rt: 0.15, response: "lower" }];
    expect((await only(spec(), { data })).warnings).toMatchObject([
      { kind: "fast-trials", detail: "0.15 s in data row 401" },
    ]);
    const model = spec({ t0: { range: [0.05, 0.6] } }, { observation: { lapse: { share: 0.01, window: [0, 3] } } });
    const allowed = await only(model, { data });
    expect(kinds(allowed)).toEqual([]);
    expect(allowed.parameters.t0).toBeCloseTo(0.3, 1);
  });

  test("name the limit and the parameter of a search that did not converge", async () => {
    const model = spec(
      { a: 1.2, t0: 0.25, v: { value: -4, range: [-5, 5] } },
      { fit: { optimizer: { name: "nelder-mead", maxit: 4 }, starts: { guess: false, hypercube: 0 } } },
    );
    const { fits, warnings } = await fit(model, { data: trials });
    expect(fits[0].converged).toBe(false);
    expect(warnings[0]).toMatch(/maxit = 4.*v is the least settled/);
  });

  test("say that nothing is free", async () => {
    const model = spec({ a: 1.2, v: 1.5, t0: 0.25 });
    const { fits, warnings } = await fit(model, { data: trials });
    expect(fits[0].cost.value).toBe((await score(model, { data: trials })).cost.value);
    expect(warnings[0]).toMatch(/No parameter is free/);
  });
});

describe("failures", () => {
  test("name the trials that are ruled out, and stop no other subject", async () => {
    const { fits, failures } = await fit(spec({ t0: { range: [0.4, 0.6] } }), { data: pair });
    expect(fits.map(({ subject }) => subject)).toEqual(["p2"]);
    expect(failures).toMatchObject([
      { subject: "p1", fault: "input", message: expect.stringMatching(/data row \d+.*lapse/) },
    ]);
  });

  test("say when the trials are too few", async () => {
    await expect(only(spec(), { data: trials.slice(0, 3) })).rejects.toThrow(/no more trials \(3\)/);
  });

  test("never give the start as the estimate", async () => {
    const idle = {
      name: "idle",
      description: "",
      minimize: async (_, { starts }) => ({ point: starts[0], value: 1, converged: false }),
    };
    await expect(only(spec(), { optimizer: "idle", plugins: [{ name: "idle", optimizers: [idle] }] })).rejects.toThrow(
      /never left/,
    );
  });

  test("a cancelled fit rejects", async () => {
    const controller = new AbortController();
    await expect(
      only(spec(), { signal: controller.signal, verbose: 1, onLog: () => controller.abort() }),
    ).rejects.toThrow(/abort/i);
  });
});

describe("recover", () => {
  test("gets a simple model's parameters back, with intervals that cover them", async () => {
    const model = spec({ a: { range: [0.6, 2] }, v: { range: [0, 3] }, t0: { range: [0.1, 0.5] } });
    const { parameters, runs } = await recover(model, { runs: 40, trials: 200 });
    expect(runs.map(({ trials }) => trials)).toEqual(Array(40).fill(200));
    for (const { correlation, coverage } of parameters) {
      expect(correlation).toBeGreaterThan(0.95);
      expect(coverage).toBeGreaterThan(0.8);
    }
  });

  test("follows a staircase to levels of its own", async () => {
    const content = readFileSync(new URL("../../../specs/examples/stop-signal.yaml", import.meta.url));
    const fix = { sigma: 0.05, tau: 0.08, sigmaS: 0.03, tauS: 0.05, tf: 0.1, gf: 0.02 };
    const { runs } = await recover({ name: "stop.yaml", content }, { runs: 1, from: "values", fix });
    expect(runs[0].trials).toBe(800);
    expect(runs[0].parameters.muS).toBeCloseTo(0.2, 1);
  });

  test("has the statistics of a worked example", () => {
    const runs = [
      [1, 2, [0, 3]],
      [2, 1, [0, 1.5]],
      [3, 6, null],
    ].map(([truth, x, interval]) => ({ truth: { x: truth }, parameters: { x }, intervals: { x: interval } }));
    const { bias, rmse, correlation, coverage } = recovered("x", runs);
    expect([bias, coverage]).toEqual([1, 0.5]);
    expect(rmse).toBeCloseTo(Math.sqrt(11 / 3), 12);
    expect(correlation).toBeCloseTo(4 / Math.sqrt(28), 12);
  });
});

describe("compare", () => {
  const fitted = (parameters, options = {}) => fit(spec(parameters), { data: pair, ...options });

  test("ranks by subject and for the group, with Akaike weights", async () => {
    const free = await fitted({});
    const fixed = await fitted({ v: free.fits[0].parameters.v });
    const { group, subjects, models, warnings } = await compare({ free, fixed });
    expect(subjects.map(({ best }) => best)).toEqual(["fixed", "free"]);
    expect(models).toEqual([
      { name: "free", parameters: 3, wins: 1 },
      { name: "fixed", parameters: 2, wins: 1 },
    ]);
    const gaps = [0, 1].map((k) => fixed.fits[k].aic - free.fits[k].aic);
    expect(group.models[1].difference).toBeCloseTo(gaps[0] + gaps[1], 9);
    expect(subjects[0].models[1].weight).toBeCloseTo(1 / (1 + Math.exp(-1)), 3);
    expect(warnings).toEqual([]);
  });

  test("flags a larger model that fits worse", async () => {
    const { warnings } = await compare({
      narrow: await fitted({ v: { range: [-1, 0.8] } }),
      fixed: await fitted({ v: 1.5 }),
    });
    expect(warnings).toEqual([
      expect.stringMatching(/^narrow has more parameters than fixed, yet fits worse for subject p1\./),
    ]);
  });

  test("refuses other data, other costs and unknown criteria", async () => {
    const free = await fitted({});
    await expect(compare([free, await fitted({}, { data: pair.slice(1) })])).rejects.toThrow(/different data/);
    await expect(compare([free, await fitted({}, { cost: "rmse" })])).rejects.toThrow(/cost rmse/);
    await expect(compare([free, free], { criterion: "waic" })).rejects.toThrow(/no criterion "waic"/);
  });
});
