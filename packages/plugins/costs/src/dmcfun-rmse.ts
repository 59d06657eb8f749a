import type { Cost } from "@firstpass/core";
import { combinedCost } from "./dmcfun-common.ts";
import { summedLengths } from "./lengths.ts";
import { observedProfile, predictedProfile, rmseParts } from "./profile.ts";

/**
 * The formula of `rmse` in milliseconds, on DMCfun's summaries. It takes about 150 CDF values a cell. Choose it to
 * repeat or compare with a DMCfun fit.
 */
export const dmcfunRmse: Cost = combinedCost(
  { name: "rmse", unit: "ms", description: "DMCfun's RMSE of delta values and conditional accuracy, in milliseconds" },
  (cells, plan) => {
    const profile = observedProfile(cells, plan, "nCAF");
    return (distributions) => rmseParts(profile, predictedProfile(cells, distributions, plan), 1000);
  },
  (sets) => summedLengths((distributions) => sets.flatMap((partsOf) => partsOf(distributions))),
);
