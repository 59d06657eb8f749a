// A drift_dm object, and the rules by which its settings change.
import {
  elements,
  fail,
  field,
  foreign,
  known,
  lengthOf,
  namesOf,
  strings,
  type Args,
  type Foreign,
  type Value,
} from "@firstpass/adapter-r";
import { suggest } from "@firstpass/core";
import type { ParameterSet } from "./parameters.ts";
import { argumentsOf, shelfBounds, shelfName, slots, type Slot } from "./shelf.ts";
import type { Observed } from "./trials.ts";

export interface Grid {
  readonly sigma: number;
  readonly t_max: number;
  readonly dt: number;
  readonly dx: number;
}

export interface Coding {
  readonly column: string;
  /** The upper bound's, then the lower one's. */
  readonly labels: readonly string[];
  readonly codes: readonly string[];
  /** As the script gave it. */
  readonly value: Value;
}

export interface Model {
  readonly parameters: ParameterSet;
  readonly grid: Grid;
  /** dRiftDM has no unit; a stated t_max of 100 or more is taken as milliseconds. */
  readonly inMilliseconds: boolean;
  readonly solver: string;
  readonly components: Readonly<Record<Slot, Value>>;
  readonly options: Value;
  readonly coding: Coding;
  readonly cost: { readonly name: string; readonly probs?: number[]; readonly bins?: number };
  readonly observed?: Observed;
  /** Its values are those of a fit, and so not known. */
  readonly fitted?: boolean;
}

export const modelObject = (classes: readonly string[], model: Model): Foreign<Model> =>
  foreign(classes, model, model.fitted);

export function modelOf(args: Args, name = "object"): Model {
  const value = args.get(name);
  if (value.type === "foreign" && "components" in (value.payload as object)) return value.payload as Model;
  return fail(`${args.called.name}() needs a drift_dm model as its first argument.`);
}

/** R's match.arg(). */
export function oneOf(given: string, choices: readonly string[], what: string): string {
  const fitting = choices.includes(given) ? [given] : choices.filter((choice) => choice.startsWith(given));
  return fitting.length === 1 ? fitting[0] : fail(`"${given}" is not a valid ${what}. ${suggest(given, choices)}`);
}

/** Sets one of sigma, t_max, dt and dx. As in dRiftDM, t_max rises to a multiple of dt, and dx moves to a divisor of 2. */
export function withSetting(model: Model, written: string, value: number): Model {
  const name = oneOf(written, ["sigma", "t_max", "dt", "dx"], "setting");
  if (!(value > 0 && Number.isFinite(value))) fail(`${name} must be a positive number.`);
  const grid = { ...model.grid, [name]: value };
  if (name === "t_max" || name === "dt") {
    const ratio = grid.t_max / grid.dt;
    grid.t_max = (ratio >= 1 && ratio % 1 < 1e-6 ? Math.floor(ratio) : Math.ceil(ratio)) * grid.dt;
  }
  if (name === "dx" && Math.abs(2 / value - Math.round(2 / value)) >= 1e-6) {
    const divisors = Array.from({ length: 9999 }, (_, i) => (i + 1) / 10000).filter((step) => (2 / step) % 1 === 0);
    grid.dx = divisors.reduce((best, step) => (Math.abs(step - value) < Math.abs(best - value) ? step : best));
  }
  return { ...model, grid, inMilliseconds: name === "t_max" ? value >= 100 : model.inMilliseconds };
}

export const settingsOf = ({ sigma, t_max, dt, dx }: Grid): Map<string, number> =>
  new Map(Object.entries({ sigma, t_max, dt, dx, nt: Math.round(t_max / dt), nx: Math.round(2 / dx) }));

export function withComponent(model: Model, written: string, component: Value): Model {
  const slot = oneOf(written, slots, "component") as Slot;
  const expected = argumentsOf(slot === "x_fun");
  if (known(component).type !== "closure") fail(`${slot} must be a function of ${expected.join(", ")}.`);
  const names = component.type === "closure" ? component.code.parameters.map(({ name }) => name) : [];
  const at = expected.findIndex((name, i) => names[i] !== name);
  if (at >= 0)
    fail(
      `Argument ${at + 1} of ${slot} must be named ${expected[at]}${names[at] ? `, not ${names[at]}` : ""}. dRiftDM requires function(${expected.join(", ")}).`,
    );
  return model.components[slot] === component
    ? model
    : { ...model, components: { ...model.components, [slot]: component } };
}

export function codingOf(value: Value): Coding {
  const [column, upper, lower] = ["column", "u_name_value", "l_name_value"].map((name) => known(field(value, name)));
  if (
    column.type !== "character" ||
    [column, upper, lower].some((one) => lengthOf(one) !== 1) ||
    !namesOf(upper) ||
    !namesOf(lower)
  )
    fail('b_coding must be like list(column = "Error", u_name_value = c(corr = 0), l_name_value = c(err = 1)).');
  if ((upper.type === "character") !== (lower.type === "character"))
    fail("The two values of b_coding must both be numbers or both be text.");
  const labels = [upper, lower].flatMap((one) => namesOf(one) ?? []);
  const codes = [upper, lower].flatMap((one) => strings(elements(one)[0]));
  if (labels[0] === labels[1] || codes[0] === codes[1])
    fail("b_coding must give the two bounds different names and values.");
  return { column: strings(column)[0], labels, codes, value };
}

/** What get_lower_upper() gives, by parameter name. */
export function defaultBounds({ components, grid }: Model): Map<string, readonly [number, number]> {
  return new Map(slots.flatMap((slot) => Object.entries(shelfBounds(shelfName(components[slot]), grid.dt, grid.dx))));
}
