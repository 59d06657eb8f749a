// The textbook statistics on the counts in quantile bins. Each takes about six CDF values a response and cell. Choose
// them where outliers would sway a likelihood, or to follow the quantile-based literature.
import type { Cost } from "@firstpass/core";
import { quantileBins } from "@firstpass/summaries/observed";
import { countUpTo, type QuantileType } from "@firstpass/summaries/samples";
import { binMasses, leastMass, steps, usualProbs } from "./bins.ts";
import {
  atCommonDeadline,
  countSchema,
  filledCells,
  optionsSchema,
  orInfinity,
  sharesOf,
  sharesSchema,
} from "./cells.ts";

/** One response's bins, the last of which ends at the deadline. Takes each subject's times. */
function binsOf(
  samples: Float64Array[],
  deadline: number,
  probs: readonly number[],
  type: QuantileType,
  fewest: number,
) {
  const { edges } = quantileBins(samples, probs, type, fewest);
  const total = samples.reduce((count, { length }) => count + length, 0);
  // An averaged quantile has its nominal share below it. One subject's trials are counted, which is right for ties too.
  const below = edges.map((edge, i) => (samples.length === 1 ? countUpTo(samples[0], edge) : probs[i] * total));
  const cuts = [...edges, deadline]
    .map((end, i) => ({ end, below: below[i] ?? total }))
    .filter(({ end }, i, all) => end !== all[i + 1]?.end);
  return { ends: Float64Array.from(cuts, ({ end }) => end), counts: steps(cuts.map((cut) => cut.below)) };
}

function multinomialCost(
  name: string,
  description: string,
  term: (observed: number, expected: number) => number,
): Cost {
  return {
    name,
    description,
    options: optionsSchema({
      probs: sharesSchema(1, "The quantiles that cut each response's bins. Default 0.1, 0.3, 0.5, 0.7, 0.9."),
      quantileType: { type: "integer", minimum: 1, maximum: 9, description: "R's type of sample quantile. Default 7." },
      minTrials: countSchema("A response with fewer trials has a single bin. Default 10."),
    }),
    prepare(observed, options) {
      const probs = sharesOf(options.probs) ?? usualProbs;
      const { quantileType = 7, minTrials = 10 } = options as { quantileType?: QuantileType; minTrials?: number };
      const tables = filledCells(observed).map(({ index, trials }) => {
        const { deadline, times, total } = atCommonDeadline(trials);
        const bins = times.map((samples) => binsOf(samples, deadline, probs, quantileType, minTrials));
        const timeouts = times.flat().reduce((left, { length }) => left - length, total);
        return { index, deadline, total, bins, timeouts };
      });
      return {
        name,
        horizon: Math.max(...tables.map(({ deadline }) => deadline)),
        evaluate(distributions) {
          let sum = 0;
          for (const { index, total, bins, timeouts } of tables) {
            let undecided = 1;
            bins.forEach(({ ends, counts }, response) =>
              binMasses(distributions[index], response, ends).forEach((mass, bin) => {
                undecided -= mass;
                sum += term(counts[bin], total * Math.max(mass, leastMass));
              }),
            );
            sum += term(timeouts, total * Math.max(undecided, leastMass));
          }
          return orInfinity(sum);
        },
      };
    },
  };
}

export const gSquared: Cost = multinomialCost(
  "g_squared",
  "The likelihood-ratio statistic G-squared over quantile bins",
  (observed, expected) => (observed > 0 ? 2 * observed * Math.log(observed / expected) : 0),
);

export const chiSquare: Cost = multinomialCost(
  "chi_square",
  "Pearson's chi-square over quantile bins",
  (observed, expected) => (observed - expected) ** 2 / expected,
);
