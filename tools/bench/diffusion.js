// What the rows on the diffusion model share: a design, trials drawn from it, and a slow, plain likelihood to judge by.
import { gaussSum } from "@firstpass/numerics/quadrature";
import { call } from "@firstpass/library/verbs/call";

/** Close to the estimates for lexical decisions. z and sz are shares of a. */
export const truth = { a: 1.3, "v.first": 2.5, "v.second": -2.8, t0: 0.3, z: 0.5, sz: 0.25, sv: 1.2, st0: 0.15 };

const ranges = { a: [0.3, 5], t0: [0.05, "minRt"], z: [0.35, 0.65], sz: [0, 0.69], sv: [0, 5], st0: [0, 0.6] };

export const spec = {
  firstpass: 1,
  model: "ddm",
  factors: { stimulus: ["first", "second"] },
  parameters: {
    v: { by: "stimulus", range: [-10, 10] },
    ...Object.fromEntries(Object.entries(ranges).map(([name, range]) => [name, { range }])),
  },
};

/** The arguments of rtdists' functions for one stimulus. */
export function argumentsAt(values, stimulus) {
  const { a, t0, z, sz, sv, st0 } = values;
  return { a, v: values[`v.${stimulus}`], t0, z: z * a, sz: sz * a, sv, st0 };
}

/** Columns of trials, half of them for each stimulus. */
export function drawTrials(count) {
  const parts = spec.factors.stimulus.map((stimulus, seed) => ({
    ...call("rtdists::rdiffusion", { n: count / 2, ...argumentsAt(truth, stimulus) }, { seed }),
    stimulus: Array(count / 2).fill(stimulus),
  }));
  return Object.fromEntries(["rt", "response", "stimulus"].map((name) => [name, parts.flatMap((part) => part[name])]));
}

/** At the lower boundary, from x, by the textbook series with more terms than they need. */
export function plainDensity(t, a, v, x, sv) {
  const [u, w, g] = [t / a ** 2, x / a, 1 + sv * sv * t];
  let sum = 0;
  if (u < 0.5) for (let k = -3; k <= 3; k++) sum += (w + 2 * k) * Math.exp(-((w + 2 * k) ** 2) / (2 * u));
  else for (let k = 1; k <= 6; k++) sum += k * Math.sin(k * Math.PI * w) * Math.exp((-((k * Math.PI) ** 2) * u) / 2);
  const unit = u < 0.5 ? sum / Math.sqrt(2 * Math.PI * u ** 3) : Math.PI * sum;
  return (Math.exp(((sv * x) ** 2 - 2 * v * x - v * v * t) / (2 * g)) * unit) / (a * a * Math.sqrt(g));
}

/** The negative log likelihood, by large Gauss rules over the start and the non-decision time. */
export function plainCost(trials, values) {
  const mean = (f, from, to, points) => (to > from ? gaussSum(f, from, to, points) / (to - from) : f(from));
  return trials.rt.reduce((cost, rt, i) => {
    const { a, v, t0, z, sz, sv, st0 } = argumentsAt(values, trials.stimulus[i]);
    const [drift, start] = trials.response[i] === "upper" ? [-v, a - z] : [v, z];
    const overStarts = (t) => mean((x) => plainDensity(t, a, drift, x, sv), start - sz / 2, start + sz / 2, 10);
    const window = Math.min(st0, rt - t0);
    return cost - Math.log(mean(overStarts, rt - t0 - window, rt - t0, 40) * (st0 > 0 ? window / st0 : 1));
  }, 0);
}

/** The solver's distribution for one set of the model's values, through the plugin's own model and solver. */
export function solve(plugin, values) {
  const cell = { values: { d: 0, sz: 0, sv: 0, st0: 0, s: 1, ...values }, levels: {}, correct: 0, accumulators: [] };
  const process = plugin.models[0].define({}, {}).process(cell);
  return plugin.solvers[0].solve([process], { tolerance: 1e-5, horizon: Infinity, options: {}, seed: 1 })[0];
}
