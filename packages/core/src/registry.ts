import type { Cost } from "./cost.ts";
import { InputError } from "./errors.ts";
import type { DistributionFunction } from "./functions.ts";
import type { Model } from "./model.ts";
import type { Optimizer } from "./optimizer.ts";
import type { Prior } from "./prior.ts";
import type { Sampler } from "./sampler.ts";
import type { Solver } from "./solver.ts";
import { suggest } from "./suggest.ts";

/** The default export of a plugin module. */
export interface Plugin {
  readonly name: string;
  readonly models?: readonly Model[];
  readonly solvers?: readonly Solver[];
  readonly priors?: readonly Prior[];
  readonly costs?: readonly Cost[];
  readonly optimizers?: readonly Optimizer[];
  readonly samplers?: readonly Sampler[];
  readonly functions?: readonly DistributionFunction[];
}

export type Kind = Exclude<keyof Plugin, "name">;
export type Supplied<K extends Kind> = NonNullable<Plugin[K]>[number];

/** The methods that each kind must have. */
const methods: Record<Kind, readonly string[]> = {
  models: ["define"],
  solvers: ["accepts", "solve"],
  priors: ["define"],
  costs: ["prepare"],
  optimizers: ["minimize"],
  samplers: ["start"],
  functions: ["call"],
};

export const kinds: readonly Kind[] = Object.keys(methods) as Kind[];

/** Everything that the loaded plugins supply, by kind and name. */
export class Registry {
  readonly plugins: readonly Plugin[];

  constructor(plugins: readonly Plugin[]) {
    this.plugins = plugins;
    plugins.forEach(checkShape);
    for (const kind of kinds) {
      const names = this.all(kind).map(({ name }) => name);
      const twice = names.find((name, i) => names.indexOf(name) < i);
      if (twice) throw new InputError(`Two ${kind} are named "${twice}". Rename the one in your plugin.`);
    }
  }

  all<K extends Kind>(kind: K): Supplied<K>[] {
    return this.plugins.flatMap((plugin): readonly Supplied<K>[] => plugin[kind] ?? []);
  }

  get<K extends Kind>(kind: K, name: string): Supplied<K> {
    const all = this.all(kind);
    const found = all.find((one) => one.name === name);
    if (found) return found;
    const names = all.map((one) => one.name);
    throw new InputError(`There is no ${kind.slice(0, -1)} "${name}". ${suggest(name, names)}`);
  }
}

function checkShape(plugin: Plugin): void {
  if (typeof plugin?.name !== "string")
    throw new InputError('A plugin needs a name, as in: export default { name: "mine", solvers: [...] }.');
  for (const [key, list] of Object.entries(plugin)) {
    if (key === "name") continue;
    const fault = (text: string): InputError => new InputError(`Plugin "${plugin.name}": ${text}`);
    if (!kinds.includes(key as Kind)) throw fault(`unknown key "${key}". ${suggest(key, kinds)}`);
    if (!Array.isArray(list)) throw fault(`${key} must be an array.`);
    for (const one of list as Record<string, unknown>[]) {
      if (typeof one?.name !== "string") throw fault(`each of its ${key} needs a name.`);
      const missing = methods[key as Kind].find((method) => typeof one[method] !== "function");
      if (missing) throw fault(`"${one.name}" needs the method ${missing}().`);
    }
  }
}
