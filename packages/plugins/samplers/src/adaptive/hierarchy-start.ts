// Where the chains of a hierarchy begin: each subject near its own mode, and the populations fitted to those.
import type { Hierarchy, LogDensity, Point, Posterior, Random } from "@firstpass/core";
import { inverse, zeros } from "@firstpass/numerics/matrix";
import { type HierarchyPoint, populationLogDensity, splitPopulations, splitSubjects } from "../hierarchy.ts";
import { evaluate, retreat, scatter } from "../metropolis.ts";
import { component, draw } from "./mixture.ts";
import { climb, laplaceCovariance } from "./mode.ts";
import { fromFree, searchSpace } from "./space.ts";
import type { Surrogate } from "./surrogate.ts";

export interface SubjectStart {
  readonly surrogate: Surrogate;
  /** One for each chain. */
  readonly points: number[][];
}

/** A subject's likelihood with its plain priors, and a wide normal in place of each unknown population. */
function unpooled({ populations }: Hierarchy, subject: LogDensity): LogDensity {
  const priors = populations.map((population) => (population.priors.length === 0 ? population.define([]) : undefined));
  const logPrior = (point: Point): number =>
    subject.unknowns.reduce((sum, { range: [lower, upper] }, j) => {
      const wide = -0.5 * ((2 * point[j] - lower - upper) / (upper - lower)) ** 2;
      return sum + (priors[j]?.logDensity(point[j]) ?? wide);
    }, 0);
  return {
    unknowns: subject.unknowns,
    guess: subject.guess,
    logDensity: (points) => evaluate(subject, points).map((value, i) => value + logPrior(points[i])),
  };
}

/** Climbs from the subject's guess and from the median of the earlier subjects' modes, and keeps the higher mode. */
export function startSubject(
  hierarchy: Hierarchy,
  earlier: readonly SubjectStart[],
  chains: number,
  random: Random,
): SubjectStart {
  const target = unpooled(hierarchy, hierarchy.subjects[earlier.length]);
  const space = searchSpace(target.unknowns);
  const median = target.guess.map(
    (_, j) => earlier.map(({ surrogate }) => surrogate.centre[j]).sort((a, b) => a - b)[earlier.length >> 1],
  );
  const [other] = earlier.length < 2 ? scatter(target, 10, random) : retreat(target, [median], target.guess);
  const [mode] = [target.guess, other.point]
    .map((start) => climb(target, space, start))
    .sort((a, b) => b.logDensity - a.logDensity);
  const covariance = laplaceCovariance(target, space, mode);
  const centre = fromFree(space, mode.free);
  const nudged = mode.free.map((z) => z + 1e-4);
  const stretch = fromFree(space, nudged).map((x, j) => (x - centre[j]) / 1e-4);
  const precision = inverse(covariance.map((row, i) => row.map((entry, j) => entry * stretch[i] * stretch[j])));
  const laplace = [component(1, mode.free, covariance)];
  const draws = Array.from({ length: chains }, () => fromFree(space, draw(laplace, random)));
  return {
    surrogate: {
      centre,
      slope: centre.map(() => 0),
      precision: (precision ?? zeros(centre.length)).map((row) => Array.from(row)),
    },
    points: retreat(target, draws, centre).map(({ point }) => point),
  };
}

/** A chain's first point, given its subjects. If the populations cannot hold those, it is the posterior's guess. */
export function startChain(posterior: Posterior, hierarchy: Hierarchy, proposed: number[][]): HierarchyPoint {
  const guesses = splitPopulations(hierarchy, posterior.guess);
  const held = hierarchy.populations.every(
    (population, j) => populationLogDensity(population, guesses[j], proposed, j) > -Infinity,
  );
  const subjects = held ? proposed : splitSubjects(hierarchy, posterior.guess);
  let at = 0;
  const populations = hierarchy.populations.map((population, j) => {
    const unknowns = posterior.unknowns.slice(at, (at += population.priors.length));
    if (!held || unknowns.length === 0) return guesses[j];
    const logDensity = (points: readonly Point[]): number[] =>
      points.map((values) => populationLogDensity(population, values, subjects, j));
    const space = searchSpace(unknowns);
    return fromFree(space, climb({ unknowns, guess: guesses[j], logDensity }, space, guesses[j]).free);
  });
  const logLikelihoods = subjects.map((point, i) => evaluate(hierarchy.subjects[i], [point])[0]);
  return { populations, subjects, logLikelihoods };
}
