// The comparison itself. It needs nothing of a row but CDF values, so a row may come from another package.
import { ComputeError } from "@firstpass/core";

/** What a solver, or another package, says. */
export interface Candidate {
  readonly name: string;
  /** By condition, then response, then time of the comparison's grid. Each totals its response's probability. */
  readonly cdfs: readonly (readonly (readonly number[])[])[];
  /** By condition, then response. Without them the probabilities are compared at the grid's last time. */
  readonly probabilities?: readonly (readonly number[])[];
  /** Its own estimate of the largest error of a CDF. */
  readonly error?: number;
  /** It simulates, and so may be off by its `error`. */
  readonly noisy?: boolean;
  /** To solve all conditions and give their CDFs. */
  readonly seconds?: number;
  /** The spec's cost, if there are data. */
  readonly cost?: number;
}

/** The largest absolute differences from the reference. Times are seconds, and the cost's difference has its sign. */
export interface Differences {
  readonly cdf: number;
  readonly p: number;
  readonly mean: number;
  readonly quantile: number;
  readonly cost?: number;
}

export interface CrosscheckRow extends Candidate {
  readonly differences: Differences;
  /** How far its CDFs and probabilities may differ. */
  readonly allowed: number;
  readonly agrees: boolean;
}

export interface Crosscheck {
  /** No row differs by more than it may, and no solver failed. */
  readonly agrees: boolean;
  /** The difference that is allowed between solvers that do not simulate. */
  readonly within: number;
  readonly conditions: readonly string[];
  readonly responses: readonly string[];
  /** In seconds, ascending from 0. */
  readonly times: readonly number[];
  /** The first is the reference. */
  readonly rows: readonly CrosscheckRow[];
  /** The solvers that do not take this model; and, marked `failed`, those that took it and threw. */
  readonly refused: readonly { readonly name: string; readonly reason: string; readonly failed?: boolean }[];
  readonly warnings: readonly string[];
}

const levels = [0.1, 0.3, 0.5, 0.7, 0.9];
/** The times of a response that is rarer than this are not compared: in a simulation they are mostly noise. */
const rare = 0.01;

/** The mean and the quantiles, given a response within the grid, of a CDF that is straight between times. */
function landmarks(times: readonly number[], cdf: readonly number[]): number[] {
  const total = cdf[cdf.length - 1];
  let mean = 0;
  for (let i = 1; i < times.length; i++) mean += ((cdf[i] - cdf[i - 1]) * (times[i] + times[i - 1])) / 2 / total;
  const quantiles = levels.map((level) => {
    const i = cdf.findIndex((value) => value >= level * total);
    if (i < 1) return i === 0 ? times[0] : NaN;
    return times[i - 1] + ((times[i] - times[i - 1]) * (level * total - cdf[i - 1])) / (cdf[i] - cdf[i - 1]);
  });
  return [mean, ...quantiles];
}

function differencesOf(times: readonly number[], reference: Candidate, other: Candidate): Differences {
  const found = { cdf: 0, p: 0, mean: 0, quantile: 0 };
  // Math.max keeps a NaN, which then fails the comparison.
  const note = (key: keyof typeof found, gap: number): number => (found[key] = Math.max(found[key], Math.abs(gap)));
  const last = times.length - 1;
  reference.cdfs.forEach((cell, c) =>
    cell.forEach((ours, r) => {
      const theirs = other.cdfs[c]?.[r];
      if (theirs?.length !== times.length)
        throw new ComputeError(`${other.name} did not give a CDF for every condition, response and time.`);
      ours.forEach((value, i) => note("cdf", (theirs[i] ?? NaN) - value));
      const [p, q] = [reference, other].map(({ probabilities }) => probabilities?.[c][r]);
      note("p", p === undefined || q === undefined ? theirs[last] - ours[last] : q - p);
      if (ours[last] < rare) return;
      const expected = landmarks(times, ours);
      landmarks(times, theirs).forEach((time, k) => note(k === 0 ? "mean" : "quantile", time - expected[k]));
    }),
  );
  const scored = reference.cost !== undefined && other.cost !== undefined;
  return scored ? { ...found, cost: other.cost === reference.cost ? 0 : other.cost - reference.cost } : found;
}

/** The comparison with one more row, which is judged against the first. `within` replaces the comparison's own. */
export function withRow(comparison: Crosscheck, candidate: Candidate, within: number = comparison.within): Crosscheck {
  const reference = comparison.rows[0] ?? candidate;
  const differences = differencesOf(comparison.times, reference, candidate);
  const noise = ({ noisy, error }: Candidate): number => (noisy && error && error < 1 ? error : 0);
  const allowed = Math.max(within, noise(reference) + noise(candidate));
  const agrees = differences.cdf <= allowed && differences.p <= allowed;
  const rows = [...comparison.rows, { ...candidate, differences, allowed, agrees }];
  return { ...comparison, agrees: comparison.agrees && agrees, rows };
}
