import type { Cost } from "@firstpass/core";
import { quantileBins } from "@firstpass/summaries/observed";
import { binMasses, steps, usualProbs } from "./bins.ts";
import { atCommonDeadline, filledCells, orInfinity, thinData } from "./cells.ts";

const fewest = 12;
const shares = steps([...usualProbs, 1]);

/**
 * Chi-square as fast-dm defines it: nominal counts between type 2 quantiles, and nothing for a rare response. It takes
 * six CDF values a response and cell. Choose it to repeat a fast-dm fit, and `chi_square` otherwise.
 */
export const fastdmCs: Cost = {
  name: "fastdm_cs",
  description: "fast-dm's chi-square, which leaves out responses with fewer than 12 trials",
  prepare(observed) {
    const rows = filledCells(observed).flatMap((cell) => {
      const { deadline, times, total } = atCommonDeadline(cell.trials);
      const frequent = times.flatMap((samples, response) => {
        const { edges, count } = quantileBins(samples, usualProbs, 2, fewest);
        return count > 0
          ? [{ index: cell.index, response, ends: Float64Array.of(...edges, deadline), count, total }]
          : [];
      });
      if (frequent.length === 0)
        throw thinData(cell, `fewer than ${fewest} trials of every response`, "Leave that cell out");
      return frequent;
    });
    return {
      name: "cs",
      horizon: Math.max(...rows.map(({ ends }) => ends[ends.length - 1])),
      evaluate(distributions) {
        let sum = 0;
        for (const { index, response, ends, count, total } of rows)
          binMasses(distributions[index], response, ends).forEach((mass, bin) => {
            const expected = Math.max(total * mass, 1e-5);
            sum += (shares[bin] * count - expected) ** 2 / expected;
          });
        return orInfinity(sum);
      },
    };
  },
};
