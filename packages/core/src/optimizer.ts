import type { Component, Options, Random } from "./common.ts";

/** Minimises an objective in a box. */
export interface Optimizer extends Component {
  /** It asks for few, large batches, so a single fit gains from spreading each over threads. */
  readonly batches?: boolean;
  minimize(objective: Objective, search: Search): Promise<Minimum>;
}

export interface Objective {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** For a cost that can near 0 but never pass it, a gain that is not worth a long search. */
  readonly negligible?: number;
  /** The cost of each point; Infinity for an invalid one. Large batches are cheaper. Rejects once cancelled. */
  evaluate(points: readonly Float64Array[]): Promise<Float64Array>;
  /** For a likelihood, each point's cost trial by trial; undefined for an invalid point. */
  terms?(points: readonly Float64Array[]): Promise<(Float64Array | undefined)[]>;
  /** For a distance, each point's signed differences, whose Euclidean length is its cost; undefined for an invalid point. */
  residuals?(points: readonly Float64Array[]): Promise<(Float64Array | undefined)[]>;
  /**
   * The same objective with the solver's resolution chosen at `point` and then held, which makes it smooth and faster.
   * A rough one is for exploring: finish on one that is not.
   */
  near?(point: Float64Array, rough?: boolean): Objective;
}

export interface Search {
  /** Points inside the box, the most promising first. At least one. */
  readonly starts: readonly Float64Array[];
  readonly options: Options;
  readonly random: Random;
  /** Reports the best point so far. */
  progress(point: Float64Array, value: number): void;
}

export interface Minimum {
  readonly point: Float64Array;
  readonly value: number;
  /** The optimizer's own test of a minimum was met, as opposed to a limit on its work. */
  readonly converged: boolean;
  /** Why it stopped, if it did not converge. */
  readonly message?: string;
}
