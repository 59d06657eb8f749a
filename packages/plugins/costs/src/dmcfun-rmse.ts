import type { Cost } from "@firstpass/core";
import { dmcfunCost } from "./dmcfun-common.ts";
import { observedProfile, predictedProfile, weightedRmse } from "./profile.ts";

/**
 * The formula of `rmse` in milliseconds, on DMCfun's summaries. It takes about 150 CDF values a cell. Choose it to
 * repeat or compare with a DMCfun fit.
 */
export const dmcfunRmse: Cost = dmcfunCost(
  { name: "rmse", unit: "ms", description: "DMCfun's RMSE of delta values and conditional accuracy, in milliseconds" },
  (cells, plan) => {
    const profile = observedProfile(cells, plan, "nCAF");
    return (distributions) => 1000 * weightedRmse(profile, predictedProfile(cells, distributions, plan));
  },
);
