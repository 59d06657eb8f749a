// What the adapters of R packages share: signatures that changed between versions, absent trials, optimizers and seeds.
import type { Choice, Spec } from "@firstpass/spec";
import { Args } from "./arguments.ts";
import { entries, numbers } from "./coerce.ts";
import { asFrame } from "./frames.ts";
import type { Interpreter } from "./interpreter.ts";
import type { ScriptModel, ScriptObject } from "./package.ts";
import { fail } from "./signals.ts";
import type { FunctionCode } from "./syntax.ts";
import { define, foreign, lengthOf, namesOf, type RFunction, type Value } from "./values.ts";
import { suggest } from "@firstpass/core";

const overloads = new WeakMap<RFunction, readonly string[]>();

const parametersOf = (r: Interpreter, signature: string): FunctionCode["parameters"] =>
  (r.parse(`function(${signature}) NULL`)[0] as FunctionCode).parameters;

/** The arguments of a function defined with `...` alone, matched to a signature. */
export const rematch = (args: Args, r: Interpreter, signature: string): Args =>
  new Args(r, args.called, parametersOf(r, signature), args.lazyDots, args.scope);

/** A function with several signatures. Its body picks one with `rematch`. */
export function overloaded(signatures: readonly string[], body: (args: Args, r: Interpreter) => Value): RFunction {
  const definition = define("...", body);
  overloads.set(definition, signatures);
  return definition;
}

export function argumentNames(r: Interpreter, definition: RFunction): string[] {
  const all = (overloads.get(definition) ?? [definition.signature]).flatMap((one) => parametersOf(r, one));
  return [...new Set(all.map(({ name }) => name))].filter((name) => name !== "...");
}

/** An adapter's object that says which kind it is. */
export interface Tagged {
  readonly kind: string;
}

export function payloadOf<T extends Tagged>(value: Value, kind: T["kind"]): T | undefined {
  return value.type === "foreign" && (value.payload as Tagged).kind === kind ? (value.payload as T) : undefined;
}

export interface Made<T> extends Omit<ScriptObject, "object"> {
  readonly made: T;
}

/** The script's objects of one kind, in order. */
export function madeOf<T extends Tagged>(objects: readonly ScriptObject[], kind: T["kind"]): Made<T>[] {
  return objects.flatMap(({ object, ...rest }) => {
    const made = payloadOf<T>(object, kind);
    return made ? [{ ...rest, made }] : [];
  });
}

/** The global variable that holds the trials which a dialect document names. */
export const documentData = "trials of the document";

const origins = new WeakMap<object, string>();

/** Notes a simulation. Gives the DATA that stand in for its trials, or else an object that counts as a result. */
export function simulatedTrials(args: Args, r: Interpreter, simulation: Tagged): Value {
  const object = foreign(["simulated_trials"], simulation, true);
  const trials = r.sources.simulated(args.called.name.replace(/^simulate\..*/, "simulate"));
  r.note(args, object);
  r.draws.lose();
  if (trials.type !== "unknown") return trials;
  origins.set(simulation, trials.reason);
  return object;
}

/** If these trials are not at hand: why, and what to do. */
export function whyMissing(trials: Value): string | undefined {
  if (trials.type === "foreign") return origins.get(trials.payload as object);
  if (trials.type !== "unknown" || trials.cause === "unfollowed") return undefined;
  return trials.cause === "data"
    ? trials.reason
    : 'The script makes its trials from a simulation. Write them to a file, with "firstpass simulate" or in R, and pass that as DATA.';
}

/** Gives ranked models an `order` that keeps their ranking, should the script use other packages too. */
export function inRankOrder(models: readonly ScriptModel[]): ScriptModel[] {
  let latest = -Infinity;
  return models.map((model) => ({ ...model, order: (latest = Math.max(latest, model.order ?? 0)) }));
}

export function withRequiredColumns(value: Value, columns: readonly string[], neededBy: string): Value {
  const names = namesOf(asFrame(value)) ?? [];
  const absent = columns.find((name) => !names.includes(name));
  return absent === undefined
    ? value
    : fail(`The data have no column ${absent}, which ${neededBy} needs. ${suggest(absent, names)}`);
}

export const sentences = (...all: readonly (string | false | undefined)[]): string[] => [
  ...new Set(all.filter((one) => typeof one === "string")),
];

export const seedSetting = (seed: number | undefined): Pick<Spec, "seed"> =>
  seed !== undefined && Number.isSafeInteger(seed) && seed >= 0 ? { seed } : {};

/** Removes the rounding error of sums and products of decimals. */
export const tidy = (value: number): number => Number(value.toPrecision(14));

export function wholeNumber(value: number, name: string, least = 1): number {
  return Number.isSafeInteger(value) && value >= least
    ? value
    : fail(`${name} must be a whole number, at least ${least}, but is ${value}.`);
}

/** For each of R's optimizers, its name here and the controls that the two share. */
export const optimizers: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    "Nelder-Mead": ["nelder-mead", "maxit reltol parscale"],
    nmkb: ["nmkb", "tol maxfeval"],
    BFGS: ["bfgs", "maxit reltol"],
    "L-BFGS-B": ["l-bfgs-b", "maxit factr pgtol lmm"],
    DEoptim: ["de", "NP itermax F CR strategy VTR reltol steptol p c bs"],
  }),
);

/** `auto`, or with keepOptimizer the script's own. `usual` holds the package's defaults, under the names used here. */
export function chosenOptimizer(
  r: Interpreter,
  name: string,
  control: Value,
  usual: Readonly<Record<string, unknown>> = {},
): { choice: Choice; carried: string[] } {
  const [own, controls] = optimizers.get(name) ?? [];
  if (!r.request.keepOptimizer || !own) {
    const how = own ? "--keep-optimizer keeps the script's" : "firstpass has no counterpart of it";
    return { choice: { name: "auto" }, carried: [`The optimizer is auto, not ${name}; ${how}.`] };
  }
  const isShared = (key: string): boolean => controls.split(" ").includes(key);
  const options = entries(control)
    .filter(([key]) => isShared(key))
    .map(([key, value]) => [
      key,
      key === "bs" ? numbers(value)[0] === 1 : lengthOf(value) === 1 ? numbers(value)[0] : numbers(value),
    ]);
  const dropped = (namesOf(control) ?? []).filter((key) => !isShared(key) && key !== "trace");
  return {
    choice: { name: own, ...usual, ...Object.fromEntries(options) },
    carried: sentences(
      `The optimizer ${name}.`,
      dropped.length > 0 && `The controls ${dropped.join(", ")} have no counterpart and are left out.`,
    ),
  };
}

/** The items under each key, in order of first appearance. */
export function grouped<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
