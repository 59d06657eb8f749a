// Expands a spec's parameters into coefficients: one for each parameter, or for each combination of its levels.
import type { ModelParameter } from "@firstpass/core";
import { checkLevels, inDesignOrder, levelKey, type Factors, type Levels } from "./design.ts";
import type { Path, Source } from "./source.ts";
import type { Coefficient, LevelSpec, ParameterSpec, Spec } from "./types.ts";

export interface Entry {
  readonly name: string;
  /** The parameter that it is one level of, or its own name. */
  readonly parameter: string;
  /** The levels that it applies to. */
  readonly levels: Levels;
  readonly path: Path;
  readonly settings: Coefficient;
  /** If it is derived from others. */
  readonly expression?: string;
}

/** The spec's parameters, then the model's own that nothing in the spec supplies. */
export function withDefaults(
  spec: Spec,
  model: readonly ModelParameter[],
  factors: Factors,
): Record<string, ParameterSpec> {
  const supplied = new Set([spec.parameters, spec.inputs, factors].flatMap((names) => Object.keys(names ?? {})));
  const defaults = model.filter(({ name, derived }) => !supplied.has(name) && derived === undefined);
  return {
    ...spec.parameters,
    ...Object.fromEntries(defaults.map(({ name, fixed, value }) => [name, fixed ? (value ?? {}) : {}])),
  };
}

export function expand(
  parameter: string,
  stated: ParameterSpec,
  factors: Factors,
  cells: readonly Levels[],
  source: Source,
): Entry[] {
  const path = ["parameters", parameter];
  if (Object.hasOwn(factors, parameter))
    throw source.fault(path, `"${parameter}" is a factor too. Rename one of them.`);
  if (typeof stated !== "object") return [{ name: parameter, parameter, levels: {}, path, ...read(stated, {}) }];
  const { by = [], levels: overrides = {}, ...shared } = stated;
  if (by.length === 0) {
    if (stated.levels) throw source.fault([...path, "levels"], 'levels need "by", which names their factors.');
    return [{ name: parameter, parameter, levels: {}, path, settings: shared }];
  }
  checkLevels(by, Object.keys(overrides), factors, source, path);
  const only = <T>(record: Readonly<Record<string, T>>): Record<string, T> =>
    Object.fromEntries(by.map((factor) => [factor, record[factor]]));
  const occurring = new Map(cells.map((cell) => [JSON.stringify(only(cell)), only(cell)]));
  return inDesignOrder([...occurring.values()], only(factors)).map((levels) => {
    const key = levelKey(by, levels);
    const own = Object.hasOwn(overrides, key);
    return {
      name: `${parameter}.${key}`,
      parameter,
      levels,
      path: own ? [...path, "levels", key] : path,
      ...read(own ? overrides[key] : {}, shared),
    };
  });
}

function read(stated: LevelSpec, shared: Coefficient): Pick<Entry, "settings" | "expression"> {
  if (typeof stated === "number") return { settings: { value: stated, fixed: true } };
  return typeof stated === "string" ? { settings: {}, expression: stated } : { settings: { ...shared, ...stated } };
}
