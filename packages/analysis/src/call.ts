// Calls a plugin's distribution function by its R name.
import {
  type DistributionFunction,
  InputError,
  type Random,
  type Registry,
  type RValue,
  suggest,
} from "@firstpass/core";

/** Arguments by name, or in the function's order. */
export type CallArguments = Readonly<Record<string, RValue>> | readonly RValue[];

function bareName(name: string): string {
  return name.replace(/^.*::/, "");
}

/** The package may be left out if only one has a function of that name. */
function findFunction(registry: Registry, name: string): DistributionFunction {
  const all = registry.all("functions");
  const found = all.filter((one) => one.name === name || bareName(one.name) === name);
  const exact = found.find((one) => one.name === name);
  if (exact ?? found.length === 1) return exact ?? found[0];
  if (found.length > 1)
    throw new InputError(`Several packages have "${name}". Write ${found.map((one) => one.name).join(" or ")}.`);
  const names = all.map((one) => (name.includes("::") ? one.name : bareName(one.name)));
  throw new InputError(`There is no function "${name}". ${suggest(name, [...new Set(names)])}`);
}

function named({ name, arguments: formals }: DistributionFunction, args: CallArguments): Record<string, RValue> {
  const dots = formals.indexOf("...");
  if (Array.isArray(args)) {
    const positional = dots < 0 ? formals : formals.slice(0, dots);
    if (args.length > positional.length)
      throw new InputError(`${name} takes at most ${positional.length} arguments by position. Name them instead.`);
    return Object.fromEntries(args.map((value: RValue, i) => [positional[i], value]));
  }
  const unknown = dots < 0 ? Object.keys(args).find((key) => !formals.includes(key)) : undefined;
  if (unknown !== undefined) throw new InputError(`${name} has no argument "${unknown}". ${suggest(unknown, formals)}`);
  return args as Record<string, RValue>;
}

/** R's matching of a mixed call: the arguments without names fill, in order, those that were not named. */
export function mixedArguments(
  registry: Registry,
  name: string,
  positional: readonly RValue[],
  byName: Readonly<Record<string, RValue>>,
): CallArguments {
  const found = findFunction(registry, name);
  const open = found.arguments.filter((formal) => !Object.hasOwn(byName, formal));
  return { ...named({ ...found, arguments: open }, positional), ...byName };
}

export function callFunction(registry: Registry, name: string, args: CallArguments, random: Random): RValue {
  if (typeof name !== "string") throw new InputError('Give the function\'s name as text, as in "rtdists::ddiffusion".');
  if (typeof args !== "object" || args === null)
    throw new InputError("Give the arguments as an object of names and values, or as an array in their order.");
  const found = findFunction(registry, name);
  return found.call(named(found, args), random);
}
