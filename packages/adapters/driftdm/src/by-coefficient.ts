// The formats in which dRiftDM takes bounds, start values and the settings of priors.
import { entries, fail, namesOf, numbers, type Value } from "@firstpass/adapter-r";
import { suggest } from "@firstpass/core";
import { coefficients, namedNumbers, type ParameterSet } from "./parameters.ts";

/** The values for all conditions, and those for single ones under `parameter.condition`. */
function lookUpTable(set: ParameterSet, value: Value, what: string): Map<string, number> {
  const parameters = [...new Set(coefficients(set).map(({ parameter }) => parameter))];
  if (value.type === "list") {
    const all = entries(value);
    const defaults = all.filter(([name]) => name === "default_values");
    if (defaults.length !== 1) fail(`As a list, ${what} needs one entry default_values.`);
    const table = lookUpTable(set, defaults[0][1], what);
    for (const [condition, own] of all.filter(([name]) => name !== "default_values")) {
      if (!set.conditions.includes(condition))
        fail(
          `${what} names the condition "${condition}", which the model lacks. ${suggest(condition, set.conditions)}`,
        );
      for (const [parameter, one] of namedNumbers(own, `${what}$${condition}`)) {
        if (!table.has(parameter)) fail(`${what}$${condition} gives ${parameter}, which default_values lacks.`);
        const groups = coefficients(set).filter((coefficient) => coefficient.parameter === parameter).length;
        if (groups === 1 && set.conditions.length > 1 && one !== table.get(parameter))
          fail(`${what} gives ${parameter} a value for ${condition}, but it is the same in all conditions.`);
        table.set(`${parameter}.${condition}`, one);
      }
    }
    return table;
  }
  if (namesOf(value)) return namedNumbers(value, what);
  const values = numbers(value);
  if (values.length !== parameters.length)
    fail(`${what} has ${values.length} values, but needs one for each of ${parameters.join(", ")}.`);
  return new Map(parameters.map((name, i) => [name, values[i]]));
}

/** The names that belong to no free parameter. dRiftDM ignores them with a warning. */
export function strayNames(set: ParameterSet, value: Value | undefined, what: string): string[] {
  const free = coefficients(set).map(({ parameter }) => parameter);
  return value ? [...lookUpTable(set, value, what).keys()].filter((key) => !free.includes(key.split(".")[0])) : [];
}

/** A value for each coefficient, in order. Without `fallback`, one that is left out is an error. */
export function byCoefficient(
  set: ParameterSet,
  value: Value | undefined,
  what: string,
  fallback?: (position: number) => number,
): number[] {
  const table = value ? lookUpTable(set, value, what) : new Map<string, number>();
  return coefficients(set).map(({ name, parameter, condition }, i) => {
    // A value named for another condition serves those that have none.
    const [sibling] = [...table.keys()].filter((key) => key.startsWith(`${parameter}.`)).sort();
    const found = table.get(`${parameter}.${condition}`) ?? table.get(parameter) ?? table.get(sibling);
    if (found !== undefined && !Number.isNaN(found)) return found;
    return fallback ? fallback(i) : fail(`${what} has no value for the free parameter ${name}.`);
  });
}
