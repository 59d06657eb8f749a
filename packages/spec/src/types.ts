// The spec in its normal form. specs/spec.schema.json states the same for documents, and also allows the short forms
// that normalize.ts expands: a name for { name }, one item for a list, a number for a level.
import type { DataSpec } from "./data-types.ts";
import type { FitSpec } from "./fit-types.ts";
import type { SampleSpec } from "./sample-types.ts";
import type { SimulateSpec } from "./simulate-types.ts";

export const specVersion = 1;

export interface Spec {
  /** The format version. */
  firstpass: number;
  title?: string;
  model: Choice;
  /** Each factor's levels. An empty list takes them from the data, in order of appearance. */
  factors?: Record<string, string[]>;
  /** In the model's order: upper bound, then lower; or one for each accumulator. */
  responses?: string[];
  /** The correct response. By default the first. */
  correct?: ByLevel<string>;
  /** In the order in which results list them. The model's own parameters that nothing supplies follow, by default. */
  parameters?: Record<string, ParameterSpec>;
  /** What a model parameter receives, where that is not the parameter of the same name. */
  inputs?: Record<string, ByLevel<Expression>>;
  observation?: ObservationSpec;
  data?: DataSpec;
  solver?: Choice & { tolerance?: number };
  cost?: Choice;
  fit?: FitSpec;
  sample?: SampleSpec;
  simulate?: SimulateSpec;
  seed?: number;
}

/** A plugin's component by name; all other keys are its options. */
export interface Choice {
  name: string;
  [option: string]: unknown;
}

/** A number, or text in the expression language. */
export type Expression = number | string;

/** One value, or one for each combination of the levels of `by`, under those levels joined by ".". */
export type ByLevel<T> = T | { by: string[]; levels: Record<string, T> };

/** A number is fixed, an expression is derived from other parameters, and an object is free unless it says otherwise. */
export type ParameterSpec = Expression | (Coefficient & { by?: string[]; levels?: Record<string, LevelSpec> });

/** Overrides the parameter's own settings for the coefficient NAME.LEVEL. An expression ties it to others. */
export type LevelSpec = Expression | Coefficient;

export interface Coefficient {
  value?: number;
  fixed?: boolean;
  /** Where a fit searches. An end may be an expression of `minRt` and `maxRt`, the fitted trials' extremes in seconds. */
  range?: [Expression, Expression];
  prior?: Choice;
  /** The distribution over subjects. `location` and `scale` are the priors of its two leading options. */
  population?: Choice & { location?: Choice; scale?: Choice };
}

/** How the process becomes the response times that are observed. Times are seconds. */
export interface ObservationSpec {
  /** Responses later than this are not observed. */
  horizon?: number;
  /** Rescale the responses within the horizon to total 1. Otherwise later ones count as undecided. */
  conditional?: boolean;
  /** Added to every response's density (per second) before any rescaling. */
  floor?: number;
  /** A share of trials that ignore the stimulus, split evenly over the responses. */
  lapse?: {
    share: Expression;
    /** By default from 0 to the horizon. */
    window?: [number, number];
    /** Exponential with this rate, cut to the window, instead of uniform. */
    rate?: Expression;
  };
  /** A further non-decision time, as densities on the grid 0, step, 2 step, ...; `by` may name the response as `R`. */
  residual?: { step: number; density: ByLevel<number[]> };
}
