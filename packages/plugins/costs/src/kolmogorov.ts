// Kolmogorov-Smirnov costs. Each takes a CDF value for every trial. Choose them where outliers are many: no trial can
// move a distance by more than 1 / n. They have kinks, so they suit a search without gradients.
import type { Cost, Distribution } from "@firstpass/core";
import { pooledTimes } from "@firstpass/summaries/samples";
import { atCommonDeadline, filledCells, orInfinity } from "./cells.ts";

/** One response's ascending times and then the deadline, with room for the CDF there. */
interface Sample {
  readonly times: Float64Array;
  readonly cdf: Float64Array;
}

/**
 * The largest gap between the empirical and the predicted CDF of one distribution made of all responses (Voss, Rothermund
 * and Voss 2004): response 1 with negative times, then response 0, then any others in turn.
 */
function distance(samples: readonly Sample[], total: number, distribution: Distribution): number {
  let largest = 0;
  // Predicted minus empirical, where the response's stretch begins.
  let offset = 0;
  for (let place = 0; place < samples.length; place++) {
    const response = place < 2 && samples.length > 1 ? 1 - place : place;
    const { times, cdf } = samples[response];
    distribution.cdf(response, times, cdf);
    const count = times.length - 1;
    const after = offset + cdf[count] - count / total;
    // Mirrored, the gap is measured back from the stretch's end; its size is the same with the sign turned.
    const base = response === 1 ? -after : offset;
    for (let i = 0; i < count; i++) {
      const gap = base + cdf[i] - i / total;
      largest = Math.max(largest, gap, 1 / total - gap);
    }
    largest = Math.max(largest, Math.abs(after));
    offset = after;
  }
  return largest;
}

/** log P(K > x) for Kolmogorov's distribution, by whichever of its two series converges at once. */
function logKolmogorovTail(x: number): number {
  let sum = 0;
  if (x < 1) {
    for (let k = 1; k < 9; k += 2) sum += Math.exp(-((k * Math.PI) ** 2) / (8 * x * x));
    return x > 0 ? Math.log1p((-Math.sqrt(2 * Math.PI) * sum) / x) : 0;
  }
  for (let k = 1; k < 7; k++) sum += (-1) ** (k - 1) * Math.exp(-2 * (k * k - 1) * x * x);
  return Math.log(2 * sum) - 2 * x * x;
}

function kolmogorovCost(
  name: string,
  description: string,
  term: (distance: number, trials: number) => number,
  negligible?: number,
): Cost {
  return {
    name,
    description,
    prepare(observed) {
      const cells = filledCells(observed).map(({ index, trials }) => {
        const { deadline, times, total } = atCommonDeadline(trials);
        const samples = times.map((some) => pooledTimes([...some, Float64Array.of(deadline)]));
        return { index, deadline, total, samples: samples.map((times) => ({ times, cdf: times.slice() })) };
      });
      return {
        name: "ks",
        negligible,
        horizon: Math.max(...cells.map(({ deadline }) => deadline)),
        evaluate: (distributions) =>
          orInfinity(
            cells.reduce(
              (sum, { index, samples, total }) => sum + term(distance(samples, total, distributions[index]), total),
              0,
            ),
          ),
      };
    },
  };
}

export const ks: Cost = kolmogorovCost("ks", "The Kolmogorov-Smirnov distance, summed over cells", (gap) => gap);

export const fastdmKs: Cost = kolmogorovCost(
  "fastdm_ks",
  "fast-dm's Kolmogorov-Smirnov cost: minus the log of the product of the cells' p values",
  (gap, trials) => -logKolmogorovTail((Math.sqrt(trials) + 0.12 + 0.11 / Math.sqrt(trials)) * gap),
  // A good fit has p near 1, where the cost falls by large shares for next to no change in the distances.
  2e-4,
);
