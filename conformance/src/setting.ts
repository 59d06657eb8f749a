import type { Registry, Solver } from "@firstpass/core";
import type { ModelCase } from "./model-cases.ts";

/** True values of one response's CDF under a registered model. */
export interface Reference {
  /** The case's name in its reference file. */
  readonly id: string;
  readonly process: ModelCase;
  readonly response: number;
  readonly times: readonly number[];
  readonly cdf: readonly number[];
  /** How exact the values are. */
  readonly error: number;
}

/** What the suites know beside the component that they check. */
export interface Setting {
  /** Every model in it supplies processes for the solvers. */
  readonly registry: Registry;
  /** The solvers that another may be compared with. */
  readonly trusted: readonly Solver[];
  readonly references: readonly Reference[];
  readonly seed: number;
}

/** By rank, and then those that have none. */
export function inOrderOfChoice(solvers: readonly Solver[]): Solver[] {
  return solvers.toSorted((a, b) => (a.rank ?? 1e9) - (b.rank ?? 1e9));
}
