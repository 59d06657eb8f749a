// Exported scripts, run in the real packages.
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { crosscheck, exportScript, fit, score, simulate } from "../packages/cli/src/node.ts";
import { ask, example, scratch } from "./support/command.ts";
import * as generated from "./support/generated-models.ts";
import { need, runIn } from "./support/peers.ts";

const [odd, other] = ['say "hi"\n`x`', "back\\slash"];
const coded = {
  title: 'A title"\nstop("injected")',
  factors: { "the stimulus": [odd, other] },
  responses: ["it's", 'no"'],
  correct: { by: "the stimulus", levels: { [odd]: "it's", [other]: 'no"' } },
};
const signed = { v: { by: "the stimulus", levels: { [odd]: '`v"`', [other]: '-`v"`' } } };
const plain = { a: { value: 1.2 }, 'v"': { value: 1.8, range: [0, 5] }, t0: { value: 0.3, range: [0.1, 0.4] } };
const ddm = (parameters) => ({ ...coded, model: "ddm", parameters: { ...plain, ...parameters }, inputs: signed });
const lba = (model, parameters) => ({
  ...coded,
  model: { name: "lba", ...model },
  parameters: {
    A: 0.5,
    B: { by: "R", levels: { "it's": { value: 0.5 }, 'no"': { value: 0.7 } } },
    t0: { value: 0.2 },
    ...parameters,
  },
});
const byMatch = (match, mismatch) => ({ by: "M", levels: { true: { value: match }, false: { value: mismatch } } });
const diffusion = (model, parameters, observation) => ({
  model: { name: "diffusion", drift: "v", bound: "B", nonDecision: 0.3, ...model },
  parameters: { v: { value: 2, range: [0, 5] }, B: { value: 0.7, range: [0.3, 2] }, ...parameters },
  observation,
});

const models = {
  ddm: ddm({ z: { value: 0.6 } }),
  "full ddm": ddm({ z: { value: 0.6 }, sz: 0.2, sv: { value: 0.8 }, st0: { value: 0.1 }, d: 0.04 }),
  "ddm at a noise of 0.1": ddm({
    a: { value: 0.12, range: [0.05, 0.3] },
    'v"': { value: 0.18, range: [0, 1] },
    s: 0.1,
    z: 0.45,
    sz: 0.2,
    st0: 0.1,
  }),
  "ddm with sv": ddm({ sv: { value: 0.8 }, st0: { value: 0.1 } }),
  lba: lba({}, { mean_v: byMatch(2.5, 1) }),
  "lba with negative rates": lba({ posdrift: false }, { mean_v: byMatch(4.5, 1) }),
  "gamma lba": lba({ distribution: "gamma" }, { shape_v: byMatch(5, 3), rate_v: 2, st0: 0.1 }),
  dmc: { model: "dmc" },
  "dmc with a pole": { model: "dmc", parameters: { a: 1.6, tau: { value: 0.08 } } },
  "dmc with a later peak": { model: { name: "dmc", start: "uniform" }, parameters: { a: 2.5 } },
  ssp: { model: "ssp" },
  dmcfun: { model: { name: "dmcfun", spDist: 1 }, cost: "dmcfun_rmse", parameters: { bnds: { value: 60 }, spBias: 4 } },
  "dmcfun with everything": {
    model: { name: "dmcfun", spDist: 2, drDist: 1, resDist: 2 },
    cost: "dmcfun_rmse",
    parameters: { bnds: { value: 60 }, spLower: -30, spUpper: 40, drOnset: 20, bndsRate: 0.3, bndsSaturation: 200 },
  },
  "continuous dmcfun": {
    model: { name: "dmcfun", process: "continuous", tmax: 3000 },
    parameters: { spBias: 5, drOnset: 20 },
  },
  "hyperbolic bound": diffusion({ bound: "B * (1 - 0.6 * t / (t + 0.2))", nonDecision: { normal: [0.3, 0.03] } }),
  "bound that falls to 0": diffusion({ bound: "B - 0.6 * t", drift: "v * (1 - exp(-t / 0.05))" }),
  "own spreads": diffusion({
    start: { normal: [0.1, 0.15] },
    nonDecision: { density: "dgamma(t - 0.2, 3, 40)", range: [0.2, 1] },
  }),
  milliseconds: diffusion(
    { timeUnit: "ms", noise: 4, drift: "v * (t > 50)", nonDecision: 300 },
    { v: { value: 0.4, range: [0, 1] }, B: { value: 60, range: [20, 150] } },
  ),
  "leak and lapses": diffusion(
    { drift: "v - 2 * x", start: 0.2 },
    { lapses: { value: 0.05, range: [0, 0.2] } },
    { horizon: 2, lapse: { share: "lapses" } },
  ),
  "exponential lapses": diffusion({}, {}, { horizon: 2, lapse: { share: 0.1, rate: 2, window: [0.1, 2] } }),
};

