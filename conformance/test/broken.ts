// For each property, components with a fault that it must find: [property, the fault, a part of the message].
import { isInvalid } from "@firstpass/core";
import { registry } from "./support.ts";

const fastdm = registry.get("solvers", "fastdm");
const methods = ["density", "logDensity", "cdf", "survival", "draw"];

/** The series solver with some members of each distribution replaced. */
const answering = (change) => ({
  solve: (processes, request) =>
    fastdm.solve(processes, request).map((solved) => {
      if (isInvalid(solved)) return solved;
      const bound = methods.filter((name) => solved[name]).map((name) => [name, solved[name].bind(solved)]);
      const sound = { responses: 2, error: solved.error, ...Object.fromEntries(bound) };
      return { ...sound, ...change(sound) };
    }),
});
const distorting = (method, distort) =>
  answering((sound) => ({
    [method](response, times, out) {
      sound[method](response, times, out);
      out.set(out.map((value, i) => distort(value, times[i], times)));
    },
  }));
/** The series solver on a process that it has misread. */
const misreading = (change) => ({
  solve: (processes, request) =>
    fastdm.solve(
      processes.map((one) => ({ ...one, ...change(one, request, processes) })),
      request,
    ),
});

const solvers = [
  ["it solves what it accepts", { accepts: () => "never" }, "accepts none"],
  ["it solves what it accepts", { accepts: () => false }, "true or a reason"],
  ["it solves what it accepts", { solve: () => undefined }, "must return an array"],
  ["it solves what it accepts", { solve: (all) => all.map(() => 7) }, "not a distribution"],
  ["it solves what it accepts", { solve: (all) => all.map(() => ({ invalid: "no" })) }, "accepts this valid process"],
  ["it solves what it accepts", { solve: () => JSON.parse("{") }, "it threw SyntaxError"],
  ["it solves what it accepts", answering(() => ({ error: 1 })), "no distribution with an error"],
  ["it solves what it accepts", answering(() => ({ cdf() {} })), "left NaN"],
  ["it refuses an unknown kind of process", { accepts: () => true }, "unheard of"],
  ["the density is not negative", distorting("density", (value) => value - 1e-12), "is -1e-12"],
  ["the density is not negative", distorting("logDensity", (value) => value + 0.001), "exp(logDensity)"],
  ["the CDF rises within 0 and 1", distorting("cdf", (p, time) => (time > 20 ? 0.99 * p : p)), "falls"],
  ["the CDF is the integral of the density", distorting("density", (value) => 1.002 * value), "integral"],
  ["the masses total 1", distorting("cdf", (p) => 0.999 * p), "do not total 1"],
  ["the masses total 1", answering(() => ({ survival: () => 0 })), "survival()"],
  ["quantiles invert the CDF", distorting("cdf", (p, time) => (time < Infinity ? 0.9 * p : p)), "never gets"],
  [
    "draws follow the CDF",
    answering((sound) => ({
      draw(random, responses, times) {
        sound.draw(random, responses, times);
        times.set(times.map((time) => 1.1 * time));
      },
    })),
    "draws with response",
  ],
  [
    "a mirror image swaps the responses",
    misreading(({ nonDecision: [upper] }) => ({ nonDecision: [upper, upper] })),
    "mirror",
  ],
  ["units of evidence and time do not matter", misreading(({ noise }) => ({ noise: noise ** 2 })), "scaled by 0.1"],
  [
    "special cases reduce to each other",
    misreading(({ driftVariability }) => driftVariability?.kind === "constant" && { driftVariability: undefined }),
    "variability that is constant",
  ],
  ["it gives the reference values", misreading(({ bound }) => ({ bound: 1.001 * bound })), "not the true one"],
  ["the error estimate holds", misreading(({ drift }) => ({ drift: 1.001 * drift })), "solver fastdm"],
  [
    "the error estimate holds",
    misreading(({ drift }, { tolerance }) => ({ drift: drift + 100 * tolerance })),
    "finer tolerance",
  ],
  [
    "a horizon or a plan changes nothing",
    misreading(({ drift }, { horizon }) => ({ drift: drift + 1 / horizon })),
    "horizon",
  ],
  [
    "results do not depend on the batch",
    misreading(({ drift }, _, all) => ({ drift: drift + 1e-6 * all.length })),
    "beside another",
  ],
];

