// Finds the built-in function or data set that a name stands for.
import type { DistributionFunction } from "@firstpass/core";
import { baseFunctions } from "./base/index.ts";
import { outputFunctions, showOnly, useResults } from "./base/output.ts";
import { wrapDistribution } from "./bridge.ts";
import type { RPackage } from "./package.ts";
import type { Builtin, RFunction } from "./values.ts";

export class Catalogue {
  /** What library() and `::` have named, latest first. */
  readonly attached: string[] = [];
  /** Names for which a method may exist. */
  readonly generics: Set<string> = new Set();
  readonly packages: readonly RPackage[];
  private readonly distributions: readonly DistributionFunction[];
  private readonly found = new Map<string, Builtin | undefined>();

  constructor(packages: readonly RPackage[], distributions: readonly DistributionFunction[]) {
    this.packages = packages;
    this.distributions = distributions;
    for (const { functions } of packages) for (const name of Object.keys(functions)) this.noteMethod(name);
  }

  attach(namespace: string): void {
    if (this.attached[0] === namespace) return;
    this.attached.unshift(namespace);
    this.found.clear();
  }

  noteMethod(name: string): void {
    for (let at = name.indexOf(".", 1); at > 0; at = name.indexOf(".", at + 1)) this.generics.add(name.slice(0, at));
  }

  /** Attached packages come first, then R's own functions, then the other packages: a script may load them unseen. */
  find(name: string, namespace?: string): Builtin | undefined {
    if (namespace !== undefined) {
      const own = this.inPackages(name, namespace) ?? this.inBase(name) ?? this.find(name);
      return own && { ...own, namespace };
    }
    if (!this.found.has(name)) {
      const attached = this.attached.map((one) => this.inPackages(name, one)).find(Boolean);
      this.found.set(name, attached ?? this.inBase(name) ?? this.inPackages(name));
    }
    return this.found.get(name);
  }

  /** The R expression for the trials of a data set that ships with a package. */
  dataset(name: string): string | undefined {
    return this.packages.find(({ datasets = {} }) => Object.hasOwn(datasets, name))?.datasets?.[name];
  }

  owner(definition: RFunction): RPackage | undefined {
    return this.packages.find(({ functions }) => Object.values(functions).includes(definition));
  }

  private inBase(name: string): Builtin | undefined {
    const definition = baseFunctions().get(name) ?? (outputFunctions.test(name) ? showOnly : undefined);
    return definition && { type: "builtin", name, definition };
  }

  private inPackages(name: string, namespace?: string): Builtin | undefined {
    const packages = this.packages.filter(
      ({ namespaces }) => namespace === undefined || namespaces.includes(namespace),
    );
    const owner = packages.find(({ functions }) => Object.hasOwn(functions, name));
    if (owner) return { type: "builtin", name, definition: owner.functions[name], modelling: true };
    const distribution = this.distributions.find((one) =>
      namespace === undefined ? one.name.endsWith(`::${name}`) : one.name === `${namespace}::${name}`,
    );
    if (distribution) return { type: "builtin", name, definition: wrapDistribution(distribution) };
    return packages.some(({ results }) => results?.includes(name))
      ? { type: "builtin", name, definition: useResults }
      : undefined;
  }
}
