// Asking a solver, and reading its answer without trusting it.
import {
  type Distribution,
  type Invalid,
  isInvalid,
  type Process,
  type Solver,
  type SolveRequest,
} from "@firstpass/core";
import { demand, demandClose, shown } from "../property.ts";

/** What rounding may add to any stated error. */
const ROUNDING = 1e-9;
/** An error is an estimate, and may be this many times too small. */
const LENIENCY = 2;
/** A result that is stated to be worse than this says too little to be judged. */
export const USELESS = 0.06;

const levels = [0.001, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];

export function solveAll(
  solver: Solver,
  processes: readonly Process[],
  request: SolveRequest,
): (Distribution | Invalid)[] {
  const results: unknown = solver.solve(processes, request);
  demand(
    Array.isArray(results) && results.length === processes.length,
    () =>
      `solve() must return an array with a result for each of the ${processes.length} processes, but returned ${shown(results)}`,
  );
  for (const result of results) {
    demand(
      typeof result === "object" && result !== null,
      () => `solve() gave ${shown(result)}, not a distribution or { invalid }`,
    );
    if (isInvalid(result)) continue;
    const { responses, error } = result as Distribution;
    for (const method of ["density", "cdf"])
      demand(typeof result[method] === "function", `a distribution needs the method ${method}()`);
    demand(
      Number.isInteger(responses) && responses > 0,
      () => `a distribution's responses must be their number, but is ${shown(responses)}`,
    );
    demand(
      typeof error === "number" && error >= 0,
      () => `a distribution's error must be a number, at least 0, but is ${shown(error)}`,
    );
  }
  return results;
}

/** One of a distribution's functions at ascending times. Every value must be written, and be a number. */
export function read(
  distribution: Distribution,
  method: "cdf" | "density" | "logDensity",
  response: number,
  times: ArrayLike<number>,
): Float64Array {
  const [given, out] = [Float64Array.from(times), new Float64Array(times.length).fill(NaN)];
  distribution[method]?.(response, given, out);
  const missing = out.findIndex(Number.isNaN);
  demand(missing < 0, () => `${method}() left NaN in out for response ${response} at ${times[missing]} s`);
  demand(
    given.every((time, i) => time === times[i]),
    `${method}() changed the times that it was given`,
  );
  return out;
}

export function responsesOf({ responses }: Distribution): number[] {
  return Array.from({ length: responses }, (_, response) => response);
}

export function totalCdf(distribution: Distribution, times: ArrayLike<number>): Float64Array {
  const total = new Float64Array(times.length);
  for (const response of responsesOf(distribution))
    read(distribution, "cdf", response, times).forEach((p, i) => (total[i] += p));
  return total;
}

/** Ascending times that cover a distribution: its quantiles, by a bisection that ends whatever the CDF does. */
export function timesOf(distribution: Distribution): number[] {
  const [total] = totalCdf(distribution, [Infinity]);
  const timeAt = (position: number): number => 0.01 * Math.sinh(position);
  let positions = levels.map(() => 4);
  for (let stride = 6; stride > 1e-6; stride /= 2) {
    const found = totalCdf(distribution, positions.map(timeAt));
    positions = positions.map((position, i) => position + (found[i] < levels[i] * total ? stride : -stride));
  }
  return [...new Set(positions.map((position) => Number(timeAt(position).toPrecision(6))))].sort((a, b) => a - b);
}

/** How far CDFs may be from the truth, or from each other. */
export function slackOf(...distributions: Distribution[]): number {
  return ROUNDING + LENIENCY * distributions.reduce((sum, { error }) => sum + error, 0);
}

export interface Correspondence {
  readonly response?: (response: number) => number;
  readonly time?: (time: number) => number;
  readonly allowed?: number;
}

/** `how` names the other distribution, as in "in a batch". */
export function demandSame(
  first: Distribution,
  other: Distribution,
  times: readonly number[],
  how: string,
  { response: match = (same) => same, time = (same) => same, allowed = slackOf(first, other) }: Correspondence = {},
): void {
  demand(first.responses === other.responses, `there are ${first.responses} responses, but ${other.responses} ${how}`);
  for (const response of responsesOf(first)) {
    const [ours, theirs] = [read(first, "cdf", response, times), read(other, "cdf", match(response), times.map(time))];
    const gaps = ours.map((p, i) => Math.abs(p - theirs[i]) || 0);
    const worst = gaps.indexOf(Math.max(...gaps));
    demandClose(
      ours[worst],
      theirs[worst],
      allowed,
      () => `the CDF of response ${response} at ${times[worst]} s differs ${how}`,
    );
  }
}
