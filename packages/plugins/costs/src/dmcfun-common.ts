// What DMCfun's four costs share: their options, and the sum over data sets.
import type { Distribution, PreparedCost } from "@firstpass/core";
import { evenCuts, type QuantileType } from "@firstpass/summaries/samples";
import { conventions, type SummaryCost, type SummaryPlan } from "@firstpass/summaries/summary";
import {
  countSchema,
  type FilledCell,
  filledCells,
  groupCells,
  optionsSchema,
  orInfinity,
  sharesOf,
  sharesSchema,
} from "./cells.ts";

interface DmcfunOptions {
  readonly nCAF?: number;
  readonly nDelta?: number;
  readonly pDelta?: number | number[];
  readonly tDelta?: 1 | 2;
  readonly quantileType?: QuantileType;
  readonly sumOver?: string;
}

const schema = optionsSchema({
  nCAF: countSchema("Bins of the conditional accuracy function. Default 5."),
  nDelta: countSchema("Evenly spaced quantiles, or tiles, of the correct response. Default 19."),
  pDelta: sharesSchema(100, "Percentiles to use in place of nDelta and tDelta.", 0),
  tDelta: { enum: [1, 2], description: "1 compares quantiles (default), 2 the means of equally filled tiles." },
  quantileType: { type: "integer", minimum: 1, maximum: 9, description: "R's type of sample quantile. Default 5." },
  sumOver: { type: "string", description: "A factor whose levels are separate data sets, whose costs add." },
});

function planOf({ nCAF = 5, nDelta = 19, pDelta, tDelta = 1, quantileType = 5 }: DmcfunOptions): SummaryPlan {
  const probs = sharesOf(pDelta)?.map((percent) => percent / 100);
  const points = !probs && tDelta === 2 ? { tiles: nDelta } : { probs: probs ?? evenCuts(nDelta + 1) };
  return { ...conventions.dmcfun, points, bins: nCAF, quantileType };
}

interface Naming {
  readonly name: string;
  readonly description: string;
  readonly unit?: string;
}

type Measure<Value> = (distributions: readonly Distribution[]) => Value;
type PrepareSet<Value> = (cells: readonly FilledCell[], plan: SummaryPlan) => Measure<Value>;

/** The cost `dmcfun_NAME`, which results call NAME, from what it measures in each data set. */
export function combinedCost<Value>(
  { name, description, unit }: Naming,
  prepareSet: PrepareSet<Value>,
  combine: (sets: readonly Measure<Value>[]) => Pick<PreparedCost, "evaluate" | "residuals">,
): SummaryCost {
  return {
    name: `dmcfun_${name}`,
    description,
    options: schema,
    summaries: planOf,
    prepare(observed, options: DmcfunOptions) {
      const sets = groupCells(filledCells(observed), options.sumOver === undefined ? [] : [options.sumOver], "sumOver");
      const measures = [...sets.values()].map((cells) => prepareSet(cells, planOf(options)));
      return { name, unit, horizon: Infinity, ...combine(measures) };
    },
  };
}

/** One that adds up its values for the data sets. */
export function dmcfunCost(naming: Naming, prepareSet: PrepareSet<number>): SummaryCost {
  return combinedCost(naming, prepareSet, (costs) => ({
    evaluate: (distributions) => orInfinity(costs.reduce((sum, cost) => sum + cost(distributions), 0)),
  }));
}
