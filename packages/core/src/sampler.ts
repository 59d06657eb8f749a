import type { Component, Interval, Options, Random } from "./common.ts";
import type { PriorDistribution } from "./prior.ts";

/** Draws from a posterior by Markov chains. Its caller keeps the draws, judges convergence and decides when to stop. */
export interface Sampler extends Component {
  start(posterior: Posterior, setup: ChainSetup): Chains;
}

export interface ChainSetup {
  /** How many chains the user asked for, if any number. */
  readonly chains?: number;
  readonly options: Options;
  /** The only source of chance. Draw from it in `warmUp` and `step`, never in `start`. */
  readonly random: Random;
  /** A value of `state()` or `split()` to go on from. */
  readonly saved?: unknown;
}

export interface Chains {
  /** Does a short stretch of warm-up, and says whether warm-up is over. */
  warmUp(): boolean;
  /** Moves every chain in a way that leaves the posterior invariant, and gives their points. The caller copies them. */
  step(): readonly Point[];
  /** All that is needed to go on to the very same draws, as JSON: no typed array, NaN or Infinity. */
  state(): unknown;
  /** If the chains are independent after warm-up: a state for each alone, so that they can run in parallel. */
  split?(): unknown[];
}

/** A value for each unknown. */
export type Point = readonly number[];

export interface Unknown {
  readonly name: string;
  /** The density is zero outside. */
  readonly support: Interval;
  /** A finite part of the support in which to look for starting points. */
  readonly range: Interval;
}

export interface LogDensity {
  readonly unknowns: readonly Unknown[];
  /** A point inside the supports at which the density is positive. */
  readonly guess: Point;
  /** Up to a constant; -Infinity where the density is zero. Large batches are cheaper. */
  logDensity(points: readonly Point[]): ArrayLike<number>;
}

export interface Posterior extends LogDensity {
  /** The factors of a hierarchical posterior. A sampler may ignore them, at a price in speed. */
  readonly hierarchy?: Hierarchy;
}

/** A point of a hierarchy holds each population's values in turn, then each subject's coefficients. */
export interface Hierarchy {
  /** One for each coefficient of a subject. */
  readonly populations: readonly Population[];
  /** Each subject's likelihood, as a function of its own coefficients. */
  readonly subjects: readonly LogDensity[];
}

/** How one coefficient is distributed over subjects. */
export interface Population {
  /** The priors of its unknown values: as a rule location and scale, and none if the coefficient has a plain prior. */
  readonly priors: readonly PriorDistribution[];
  /** Undefined if the values describe no distribution. */
  define(values: Point): PriorDistribution | undefined;
}