const gamma = registry.get("priors", "gamma");
const defining = (change) => ({
  define(options) {
    const sound = gamma.define(options);
    return isInvalid(sound) ? sound : { ...sound, ...change(sound) };
  },
});

const priors = [
  ["all mass lies in the support", defining(() => ({ logDensity: () => 0 })), "outside the support"],
  ["all mass lies in the support", { define: () => ({ invalid: "never" }) }, "examples"],
  ["the CDF rises within 0 and 1", defining(({ cdf }) => ({ cdf: (x) => 1 - cdf(x) })), "falls"],
  [
    "the CDF is the integral of the density",
    defining(({ logDensity }) => ({ logDensity: (x) => logDensity(x) + 0.001 })),
    "integral",
  ],
  ["quantiles invert the CDF", defining(({ quantile }) => ({ quantile: (p) => quantile(0.999 * p) })), "quantile is"],
  [
    "draws follow the CDF",
    defining(({ quantile }) => ({ draw: (random) => quantile(random.uniform() ** 1.3) })),
    "draws are at most",
  ],
  [
    "draws follow the CDF",
    defining(({ quantile }) => ({ draw: () => quantile(Math.random()) })),
    "same random numbers",
  ],
  ["its population names two of its options", { population: ["shape", "rate"] }, "rate"],
];

const simplex = registry.get("optimizers", "nmkb");
const searching = (change) => ({
  minimize: (objective, search) => simplex.minimize({ ...objective, ...change(objective) }, search),
});
const concluding = (change) => ({
  async minimize(objective, search) {
    const found = await simplex.minimize(objective, search);
    return { ...found, ...change(found) };
  },
});

const optimizers = [
  [
    "it finds a minimum inside the box",
    concluding(({ point }) => ({ point: point.map((x) => x + 0.2) })),
    "not the least",
  ],
  ["it finds a minimum inside the box", { minimize: () => 3 }, "must give"],
  ["it finds a minimum on a limit", searching(({ upper }) => ({ upper: upper.map((x) => x - 0.05) })), "not the least"],
  ["it stays in the box", searching(({ upper }) => ({ upper: upper.map((x) => x + 2) })), "outside"],
  [
    "it reports each point with its own cost",
    concluding(({ value }) => ({ value: value - 0.001 })),
    "not the cost there",
  ],
  [
    "it goes on past invalid points",
    searching(({ evaluate }) => ({
      evaluate: async (points) => (await evaluate(points)).map((cost) => (cost < Infinity ? cost : 0)),
    })),
    "not the least",
  ],
  ["it claims no minimum where nothing is valid", concluding(() => ({ converged: true })), "says converged"],
  [
    "the same seed gives the same search",
    concluding(({ point }) => ({ point: point.map((x) => x + 1e-9 * Math.random()) })),
    "search.random",
  ],
  [
    "it stops when it is cancelled",
    searching(({ evaluate }) => ({
      evaluate: (points) => evaluate(points).catch(() => Float64Array.from(points, () => Infinity)),
    })),
    "did not reject",
  ],
];

const ddm = registry.get("models", "ddm");
const stating = (change) => ({ define: (...given) => ({ ...ddm.define(...given), ...change(ddm.define(...given)) }) });
const describing = (change) => stating(({ process }) => ({ process: (cell) => ({ ...process(cell), ...change() }) }));

