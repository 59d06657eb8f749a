// Which summaries a description shows.
import { InputError, suggest } from "@firstpass/core";
import { evenCuts, type QuantileType } from "@firstpass/summaries/samples";
import { conventions, type SummaryCost, type SummaryPlan } from "@firstpass/summaries/summary";
import type { Study } from "../study.ts";

export interface DescribeSettings {
  /** Whose definitions and defaults to follow. By default those of the model's cost, or else dRiftDM's. */
  readonly convention?: "driftdm" | "dmcfun";
  /** Probabilities, or how many evenly spaced ones. */
  readonly quantiles?: readonly number[] | number;
  /** The means of this many equally filled tiles, in place of quantiles. */
  readonly tiles?: number;
  /** R's type of sample quantile, 1 to 9. */
  readonly quantileType?: number;
  /** Of the conditional accuracy function. */
  readonly bins?: number;
  /** The factor whose levels the delta functions compare. By default the model's own factor, or else the first. */
  readonly delta?: string;
  /** The level that the others are compared with. By default the first. */
  readonly baseline?: string;
}

export const describeSettingNames: readonly (keyof DescribeSettings)[] = [
  "convention",
  "quantiles",
  "tiles",
  "quantileType",
  "bins",
  "delta",
  "baseline",
];

const mostPoints = 1000;

function whole(name: string, value: number, most = mostPoints): number {
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw new InputError(`${name} must be a whole number from 1 to ${most}, but is ${value}.`);
}

function probabilitiesOf(quantiles: readonly number[] | number): number[] {
  if (typeof quantiles === "number" && quantiles >= 1) return evenCuts(whole("quantiles", quantiles) + 1);
  const probs = [quantiles].flat();
  if (probs.length === 0 || probs.length > mostPoints || !probs.every((p) => p > 0 && p < 1))
    throw new InputError(`quantiles must be a count, or 1 to ${mostPoints} probabilities between 0 and 1.`);
  return probs.sort((a, b) => a - b);
}

export function planOf({ cost }: Study, settings: DescribeSettings): SummaryPlan {
  const { convention, quantiles, tiles, quantileType, bins } = settings;
  if (convention !== undefined && !Object.hasOwn(conventions, convention))
    throw new InputError(`There is no convention "${convention}". ${suggest(convention, Object.keys(conventions))}`);
  if (quantiles !== undefined && tiles !== undefined) throw new InputError("Give quantiles or tiles, not both.");
  const costs = (cost.component as Partial<SummaryCost>).summaries?.(cost.options);
  const usual = convention ? conventions[convention] : (costs ?? conventions.driftdm);
  return {
    ...usual,
    ...(quantiles !== undefined && { points: { probs: probabilitiesOf(quantiles) } }),
    ...(tiles !== undefined && { points: { tiles: whole("tiles", tiles) } }),
    quantileType: whole("quantileType", quantileType ?? usual.quantileType, 9) as QuantileType,
    bins: whole("bins", bins ?? usual.bins),
  };
}

/** The cells that delta functions compare, by index: each differs from its baseline in one factor alone. */
export function contrastsOf(study: Study, settings: DescribeSettings): { baseline: number; cell: number }[] {
  const names = Object.keys(study.factors);
  const preferred = [...Object.keys(study.definition.factors ?? {}).filter((name) => names.includes(name)), ...names];
  const factor = settings.delta ?? preferred.find((name) => study.factors[name].length > 1);
  if (factor === undefined) {
    if (settings.baseline === undefined) return [];
    throw new InputError("A baseline needs a factor with two levels or more, and the design has none.");
  }
  if (!names.includes(factor)) throw new InputError(`There is no factor "${factor}". ${suggest(factor, names)}`);
  const levels = study.factors[factor];
  const base = settings.baseline ?? levels[0];
  if (!levels.includes(base)) throw new InputError(`${factor} has no level "${base}". ${suggest(base, levels)}`);

  const rest = study.cells.map((cell) => JSON.stringify(names.map((name) => name !== factor && cell.levels[name])));
  const baselines = new Map(study.cells.flatMap((cell, i) => (cell.levels[factor] === base ? [[rest[i], i]] : [])));
  return rest.flatMap((key, cell) => {
    const baseline = baselines.get(key);
    return baseline === undefined || baseline === cell ? [] : [{ baseline, cell }];
  });
}
