import type { Conformance, Verdict } from "@firstpass/conformance";
import { InputError, suggest, type Plugin } from "@firstpass/core";
import { checkOptionNames, registryFor } from "../open.ts";
import type { ModelOptions } from "../options.ts";
import { defaultPlugins } from "../plugins.ts";

export interface ConformOptions extends Pick<ModelOptions, "plugins" | "seed" | "signal" | "onProgress"> {
  /** Checks the components of these names alone. */
  readonly only?: readonly string[];
  /** About how many cases each property gets; by default 20. */
  readonly runs?: number;
}

/**
 * Runs the conformance suites on these plugins, or on the built-in ones. Those in `options.plugins` are loaded, and not
 * checked. A component that fails does not reject the promise: see `passed`.
 */
export async function conform(
  checked: Plugin | readonly Plugin[] = [],
  options: ConformOptions = {},
): Promise<Conformance> {
  checkOptionNames(options, ["only", "runs", "seed", "plugins", "signal", "onProgress"]);
  const { only, runs = 20, seed = 1 } = options;
  for (const [name, value, least] of [
    ["runs", runs, 1],
    ["seed", seed, 0],
  ] as const)
    if (!(Number.isSafeInteger(value) && value >= least))
      throw new InputError(`${name} must be a whole number, at least ${least}, but is ${value}.`);
  const given = [checked].flat();
  const registry = registryFor({ plugins: [...(options.plugins ?? []), ...given] });
  // The suites and their library are large, and no other verb needs them.
  const { candidatesOf, examine } = await import("@firstpass/conformance");
  const { references } = await import("../generated/references.ts");

  const all = candidatesOf(given.length > 0 ? given : defaultPlugins);
  const names = all.map(({ component }) => component.name);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new InputError(`There is no "${unknown}" to check. ${suggest(unknown, names)}`);
  const candidates = all.filter(({ component }) => only?.includes(component.name) ?? true);
  if (candidates.length === 0)
    throw new InputError(
      "There is nothing to check: the plugin has no model, solver, prior, cost, optimizer or sampler.",
    );

  const setting = { registry, references, seed, trusted: defaultPlugins.flatMap(({ solvers }) => solvers ?? []) };
  const components: Verdict[] = [];
  for (const candidate of candidates) {
    options.signal?.throwIfAborted();
    options.onProgress?.(components.length, candidates.length, candidate.component.name);
    components.push(await examine(candidate, setting, runs));
  }
  return { passed: components.every(({ passed }) => passed), seed, runs, components };
}
