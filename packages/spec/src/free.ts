import { InputError, suggest, type Interval, type ModelParameter } from "@firstpass/core";
import type { Entry } from "./coefficients.ts";
import { simplify } from "./expression/simplify.ts";
import { parseExpression } from "./expression/syntax.ts";
import { number } from "./expression/tree.ts";
import type { Path, Source } from "./source.ts";
import type { Coefficient, Expression } from "./types.ts";

/** A free coefficient. */
export interface Free extends Pick<Coefficient, "value" | "range" | "prior" | "population"> {
  readonly name: string;
  /** The spec's parameter that it is one level of, or its own name. */
  readonly parameter: string;
  /** The model parameter that receives it unchanged in some cell. It lends its default range. */
  readonly receiver?: ModelParameter;
  /** Where the spec states it. */
  readonly path: Path;
}

/** The extremes of the trials at hand, in seconds. */
export interface Extremes {
  readonly minRt: number;
  readonly maxRt: number;
}

/** What is wrong with this value for a model's parameter, if anything. */
export function domainFault({ name, domain, positive }: ModelParameter, value: number): string | undefined {
  if (value >= domain[0] && value <= domain[1] && !(positive && value === domain[0])) return undefined;
  if (Number.isNaN(value)) return `${name} is not a number`;
  const limit = value > domain[1] ? `at most ${domain[1]}` : `${positive ? "above" : "at least"} ${domain[0]}`;
  return `${name} must be ${limit}, but is ${value}`;
}

export function describeFree(entry: Entry, receiver: ModelParameter | undefined, source: Source): Free {
  const { name, parameter, path, settings } = entry;
  const range = settings.range ?? (receiver?.range && widened(receiver.range, settings.value));
  // Ends that depend on the data are checked once there are data; here, only that they can be worked out.
  const ends = range?.map((end) => source.at([...path, "range"], () => endOf(end, { minRt: NaN, maxRt: NaN })));
  if (ends && ends[0] >= ends[1])
    throw source.fault(
      [...path, "range"],
      `the lower end must be below the upper one. To fix ${name}, give it a bare number.`,
    );
  const usual = receiver?.name === parameter ? receiver.value : undefined;
  const value =
    settings.value ?? (usual === undefined || (ends && (usual < ends[0] || usual > ends[1])) ? undefined : usual);
  const invalid = receiver && value !== undefined && domainFault(receiver, value);
  if (invalid) throw source.fault([...path, "value"], `${invalid}.`);
  return { name, parameter, path, receiver, value, range, prior: settings.prior, population: settings.population };
}

/** A default range is stretched to take in the user's own value. */
function widened([lower, upper]: Interval, value = lower): [number, number] {
  return [Math.min(lower, value), Math.max(upper, value)];
}

/** Where a search looks for this coefficient: its range, or else its domain. */
export function rangeOf(free: Free, extremes: Extremes): Interval {
  if (!free.range) return free.receiver?.domain ?? [-Infinity, Infinity];
  return [endOf(free.range[0], extremes), endOf(free.range[1], extremes)];
}

function endOf(end: Expression, extremes: Extremes): number {
  const node = simplify(parseExpression(end), (name) => {
    if (name === "minRt" || name === "maxRt") return number(extremes[name]);
    throw new InputError(`a range cannot use "${name}". ${suggest(name, ["minRt", "maxRt"])}`);
  });
  if (node.kind !== "number") throw new InputError(`${end} is not a number.`);
  return node.value;
}
