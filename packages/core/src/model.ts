import type { Component, Interval, Options } from "./common.ts";
import type { Invalid } from "./errors.ts";
import type { Curve, Field, Process } from "./process.ts";

/** A family of models. It describes processes and solves nothing. */
export interface Model extends Component {
  /** Throws an InputError if the options do not suit the design. */
  define(options: Options, context: ModelContext): ModelDefinition;
}

export interface ModelContext {
  /** The response names, if the spec gives them. */
  readonly responses?: readonly string[];
  /** Compiles the expression that `option` holds, in which `t` is time and `x` is evidence. */
  formula(text: string | number, option: string): Formula;
}

export interface ModelDefinition {
  readonly parameters: readonly ModelParameter[];
  /** Response names, in the process's order, for a spec that gives none. */
  readonly responses: readonly string[];
  /** Each response has an accumulator, whose parameters may vary by `R` (its response) and `M` (whether it matches). */
  readonly accumulators?: boolean;
  /** Factor levels that the model needs, for a spec that gives no factors. */
  readonly factors?: Readonly<Record<string, readonly string[]>>;
  /** Called with values inside their domains. */
  process(cell: Cell): Process | Invalid;
  /** Rough values of some parameters for one cell's trials, to start a search from. */
  guess?(trials: CellTrials, cell: Design): Values;
}

export interface ModelParameter {
  readonly name: string;
  readonly description: string;
  readonly unit?: string;
  /** Valid values. The lower end itself is invalid if `positive` is set. */
  readonly domain: Interval;
  readonly positive?: boolean;
  /** The value where a spec gives none. */
  readonly value?: number;
  /** Where to search if it is free. */
  readonly range?: Interval;
  /** Fixed at `value`, not free, where a spec does not mention it. */
  readonly fixed?: boolean;
  /** An expression of the model's earlier parameters, which it equals where a spec does not mention it. */
  readonly derived?: string;
}

export type Values = Readonly<Record<string, number>>;

/** One combination of factor levels. */
export interface Design {
  readonly levels: Readonly<Record<string, string>>;
  /** The index of the correct response. */
  readonly correct: number;
}

/** A design cell with a value for each of the model's parameters. */
export interface Cell extends Design {
  readonly values: Values;
  /** The values for each response, if the model has accumulators; `values` is then the first. */
  readonly accumulators: readonly Values[];
}

/** One subject's trials in one design cell. */
export interface CellTrials {
  /** For each response, its times in seconds, ascending. */
  readonly times: readonly Float64Array[];
  /** For each response, where each of `times` stands among the rows read, counting from 0. */
  readonly rows: readonly Int32Array[];
  /** For each trial without a response, how long one was waited for; Infinity if there was no deadline. */
  readonly timeouts: Float64Array;
  /** For each response, how many trials were left out for their time. */
  readonly trimmed: readonly number[];
}

/** A user's expression. Binding it to a cell folds everything but `t` and `x` into constants. */
export interface Formula {
  /** The names that it needs values for, in order of appearance. */
  readonly parameters: readonly string[];
  readonly usesTime: boolean;
  readonly usesEvidence: boolean;
  /** As a function of one variable, with slopes and breaks. It may not use the other. */
  curve(cell: Cell, variable?: "t" | "x"): Curve;
  /** As intercept(t) + slope(t) x, if it has that form. */
  affine(cell: Cell): { readonly intercept: Curve; readonly slope: Curve } | undefined;
  field(cell: Cell): Field;
}
