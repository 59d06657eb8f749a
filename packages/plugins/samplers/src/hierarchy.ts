import type { Hierarchy, Point, Population, PriorDistribution } from "@firstpass/core";

/** A point of a hierarchy in its parts, with each subject's log likelihood. */
export interface HierarchyPoint {
  /** The values of each population. */
  populations: number[][];
  subjects: number[][];
  logLikelihoods: number[];
}

export function splitPopulations({ populations }: Hierarchy, point: Point): number[][] {
  let at = 0;
  return populations.map(({ priors }) => point.slice(at, (at += priors.length)));
}

export function splitSubjects({ populations, subjects }: Hierarchy, point: Point): number[][] {
  let at = point.length - subjects.length * populations.length;
  return subjects.map(() => point.slice(at, (at += populations.length)));
}

export function joinParts(parts: readonly Point[], joined: number[] = []): number[] {
  for (const part of parts) for (const value of part) joined.push(value);
  return joined;
}

export function flatten({ populations, subjects }: HierarchyPoint): number[] {
  return joinParts(subjects, joinParts(populations));
}

/** The log prior of a population's values, plus the log density of coefficient `index` of each subject under them. */
export function populationLogDensity(
  population: Population,
  values: Point,
  subjects: readonly Point[],
  index: number,
): number {
  let sum = 0;
  for (let v = 0; v < values.length; v++) sum += population.priors[v].logDensity(values[v]);
  const distribution = sum > -Infinity ? population.define(values) : undefined;
  if (!distribution) return -Infinity;
  for (const subject of subjects) sum += distribution.logDensity(subject[index]);
  return sum < Infinity ? sum : -Infinity;
}

/** The distribution of each coefficient, for values at which the posterior is positive. */
export function distributionsAt({ populations }: Hierarchy, values: readonly Point[]): PriorDistribution[] {
  return populations.map((population, j) => population.define(values[j]) as PriorDistribution);
}

export function subjectLogPrior(distributions: readonly PriorDistribution[], subject: Point): number {
  let sum = 0;
  for (let j = 0; j < subject.length; j++) sum += distributions[j].logDensity(subject[j]);
  return sum < Infinity ? sum : -Infinity;
}
