import { InputError, isInputError, kinds, suggest } from "@firstpass/core";
import type {
  Component,
  DistributionFunction,
  Kind,
  Model,
  ModelParameter,
  Options,
  Registry,
  Solver,
} from "@firstpass/core";
import { compileFormula, parseExpression } from "@firstpass/spec";

export interface Listed {
  readonly kind: Kind;
  readonly name: string;
  readonly plugin: string;
  readonly description: string;
  /** A solver's place in the automatic choice, lowest first. Without one it is used by name only. */
  readonly rank?: number;
  /** The rest is given only for a component that was asked for by name. This is a JSON Schema. */
  readonly options?: Options;
  /** A model's, under its default options. */
  readonly parameters?: readonly ModelParameter[];
  readonly responses?: readonly string[];
  readonly references?: readonly string[];
}

export interface Listing {
  readonly components: readonly Listed[];
}

function definedBy(model: Model): Pick<Listed, "parameters" | "responses"> {
  if ((model.options?.required as unknown[] | undefined)?.length) return {};
  try {
    const { parameters, responses } = model.define(
      {},
      { formula: (text) => compileFormula(parseExpression(text), []) },
    );
    return { parameters, responses };
  } catch (error) {
    if (isInputError(error)) return {};
    throw error;
  }
}

/** All components; or those with this name, in full; or else those of the kind or the plugin with this name. */
export function listComponents(registry: Registry, name?: string): Listing {
  const all = kinds.flatMap((kind) =>
    registry.plugins.flatMap((plugin) =>
      (plugin[kind] ?? []).map((component) => ({ kind, plugin: plugin.name, component })),
    ),
  );
  const brief = ({ kind, plugin, component }: (typeof all)[number]): Listed => {
    const signature = (): string => `(${(component as DistributionFunction).arguments?.join(", ") ?? ""})`;
    const description = kind === "functions" ? signature() : ((component as Component).description ?? "");
    const { rank } = component as Solver;
    return { kind, name: component.name, plugin, description, ...(rank !== undefined && { rank }) };
  };
  if (name === undefined) return { components: all.map(brief) };

  const named = all.filter(({ component }) => component.name === name || component.name.endsWith(`::${name}`));
  const others = all.filter(({ kind, plugin }) => kind === name || plugin === name);
  if (named.length === 0 && others.length > 0) return { components: others.map(brief) };
  if (named.length === 0) {
    const names = all.map(({ component }) => component.name);
    throw new InputError(`Nothing named "${name}" is loaded. ${suggest(name, names)}`);
  }
  const components = named.map((one) => {
    const { options = {}, references = [] } = one.component as Component;
    return { ...brief(one), options, references, ...(one.kind === "models" && definedBy(one.component as Model)) };
  });
  return { components };
}
