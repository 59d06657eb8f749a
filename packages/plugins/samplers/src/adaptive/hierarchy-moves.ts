// The three moves of a hierarchy's sweep. Each leaves the posterior invariant when it is not tuning.
import type { Hierarchy, PriorDistribution, Random, Unknown } from "@firstpass/core";
import { identity } from "@firstpass/numerics/matrix";
import {
  type HierarchyPoint,
  distributionsAt,
  joinParts,
  populationLogDensity,
  splitPopulations,
  subjectLogPrior,
} from "../hierarchy.ts";
import { acceptance, evaluate } from "../metropolis.ts";
import { type Conditional, type Mapped, colour, conditional, fromScores, toScores } from "./conditional.ts";
import { type Mixture, component, drawNear, logDensity } from "./mixture.ts";
import { type Proposal, propose, tune } from "./proposal.ts";
import { type Parabola, type Surrogate, parabola } from "./surrogate.ts";

/** What warm-up learns. */
export interface Tuning {
  surrogates: Surrogate[];
  subjectSteps: number[];
  /** For each population value, in units of the subjects' spread. */
  populationSteps: number[][];
  /** For all population values at once. */
  proposal?: Proposal;
}

/** What follows from a chain's population values. */
export interface Given {
  readonly distributions: readonly PriorDistribution[];
  readonly curves: readonly Parabola[];
  readonly conditionals: readonly (Conditional | undefined)[];
}

/** They need no likelihood, so enough are made to come close to a Gibbs draw. */
const populationRounds = 4;

export class HierarchyMoves {
  /** Whether step sizes adapt. */
  adapting = false;
  private readonly hierarchy: Hierarchy;
  private readonly unknowns: readonly Unknown[];
  private readonly tuning: Tuning;
  private readonly random: Random;
  private readonly standard: Mixture;
  /** Those of plain priors, which never change. */
  private readonly fixedCurves: Parabola[] = [];

  /** `unknowns` are those of the populations. */
  constructor(hierarchy: Hierarchy, unknowns: readonly Unknown[], tuning: Tuning, random: Random) {
    this.hierarchy = hierarchy;
    this.unknowns = unknowns;
    this.tuning = tuning;
    this.random = random;
    const origin = hierarchy.populations.map(() => 0);
    this.standard = [component(1, origin, identity(origin.length))];
  }

  given(values: readonly number[][]): Given {
    const distributions = distributionsAt(this.hierarchy, values);
    const curves = distributions.map((distribution, j) =>
      values[j].length > 0 ? parabola(distribution) : (this.fixedCurves[j] ??= parabola(distribution)),
    );
    const conditionals = this.hierarchy.subjects.map(({ unknowns }, i) =>
      conditional(unknowns, this.tuning.surrogates[i], curves),
    );
    return { distributions, curves, conditionals };
  }

  /** Random walks of each population value, with the subjects held. It suffices where the data pin the subjects down. */
  movePopulations(chain: HierarchyPoint): void {
    const { random } = this;
    const { subjects } = chain;
    this.hierarchy.populations.forEach((population, j) => {
      const steps = this.tuning.populationSteps[j];
      const values = chain.populations[j];
      if (values.length === 0) return;
      const mean = subjects.reduce((sum, point) => sum + point[j], 0) / subjects.length;
      const spread = Math.sqrt(subjects.reduce((sum, point) => sum + (point[j] - mean) ** 2, 0) / subjects.length);
      let here = populationLogDensity(population, values, subjects, j);
      for (let turn = 0; turn < populationRounds * values.length; turn++) {
        const v = turn % values.length;
        const old = values[v];
        // Jumps that avoid zero mix half again as fast as normal ones (Yang and Rodriguez 2013).
        const jump = 2 * random.uniform() - 1;
        values[v] += (spread || 1) * steps[v] * (jump + 0.8 * Math.sign(jump));
        const there = populationLogDensity(population, values, subjects, j);
        const chance = acceptance(there - here);
        if (this.adapting) steps[v] *= Math.exp(0.1 * (chance - 0.35));
        if (random.uniform() < chance) here = there;
        else values[v] = old;
      }
    });
  }

