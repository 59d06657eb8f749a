import type { Component, Options, Random } from "./common.ts";
import type { Invalid } from "./errors.ts";
import type { Process } from "./process.ts";

/** Turns processes into distributions. Any solver runs any model whose processes it accepts. */
export interface Solver extends Component {
  /** `solver: auto` takes, for each process, the accepting solver with the lowest rank. Without one: by name only. */
  readonly rank?: number;
  /** True, or the reason why not. */
  accepts(process: Process): true | string;
  /**
   * Chooses a resolution that meets the tolerance for all of these processes. A search passes it back as
   * `request.plan` for nearby ones, so that its cost stays smooth. Plain JSON.
   */
  plan?(processes: readonly Process[], request: SolveRequest): unknown;
  /**
   * Takes many processes at once, so that vector lanes fill. No result may depend on the other processes of the call,
   * and each stays usable after later calls.
   */
  solve(processes: readonly Process[], request: SolveRequest): (Distribution | Invalid)[];
}

export interface SolveRequest {
  /** The largest acceptable absolute error of a CDF. */
  readonly tolerance: number;
  /** No time past this will be asked for. If it is Infinity, any may be, Infinity included. */
  readonly horizon: number;
  readonly options: Options;
  /** For solvers that draw random numbers. */
  readonly seed: number;
  readonly plan?: unknown;
}

/**
 * Responses and their times, in seconds. Densities and CDFs are defective: each totals its response's probability.
 * What all responses leave of 1 at time Infinity is the undecided mass. `times` ascend, and `out` is as long.
 */
export interface Distribution {
  readonly responses: number;
  /** An estimate of the largest absolute error of a CDF. It may be a getter that does the work when asked. */
  readonly error: number;
  /** If the family is defined so that its CDFs are not its densities' integrals, or do not total 1: how and why. */
  readonly improper?: string;
  density(response: number, times: Float64Array, out: Float64Array): void;
  cdf(response: number, times: Float64Array, out: Float64Array): void;
  /** For where the density underflows. */
  logDensity?(response: number, times: Float64Array, out: Float64Array): void;
  /** The probability of no response by `time`, for where 1 minus the CDFs cancels. */
  survival?(time: number): number;
  /** Exact draws; without this the CDF is inverted. An undecided trial has response -1 and time Infinity. */
  draw?(random: Random, responses: Int32Array, times: Float64Array): void;
}
