// Calibrates every sampler on real models, through the built library: node tools/calibration/run.js [--replicates N] [WORD...]
// The words pick runs by case or sampler. It exits 1 if any z score passes the limit.
import { createHash } from "node:crypto";
import { parseArgs } from "node:util";
import { sample, simulate } from "firstpass";
import { calibrate, largest, limit } from "./ranks.js";

const { values: flags, positionals: words } = parseArgs({
  options: { replicates: { type: "string", default: "200" } },
  allowPositionals: true,
});

const uniform = (lower, upper) => ({ name: "unif", lower, upper });

/** A draw from a uniform prior that owes nothing to the library. */
function drawUniform({ lower, upper }, ...key) {
  return lower + ((upper - lower) * createHash("sha256").update(key.join()).digest().readUInt32BE()) / 2 ** 32;
}

const lba = {
  model: "lba",
  responses: ["correct", "error"],
  parameters: {
    A: { prior: { name: "gamma", shape: 3, scale: 0.25 } },
    B: { prior: { name: "tnorm", mean: 0.7, sd: 0.3, lower: 0.1 } },
    t0: { prior: { name: "beta", shape1: 2, shape2: 2, lower: 0.1, upper: 0.4 } },
    mean_v: { by: "M", prior: { name: "tnorm", mean: 2, sd: 0.7, lower: 0.5 } },
  },
};

/** The cut of v's population is deep, so that a wrong normaliser would show. */
const populations = {
  a: { name: "lnorm", lower: 0.5, location: uniform(-0.6, 0), scale: uniform(0.05, 0.4) },
  v: { name: "tnorm", lower: 1, location: uniform(0.5, 2), scale: uniform(0.1, 1) },
};
const optionNames = { a: ["meanlog", "sdlog"], v: ["mean", "sd"] };

const cases = {
  async single(seed) {
    const { trials, parameters } = await simulate(lba, { seed, trials: 80, from: "prior" });
    const truth = Object.fromEntries(Object.entries(parameters[0]).filter(([name]) => name !== "subject"));
    return { spec: lba, trials, truth };
  },
  async hierarchy(seed) {
    const truth = {};
    const stated = { t0: { prior: uniform(0.2, 0.4) } };
    for (const [name, population] of Object.entries(populations)) {
      const [first, second] = optionNames[name];
      truth[`loc.${name}`] = drawUniform(population.location, seed, name, first);
      truth[`scale.${name}`] = drawUniform(population.scale, seed, name, second);
      stated[name] = { population: { ...population, [first]: truth[`loc.${name}`], [second]: truth[`scale.${name}`] } };
    }
    const table = [1, 2, 3, 4].map((subject) => ({ t0: drawUniform(stated.t0.prior, seed, subject) }));
    const spec = { model: "ddm", parameters: stated, simulate: { table, trials: 30, from: "population" } };
    const { trials, parameters } = await simulate(spec, { seed });
    for (const name of Object.keys(stated)) truth[`${name}[${parameters[0].subject}]`] = parameters[0][name];
    return { spec, trials, truth };
  },
};

for (const [name, make] of Object.entries(cases)) {
  for (const sampler of ["adaptive", "de-mcmc"]) {
    if (!words.every((word) => [name, sampler].includes(word))) continue;
    let unconverged = 0;
    const scores = await calibrate(Number(flags.replicates), async (seed) => {
      const { spec, trials, truth } = await make(seed);
      const settings = { ess: 100, rhat: 1.05, keep: 60, criteria: false, predictive: 0 };
      const { draws, converged } = await sample(spec, { data: trials, seed, sampler, ...settings });
      if (!converged) unconverged++;
      return { truth, draws: Object.fromEntries(Object.keys(truth).map((key) => [key, draws[key].flat()])) };
    });
    const passed = largest(scores) <= limit;
    console.log(
      `${name}, ${sampler}: ${passed ? "passed" : "FAILED"}; ${unconverged} of ${flags.replicates} runs did not converge`,
    );
    for (const { name, shift, narrow } of scores)
      console.log(`  ${name}: shift ${shift.toFixed(1)}, narrow ${narrow.toFixed(1)}`);
    if (!passed) process.exitCode = 1;
  }
}