const models = [
  [
    "its parameters are well stated",
    stating(({ parameters }) => ({ parameters: parameters.map((one) => ({ ...one, value: -1 })) })),
    "not in its domain",
  ],
  ["its processes can be solved", describing(() => ({ kind: "new" })), "no solver accepts"],
  ["its processes can be solved", stating(() => ({ responses: ["a", "b", "c"] })), "names 3 responses"],
  ["a process depends on its cell alone", describing(() => ({ drift: Math.random() })), "made again"],
  [
    "a bound's slopes are its derivative",
    describing(() => ({
      bound: { values: (times, out) => out.set(times.map((t) => 9 - t)), slopes: (_, out) => out.fill(1) },
    })),
    "not its derivative",
  ],
  ["its guesses are numbers", stating(() => ({ guess: ({ times }) => ({ t0: times[1][0] }) })), "guesses t0"],
];

const likelihood = registry.get("costs", "neg_log_like");
const preparing = (change) => ({
  prepare(observed, options) {
    const sound = likelihood.prepare(observed, options);
    const evaluate = (distributions) => sound.evaluate(distributions);
    const whole = {
      name: sound.name,
      horizon: sound.horizon,
      evaluate,
      terms: (distributions) => sound.terms(distributions),
    };
    return { ...whole, ...change(whole, observed) };
  },
});

const costs = [
  [
    "the true values cost less than far ones",
    preparing(({ evaluate }) => ({ evaluate: (all) => -evaluate(all) })),
    "at the true values",
  ],
  [
    "it does not depend on earlier calls",
    preparing(({ evaluate }, _, sum = 0) => ({ evaluate: (all) => (sum += evaluate(all)) })),
    "second time",
  ],
  [
    "its terms add up to it",
    preparing(({ terms }) => ({ terms: (all) => terms(all).map((term) => 2 * term) })),
    "sum of the terms",
  ],
  ["it asks for ascending times within its horizon", preparing(() => ({ horizon: 0.5 })), "horizon of 0.5"],
  [
    "it leaves the trials as they are",
    preparing((_, { subjects }) => void subjects[0].cells[0].rows[0].reverse()),
    "changed the trials",
  ],
];

/** A random-walk Metropolis sampler, which is sound unless one of its settings is changed. */
export function metropolis({ heat = 1, splitHeat = 1, uniform = (random) => random.uniform(), forgets = false } = {}) {
  return {
    name: "metropolis",
    start(posterior, { random, saved }) {
      const { points, warmth } = saved ?? { points: [posterior.guess, posterior.guess], warmth: heat };
      const widths = posterior.unknowns.map(({ range }) => range[1] - range[0]);
      const move = (point) => {
        const proposal = point.map((x, j) => x + 0.5 * widths[j] * (uniform(random) - 0.5));
        const [now, then] = Array.from(posterior.logDensity([point, proposal]));
        return random.exponential() * warmth > now - then ? proposal : point;
      };
      const step = () => points.map((point, i) => (points[i] = move(point)));
      return {
        warmUp: () => Boolean(step()),
        step,
        state: () => ({ points: forgets ? [posterior.guess, posterior.guess] : points, warmth }),
        split: () => points.map((point) => ({ points: [point], warmth: splitHeat })),
      };
    },
  };
}

const samplers = [
  ["its draws follow the posterior", metropolis({ heat: 1.6 }), "wrong mean"],
  ["the same seed gives the same draws", metropolis({ uniform: Math.random }), "setup.random"],
  ["it goes on from a saved state to the same draws", metropolis({ forgets: true }), "resumed"],
  ["a split chain follows the posterior", metropolis({ splitHeat: 2 }), "wrong mean"],
];

/** For each kind, a sound component and the changes that break it. */
export const broken = {
  solvers: { sound: fastdm, faults: solvers },
  priors: { sound: gamma, faults: priors },
  optimizers: { sound: simplex, faults: optimizers },
  models: { sound: ddm, faults: models },
  costs: { sound: likelihood, faults: costs },
  samplers: { sound: metropolis(), faults: samplers },
};
