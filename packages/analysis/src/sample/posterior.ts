// The posteriors of a study, in the form that samplers take.
import { InputError, type Point, type Population, type Posterior, type Unknown } from "@firstpass/core";
import type { Subject } from "@firstpass/data";
import { randomStream } from "@firstpass/numerics/random";
import { needTrials, type Study } from "../study.ts";
import { beliefsOf, isHeld, type Belief } from "./beliefs.ts";
import { centralRange, Likelihood } from "./likelihood.ts";
import type { Engine } from "./run.ts";
import type { Settings } from "./settings.ts";

/** The sets of subjects that each have one value of every coefficient. */
export function groupsOf(study: Study, { by }: Settings): (readonly Subject[])[] {
  const { subjects } = needTrials(study);
  return by === "pooled" ? [subjects] : subjects.map((subject) => [subject]);
}

export function groupName({ by }: Settings, group: readonly Subject[]): string {
  return by === "pooled" ? "all" : group[0].name;
}

export function likelihoodOf(study: Study, settings: Settings, index: number): Likelihood {
  const groups = groupsOf(study, settings);
  const hierarchical = settings.by === "hierarchy";
  return new Likelihood(study, groups[index], beliefsOf(study, hierarchical ? groups : [groups[index]], hierarchical));
}

/** The sampler with one posterior: that of group `index`, or the whole hierarchy. */
export function engineOf(study: Study, settings: Settings, index: number): Engine {
  const hierarchy = settings.by === "hierarchy";
  const groups = hierarchy ? groupsOf(study, settings) : [groupsOf(study, settings)[index]];
  const all = beliefsOf(study, groups, hierarchy);
  const likelihoods = groups.map((group) => new Likelihood(study, group, all));
  const beliefs = all.filter((belief) => !isHeld(belief));
  const posterior = hierarchy ? hierarchical(study, beliefs, likelihoods) : single(beliefs, likelihoods[0]);
  const { component: sampler, options } = settings.sampler;
  return { posterior, likelihoods, sampler, options, chains: settings.chains };
}

/** Samplers may ask about any point; a subject's likelihood is defined only within its own supports. */
function within(unknowns: readonly Unknown[], point: Point): boolean {
  return unknowns.every(({ support }, j) => point[j] >= support[0] && point[j] <= support[1]);
}

/** Adds the log likelihood to each term that is still possible. */
function addLikelihood(likelihood: Likelihood, points: readonly Point[], terms: number[]): number[] {
  const possible = points.filter((point, i) => {
    if (!(terms[i] < Infinity && within(likelihood.unknowns, point))) terms[i] = -Infinity;
    return terms[i] > -Infinity;
  });
  const values = likelihood.logDensity(possible);
  let next = 0;
  return terms.map((term) => (term > -Infinity ? term + values[next++] : term));
}

function single(beliefs: readonly Belief[], likelihood: Likelihood): Posterior {
  const priors = beliefs.map(({ typical }) => typical);
  const logPrior = (point: Point): number => priors.reduce((sum, prior, j) => sum + prior.logDensity(point[j]), 0);
  return {
    unknowns: likelihood.unknowns,
    get guess() {
      return likelihood.guess;
    },
    logDensity: (points) => addLikelihood(likelihood, points, points.map(logPrior)),
  };
}

function populationTerm({ priors, define }: Population, values: Point, coefficients: readonly number[]): number {
  const distribution = define(values);
  if (!distribution) return -Infinity;
  const logPrior = priors.reduce((sum, prior, v) => sum + prior.logDensity(values[v]), 0);
  return coefficients.reduce((sum, x) => sum + distribution.logDensity(x), logPrior);
}

function hierarchical(study: Study, beliefs: readonly Belief[], subjects: readonly Likelihood[]): Posterior {
  const populations = beliefs.map(({ population }) => population);
  const shared = beliefs.flatMap(({ names, population }) =>
    population.priors.map((prior, v) => ({ name: names[v], support: prior.support, range: centralRange(prior) })),
  );
  const own = subjects.flatMap(({ unknowns, scorer }) =>
    unknowns.map((unknown) => ({ ...unknown, name: subjectName(unknown.name, scorer.subjects[0].name) })),
  );
  const startOf = (i: number): number => shared.length + i * beliefs.length;
  const logPrior = (point: Point): number => {
    let at = 0;
    return populations.reduce((sum, population, j) => {
      const values = point.slice(at, (at += population.priors.length));
      const coefficients = subjects.map((_, i) => point[startOf(i) + j]);
      return sum + populationTerm(population, values, coefficients);
    }, 0);
  };
  let found: Point | undefined;
  return {
    hierarchy: { populations, subjects },
    unknowns: [...shared, ...own],
    get guess() {
      const across = (j: number): number[] => subjects.map(({ guess }) => guess[j]);
      return (found ??= [
        ...beliefs.flatMap((belief, j) => guessPopulation(study, belief, across(j))),
        ...subjects.flatMap(({ guess }) => guess),
      ]);
    },
    logDensity: (points) =>
      subjects.reduce((terms, subject, i) => {
        const parts = points.map((point) => point.slice(startOf(i), startOf(i + 1)));
        return addLikelihood(subject, parts, terms);
      }, points.map(logPrior)),
  };
}

/** The best of some draws from the priors, given the subjects' guesses. */
function guessPopulation(study: Study, { free, population }: Belief, coefficients: readonly number[]): Point {
  const random = randomStream(study.seed, "sample", "population", free.name);
  let best = { values: [] as Point, term: -Infinity };
  for (let tries = 0; tries < (best.term > -Infinity ? 50 : 20000); tries++) {
    const values = population.priors.map((prior) => prior.draw(random));
    const term = populationTerm(population, values, coefficients);
    if (term > best.term && term < Infinity) best = { values, term };
  }
  if (best.term > -Infinity) return best.values;
  const span = `${Math.min(...coefficients).toPrecision(3)} to ${Math.max(...coefficients).toPrecision(3)}`;
  throw new InputError(
    `No population that the priors allow holds the subjects' starting values of ${free.name}, ${span}. Widen those priors, or narrow its range.`,
    { file: study.source.file },
  );
}

export function subjectName(parameter: string, subject: string): string {
  return `${parameter}[${subject}]`;
}