/** With how far each cost of 200 to 400 trials may lie from ours, given the package's grid or noise. */
const packages = {
  rtdists: [0.05, ["ddm", "full ddm", "ddm at a noise of 0.1", "lba", "lba with negative rates", "gamma lba"]],
  ggdmc: [0.1, ["ddm", "full ddm", "ddm at a noise of 0.1", "lba", "lba with negative rates"]],
  driftdm: [
    1,
    [
      "ddm",
      "ddm with sv",
      "ddm at a noise of 0.1",
      "dmc",
      "dmc with a pole",
      "dmc with a later peak",
      "ssp",
      "continuous dmcfun",
      "hyperbolic bound",
      "bound that falls to 0",
      "own spreads",
      "milliseconds",
    ],
  ],
  pyddm: [
    1,
    [
      "ddm",
      "ddm at a noise of 0.1",
      "dmc",
      "dmc with a pole",
      "ssp",
      "hyperbolic bound",
      "bound that falls to 0",
      "own spreads",
      "milliseconds",
      "leak and lapses",
      "exponential lapses",
    ],
  ],
  dmcfun: [1, ["dmcfun", "dmcfun with everything"]],
};

/** Saves the script, as `edit` leaves it, and its trials. */
async function saved(spec, to, data, edit = (script) => script) {
  const { script, files } = await exportScript(spec, { to, data, trialsFile: 'the "trials".csv' });
  return join(scratch({ ...files, "a script": edit(script) }), "a script");
}

describe.each(Object.entries(packages))("%s", (to, [allowed, names]) => {
  test.for(names)("gives our CDFs and cost for the %s", async (name, context) => {
    need(context, to);
    const spec = models[name];
    const row = (await crosscheck(spec, { with: to })).rows.at(-1);
    // dRiftDM's kfe drops the slowest 0.1% of the mass, so the trials are kept clear of that.
    const trimmed = { ...spec, data: { trim: [0, to === "driftdm" ? 0.9 : 2] } };
    const data = (await simulate(spec, { trials: 200 })).trials;
    const printed = runIn(to, await saved(trimmed, to, data));
    const gap = Number(/(?:likelihood|average): (\S+)/.exec(printed)[1]) - (await score(trimmed, { data })).cost.value;
    console.info(
      `${to}, ${name}: CDFs differ by ${row.differences.cdf.toPrecision(2)}, costs by ${gap.toPrecision(2)}`,
    );
    expect(row).toMatchObject({ name: expect.stringMatching(new RegExp(to, "i")), agrees: true });
    expect(Math.abs(gap)).toBeLessThan(allowed);
  });
});

test.for([
  ["rtdists", generated.ddm({})],
  ["ggdmc", generated.lba({ ties: false })],
  ["driftdm", generated.dmc],
  ["pyddm", generated.diffusion({ leak: true })],
])("%s agrees on generated models", async ([to, specs], context) => {
  need(context, to);
  const agrees = async (spec) => (await crosscheck(spec, { with: to })).rows.at(-1).agrees;
  await fc.assert(fc.asyncProperty(specs, agrees), { numRuns: 3, endOnFailure: true });
});

test("the command adds rtdists to its table", (context) => {
  need(context, "rtdists");
  const { agrees, rows } = ask(["crosscheck", example("lba.yaml"), "--with", "rtdists"]);
  expect([agrees, rows.at(-1).name]).toEqual([true, "rtdists"]);
});

test("DMCfun's walk differs from the continuous process, and the crosscheck says why", async (context) => {
  need(context, "dmcfun");
  const { agrees, rows, warnings } = await crosscheck(models.dmc, { with: "dmcfun" });
  expect(agrees).toBe(false);
  expect(rows.at(-1).differences.cdf).toBeLessThan(0.06);
  expect(warnings.join()).toMatch(/walk/);
});

describe("the fit, once it is switched on,", () => {
  test("reaches our optimum in rtdists", async (context) => {
    need(context, "rtdists");
    const data = (await simulate(models.ddm, { trials: 100 })).trials;
    const printed = runIn(
      "rtdists",
      await saved(models.ddm, "rtdists", data, (script) => script.replace("iter.max = 0", "iter.max = 500")),
    );
    const { fits } = await fit(models.ddm, { data });
    expect(Number(printed.trim().split(/\s+/).at(-1))).toBeCloseTo(fits[0].cost.value ?? fits[0].cost, 2);
  });

  // The searches are cut short: this shows that each package accepts the call.
  test.for([
    ["driftdm", "ddm with sv", /t0/, 'optimizer = "DEoptim"', "$&, control = list(itermax = 1, NP = 4, trace = FALSE)"],
    [
      "dmcfun",
      "dmcfun",
      /aaShape/,
      "fitInitialGrid = FALSE",
      "$&, nTrl = 1000, optimControl = list(maxit = 3), numCores = 1",
    ],
    ["ggdmc", "lba", /mean_v\.true/, /nmc = 500/g, "nmc = 10"],
    ["pyddm", "ddm", /Fit information/, '"seed": 1', '$&, "maxiter": 1, "popsize": 2, "polish": False'],
  ])("runs in %s", async ([to, name, shown, call, shortened], context) => {
    need(context, to);
    const data = (await simulate(models[name], { trials: 100, subjects: 2 })).trials;
    const edit = (script) =>
      script
        .replace("run_fit <- FALSE", "run_fit <- TRUE")
        .replace("run_fit = False", "run_fit = True")
        .replace(call, shortened);
    const printed = runIn(to, await saved(models[name], to, data, edit));
    expect(
      printed
        .split(/likelihood:|average:/)
        .slice(1)
        .join(),
    ).toMatch(shown);
  });
});
