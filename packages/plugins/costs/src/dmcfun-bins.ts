// DMCfun's two statistics on quantile bins. Each takes 12 CDF values a cell. Neither is the textbook statistic of its
// name, nor has a chi-square distribution: choose them to repeat a DMCfun fit, and `g_squared` or `chi_square` otherwise.
import type { Cost, Distribution } from "@firstpass/core";
import { quantileBins } from "@firstpass/summaries/observed";
import { binMasses, leastMass, steps, usualProbs } from "./bins.ts";
import { type FilledCell, thinData } from "./cells.ts";
import { dmcfunCost } from "./dmcfun-common.ts";

const fewest = 5;
const shares = steps([...usualProbs, 1]);
/** What DMCfun takes as the predicted share of a bin that no trial can fall in. */
const emptyShare = 1e-4;

/** One response in one cell. Counts are per subject, and shares are of the cell's responses. */
interface Comparison {
  readonly count: number;
  readonly cellCount: number;
  /** Empty if the response is too rare to have bins; `predicted` then has its whole share. */
  readonly observed: readonly number[];
  readonly predicted: readonly number[];
}

function binStatistic(term: (comparison: Comparison) => number) {
  return (cells: readonly FilledCell[]) => {
    const subjects = new Set(cells.flatMap((cell) => cell.subjects)).size;
    const tables = cells.map((cell) => {
      const bins = cell.trials[0].times.map((_, response) =>
        quantileBins(
          cell.trials.map(({ times }) => times[response]),
          usualProbs,
          7,
          fewest,
        ),
      );
      const total = bins.reduce((sum, { count }) => sum + count, 0);
      if (total === 0) throw thinData(cell, `fewer than ${fewest} trials of every response`, "Leave that cell out");
      return bins.map(({ edges, count }) => ({
        ends: Float64Array.of(...edges, Infinity),
        count: count / subjects,
        cellCount: total / subjects,
        observed: count > 0 ? shares.map((share) => (share * count) / total) : [],
      }));
    });
    return (distributions: readonly Distribution[]): number => {
      let sum = 0;
      tables.forEach((table, i) => {
        const masses = table.map(({ ends }, response) => binMasses(distributions[cells[i].index], response, ends));
        const decided = masses.flat().reduce((total, mass) => total + mass, 0);
        table.forEach(({ ends, ...row }, response) => {
          const predicted = masses[response].map((mass, bin) =>
            ends[bin] === ends[bin - 1] ? emptyShare : Math.max(mass / decided, leastMass),
          );
          sum += term({ ...row, predicted });
        });
      });
      return sum;
    };
  };
}

function overBins({ observed, predicted }: Comparison, term: (observed: number, predicted: number) => number): number {
  return observed.reduce((sum, share, bin) => sum + term(share, predicted[bin]), 0);
}

export const dmcfunGs: Cost = dmcfunCost(
  { name: "gs", description: "DMCfun's GS: absolute G-squared terms over quantile bins" },
  binStatistic(
    (one) =>
      2 * one.cellCount * (one.count > 0 ? overBins(one, (o, m) => Math.abs(o * Math.log(o / m))) : one.predicted[0]),
  ),
);

export const dmcfunCs: Cost = dmcfunCost(
  { name: "cs", description: "DMCfun's CS: chi-square terms over quantile bins, weighted by each response's count" },
  binStatistic((one) => (one.count > 0 ? one.count * overBins(one, (o, m) => (o - m) ** 2 / m) : one.predicted[0])),
);
