import type { Cost } from "@firstpass/core";
import { byPosition } from "@firstpass/summaries/summary";
import { thinData } from "./cells.ts";
import { dmcfunCost } from "./dmcfun-common.ts";
import { observedProfile, predictedProfile, type Profile } from "./profile.ts";

/**
 * DMCfun's squared relative errors of each cell's delta values, of their mean over cells, and of the accuracies. It
 * costs as much as `dmcfun_rmse`. Choose it to repeat a DMCfun fit.
 */
export const dmcfunSpe: Cost = dmcfunCost(
  { name: "spe", description: "DMCfun's squared percentage error of delta values and conditional accuracy" },
  (cells, plan) => {
    const flatten = ({ times, accuracy }: Profile): number[] => {
      const each = times.length / cells.length;
      return [...times, ...byPosition(cells.map((_, i) => times.slice(i * each, (i + 1) * each))), ...accuracy];
    };
    const profile = observedProfile(cells, plan, "nCAF");
    const zero = profile.accuracy.indexOf(0);
    if (zero >= 0)
      throw thinData(
        cells[Math.floor(zero / plan.bins)],
        "a bin of accuracy 0, by which spe would divide,",
        "Lower nCAF",
      );
    const observed = flatten(profile);
    return (distributions) =>
      flatten(predictedProfile(cells, distributions, plan)).reduce(
        (sum, value, i) => sum + (1 - value / observed[i]) ** 2,
        0,
      );
  },
);
