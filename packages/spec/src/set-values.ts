import { InputError, suggest } from "@firstpass/core";
import type { ParameterTable } from "./table.ts";
import type { Coefficient, LevelSpec, Spec } from "./types.ts";

/**
 * The spec with new values for coefficients, or for all levels of a parameter. Free ones stay free unless `fix` is set.
 */
export function setValues(
  spec: Spec,
  table: ParameterTable,
  values: Readonly<Record<string, number>>,
  fix = false,
): Spec {
  const parameters = structuredClone(table.parameters) as NonNullable<Spec["parameters"]>;
  for (const [name, value] of Object.entries(values)) {
    if (typeof value !== "number" || Number.isNaN(value))
      throw new InputError(`The value for ${name} is not a number.`);
    const named = [...table.entries.values()].filter((entry) => entry.name === name || entry.parameter === name);
    if (named.length === 0)
      throw new InputError(`There is no parameter "${name}" to set. ${suggest(name, [...table.entries.keys()])}`);
    const targets = named.filter(({ expression }) => expression === undefined);
    if (targets.length === 0)
      throw new InputError(`${name} is derived, as ${named[0].expression}. Set the parameters that it depends on.`);
    const updated = <T extends LevelSpec>(stated: T): number | (T & Coefficient) =>
      typeof stated === "object" ? { ...stated, value, ...(fix && { fixed: true }) } : value;
    for (const entry of targets) {
      const stated = parameters[entry.parameter];
      if (entry.name === entry.parameter || typeof stated !== "object") parameters[entry.parameter] = updated(stated);
      else {
        const key = entry.name.slice(entry.parameter.length + 1);
        const levels = stated.levels ?? {};
        stated.levels = { ...levels, [key]: updated(Object.hasOwn(levels, key) ? levels[key] : {}) };
      }
    }
  }
  return { ...spec, parameters };
}