  /** Moves one subject in every chain, with the populations held. */
  moveSubject(i: number, chains: readonly HierarchyPoint[], givens: readonly Given[]): void {
    const { random, tuning } = this;
    const walking = random.uniform() < 0.08;
    const moves = chains.map(({ subjects }, c) => {
      const { conditionals, distributions } = givens[c];
      const move = walking ? this.walk(i, subjects[i], conditionals[i]) : this.redraw(i, subjects[i], conditionals[i]);
      if (!move) return undefined;
      const prior = subjectLogPrior(distributions, move.point) - subjectLogPrior(distributions, subjects[i]);
      return prior > -Infinity ? { point: move.point, logRatio: move.logRatio + prior } : undefined;
    });
    const points = moves.map((move) => move?.point);
    evaluate(this.hierarchy.subjects[i], points).forEach((logLikelihood, c) => {
      const move = moves[c];
      const chance = move ? acceptance(logLikelihood - chains[c].logLikelihoods[i] + move.logRatio) : 0;
      if (this.adapting && !walking) {
        tuning.subjectSteps[i] = Math.min(1, Math.max(0.01, tuning.subjectSteps[i] * Math.exp(0.15 * (chance - 0.35))));
      }
      if (!move || random.uniform() >= chance) return;
      chains[c].subjects[i] = move.point;
      chains[c].logLikelihoods[i] = logLikelihood;
    });
  }

  /**
   * Proposes all population values at once and carries each subject along at its present scores. A subject that the
   * data pin down stays put, and one that they do not shifts and scales with the population, which opens the funnel.
   */
  moveTogether(chains: readonly HierarchyPoint[], givens: readonly Given[], proposal: Proposal): void {
    const moves = chains.map(({ populations }) =>
      propose(proposal, this.unknowns, joinParts(populations), this.random),
    );
    const carried = moves.map((move, c) =>
      move.logRatio > -Infinity ? this.carry(chains[c], givens[c], move.point) : undefined,
    );
    this.hierarchy.subjects.forEach((subject, i) => {
      const points = carried.map((next) => (next && next.logRatio > -Infinity ? next.subjects[i] : undefined));
      evaluate(subject, points).forEach((logLikelihood, c) => {
        const next = carried[c];
        if (!next) return;
        next.logLikelihoods.push(logLikelihood);
        next.logRatio += logLikelihood - chains[c].logLikelihoods[i];
      });
    });
    carried.forEach((next, c) => {
      const chance = next ? acceptance(next.logRatio + moves[c].logRatio) : 0;
      if (this.adapting) tune(proposal, moves[c], chance);
      if (!next || this.random.uniform() >= chance) return;
      chains[c].populations = next.populations;
      chains[c].subjects = next.subjects;
      chains[c].logLikelihoods = next.logLikelihoods;
    });
  }

  /** The chain under new population values, and all of the log ratio that needs no likelihood. */
  private carry(chain: HierarchyPoint, given: Given, values: number[]): (HierarchyPoint & Step) | undefined {
    const { hierarchy } = this;
    const populations = splitPopulations(hierarchy, values);
    if (hierarchy.populations.some((population, j) => !population.define(populations[j]))) return undefined;
    const { conditionals } = this.given(populations);
    const subjects: number[][] = [];
    let logRatio = 0;
    for (const [i, from] of given.conditionals.entries()) {
      const to = conditionals[i];
      if (!from || !to) return undefined;
      const here = toScores(from, chain.subjects[i]);
      const there = fromScores(to, here.scores);
      if (!Number.isFinite(there.logJacobian - here.logJacobian)) return undefined;
      logRatio += there.logJacobian - here.logJacobian;
      subjects.push(there.point);
    }
    hierarchy.populations.forEach((population, j) => {
      logRatio += populationLogDensity(population, populations[j], subjects, j);
      logRatio -= populationLogDensity(population, chain.populations[j], chain.subjects, j);
    });
    return { populations, subjects, logLikelihoods: [], logRatio };
  }

  /** New scores from a t distribution: independent of the old ones if the approximation has earned a step of 1. */
  private redraw(i: number, point: number[], approximation?: Conditional): SubjectMove | undefined {
    if (!approximation) return undefined;
    const here = toScores(approximation, point);
    if (!Number.isFinite(here.logJacobian)) return undefined;
    const scores = drawNear(this.standard[0], here.scores, this.tuning.subjectSteps[i], this.random);
    const there = fromScores(approximation, scores);
    const weight = (mapped: Mapped): number => mapped.logJacobian - logDensity(this.standard, mapped.scores, []);
    return Number.isFinite(there.logJacobian)
      ? { point: there.point, logRatio: weight(there) - weight(here) }
      : undefined;
  }

  /** A plain random walk, which frees a subject from wherever the approximation fails. */
  private walk(i: number, point: number[], approximation?: Conditional): SubjectMove {
    const { random } = this;
    const size = 1.5 * 10 ** -random.uniform();
    const jump = point.map(() => size * random.normal());
    if (approximation) colour(approximation.factor, jump);
    else this.hierarchy.subjects[i].unknowns.forEach(({ range }, j) => (jump[j] *= 0.01 * (range[1] - range[0])));
    return { point: point.map((x, j) => x + jump[j]), logRatio: 0 };
  }
}

interface Step {
  logRatio: number;
}

interface SubjectMove extends Step {
  readonly point: number[];
}
