// Posteriors that need no model of response times.
import priors from "@firstpass/priors";
import { RandomStream, randomStream } from "@firstpass/numerics/random";
import { populationLogDensity, splitPopulations, splitSubjects } from "../src/hierarchy.ts";

const families = new Map(priors.priors.map((family) => [family.name, family]));
export const prior = (name, options) => families.get(name).define(options);

export const unknown = (name, distribution) => ({
  name,
  support: distribution.support,
  range: [distribution.quantile(0.05), distribution.quantile(0.95)],
});

export function flat(distributions, logLikelihood, guess = distributions.map((one) => one.quantile(0.5))) {
  return {
    unknowns: distributions.map((one, j) => unknown(`x${j}`, one)),
    guess,
    logDensity: (points) =>
      points.map((point) =>
        distributions.reduce((sum, one, j) => sum + one.logDensity(point[j]), logLikelihood(point)),
      ),
  };
}

export function population(name, [first, second], bounds, hyperpriors) {
  const options = { ...bounds };
  return {
    priors: hyperpriors,
    define(values) {
      [options[first], options[second]] = values;
      const defined = prior(name, options);
      return "invalid" in defined ? undefined : defined;
    },
  };
}

export function hierarchical(populations, logLikelihoods) {
  const middles = populations.map((one) => one.priors.map((hyperprior) => hyperprior.quantile(0.5)));
  const typical = populations.map((one, j) => one.define(middles[j]));
  const subjects = logLikelihoods.map((logLikelihood) => ({
    unknowns: typical.map((one, j) => unknown(`x${j}`, one)),
    guess: typical.map((one) => one.quantile(0.5)),
    logDensity: (points) => points.map(logLikelihood),
  }));
  const hierarchy = { populations, subjects };
  const logDensity = (point) => {
    const coefficients = splitSubjects(hierarchy, point);
    const terms = splitPopulations(hierarchy, point).map((values, j) =>
      populationLogDensity(populations[j], values, coefficients, j),
    );
    return [...terms, ...coefficients.map((own, i) => logLikelihoods[i](own))].reduce((a, b) => a + b);
  };
  return {
    hierarchy,
    unknowns: [
      ...populations.flatMap((one, j) => one.priors.map((hyperprior, v) => unknown(`h${v}.x${j}`, hyperprior))),
      ...subjects.flatMap((subject) => subject.unknowns),
    ],
    guess: [...middles.flat(), ...subjects.flatMap((subject) => subject.guess)],
    logDensity: (points) => points.map(logDensity),
  };
}

/** Draws by iteration, then chain. With `interrupt`, the chains pass through JSON before every call. */
export function run(sampler, posterior, iterations, { seed = 1, interrupt = false, ...setup } = {}) {
  let random = randomStream(seed, "toy");
  let chains = sampler.start(posterior, { options: {}, ...setup, random });
  const resumed = () => {
    if (!interrupt) return chains;
    random = new RandomStream(random.state);
    const saved = JSON.parse(JSON.stringify(chains.state()));
    return (chains = sampler.start(posterior, { options: {}, ...setup, random, saved }));
  };
  while (!resumed().warmUp());
  return Array.from({ length: iterations }, () =>
    resumed()
      .step()
      .map((point) => [...point]),
  );
}
