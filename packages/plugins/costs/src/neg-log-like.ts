import type { Cost, Distribution, Observed } from "@firstpass/core";
import { survivalAt } from "@firstpass/numerics/distribution";
import { pooledTimes } from "@firstpass/summaries/samples";
import { noTrials, orInfinity } from "./cells.ts";

/** Below this a density has lost digits, or would underflow the running product. */
const tiny = 1e-150;

/** The trials of one cell and response, or a cell's timeouts, as distinct ascending times. */
interface Tally {
  readonly cell: number;
  /** -1 for timeouts. */
  readonly response: number;
  readonly times: Float64Array;
  readonly counts: Int32Array;
  /** Room for a number at each time. */
  readonly values: Float64Array;
}

/** One subject's trials within a tally, as positions in its times. */
interface Run {
  readonly tally: Tally;
  readonly positions: Int32Array;
}

/**
 * Minus the log likelihood, with each timeout as a trial censored at its deadline. It takes one density for each
 * distinct time. Choose it unless a model has no density or a published fit used another cost: it is the most
 * efficient, and the only one that gives standard errors, AIC and BIC.
 */
export const negLogLike: Cost = {
  name: "neg_log_like",
  description: "Minus the log likelihood; timeouts count as censored trials",
  likelihood: true,
  prepare(observed) {
    const all = observed.cells.flatMap((_, cell) => talliesOf(observed.subjects, cell, observed.responses.length));
    if (all.length === 0) throw noTrials(observed.subjects);
    let runs: Run[] | undefined;
    return {
      name: "neg_log_like",
      horizon: all.reduce((latest, { times }) => Math.max(latest, times[times.length - 1]), 0),
      evaluate(distributions) {
        let sum = 0;
        for (let k = 0; k < all.length; k++) sum += logLikelihood(all[k], distributions[all[k].cell]);
        return orInfinity(-sum);
      },
      terms: (distributions) => termsOf(all, (runs ??= runsOf(observed, all)), distributions),
    };
  },
};

function talliesOf(subjects: Observed["subjects"], cell: number, responses: number): Tally[] {
  const trials = subjects.map(({ cells }) => cells[cell]);
  const tallies = [];
  for (let response = 0; response < responses; response++)
    tallies.push(tallyOf(cell, response, pooledTimes(trials.map(({ times }) => times[response]))));
  tallies.push(tallyOf(cell, -1, pooledTimes(trials.map(({ timeouts }) => timeouts))));
  return tallies.filter(({ times }) => times.length > 0);
}

function tallyOf(cell: number, response: number, ascending: Float64Array): Tally {
  const times = ascending.filter((time, i) => time !== ascending[i - 1]);
  const counts = new Int32Array(times.length);
  let at = 0;
  for (const time of ascending) counts[time === times[at] ? at : ++at]++;
  return { cell, response, times, counts, values: new Float64Array(times.length) };
}

/** A logarithm costs as much as a fast density, so densities are multiplied until the product nears its limits. */
function logLikelihood({ response, times, counts, values }: Tally, distribution: Distribution): number {
  if (response >= 0) {
    distribution.density(response, times, values);
    let sum = 0;
    let product = 1;
    let i = 0;
    for (; i < values.length && values[i] > tiny; i++) {
      const count = counts[i];
      if (count > 8) sum += count * Math.log(values[i]);
      else
        for (let k = 0; k < count; k++) {
          product *= values[i];
          if (product > tiny && product < 1 / tiny) continue;
          sum += Math.log(product);
          product = 1;
        }
    }
    if (i === values.length) return sum + Math.log(product);
  }
  logTerms(distribution, response, times, values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += counts[i] * values[i];
  return sum;
}

function logTerms(distribution: Distribution, response: number, times: Float64Array, out: Float64Array): void {
  if (response < 0) for (let i = 0; i < times.length; i++) out[i] = Math.log(survivalAt(distribution, times[i]));
  else if (distribution.logDensity) distribution.logDensity(response, times, out);
  else {
    distribution.density(response, times, out);
    for (let i = 0; i < times.length; i++) out[i] = Math.log(Math.max(out[i], 0));
  }
}

/** In the order of `PreparedCost.terms`. */
function runsOf({ subjects }: Observed, tallies: readonly Tally[]): Run[] {
  return subjects.flatMap(({ cells }) =>
    tallies.map((tally) => {
      const { times, timeouts } = cells[tally.cell];
      let at = 0;
      const positions = Int32Array.from(tally.response < 0 ? timeouts : times[tally.response], (time) => {
        while (tally.times[at] < time) at++;
        return at;
      });
      return { tally, positions };
    }),
  );
}

function termsOf(
  tallies: readonly Tally[],
  runs: readonly Run[],
  distributions: readonly Distribution[],
): Float64Array {
  tallies.forEach(({ cell, response, times, values }) => logTerms(distributions[cell], response, times, values));
  const terms = new Float64Array(runs.reduce((count, { positions }) => count + positions.length, 0));
  for (let k = 0, at = 0; k < runs.length; k++) at = writeRun(runs[k], terms, at);
  return terms;
}

function writeRun({ tally: { values }, positions }: Run, terms: Float64Array, first: number): number {
  for (let i = 0; i < positions.length; i++) terms[first + i] = orInfinity(-values[positions[i]]);
  return first + positions.length;
}
