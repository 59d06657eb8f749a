import type { Options } from "@firstpass/core";
import { conventions, type SummaryCost, type SummaryPlan } from "@firstpass/summaries/summary";
import { countSchema, filledCells, optionsSchema, sharesOf, sharesSchema } from "./cells.ts";
import { summedLengths } from "./lengths.ts";
import { observedProfile, predictedProfile, rmseParts } from "./profile.ts";

function planOf(options: Options): SummaryPlan {
  const probs = sharesOf(options.probs);
  const usual = conventions.driftdm;
  return { ...usual, points: probs ? { probs } : usual.points, bins: (options.bins ?? usual.bins) as number };
}

/**
 * dRiftDM's root mean squared error of the correct response's quantiles and of the conditional accuracy function. It
 * takes about 100 CDF values a cell, however many trials there are. Choose it to fit summaries averaged over subjects,
 * or to shrug off outliers; it ignores the shape of error times and gives no standard errors.
 */
export const rmse: SummaryCost = {
  name: "rmse",
  description: "dRiftDM's RMSE of quantiles and conditional accuracy, in seconds",
  options: optionsSchema({
    probs: sharesSchema(1, "The quantiles to compare. Default 0.1, 0.2, ..., 0.9."),
    bins: countSchema("Bins of the conditional accuracy function. Default 5."),
  }),
  summaries: planOf,
  prepare(observed, options) {
    const plan = planOf(options);
    const cells = filledCells(observed);
    const profile = observedProfile(cells, plan, "bins");
    return {
      name: "rmse",
      unit: "s",
      horizon: Infinity,
      ...summedLengths((distributions) => rmseParts(profile, predictedProfile(cells, distributions, plan), 1)),
    };
  },
};
