// What each request of a client gives: the verb's output, and the tables that become data frames.
import { callFunction, mixedArguments } from "@firstpass/analysis/call";
import { InputError, suggest, type Plugin, type Random, type RValue } from "@firstpass/core";
import * as library from "@firstpass/library";
import { registryFor } from "@firstpass/library/open";
import { randomStream } from "@firstpass/numerics/random";
import { encoded } from "../json-lines.ts";

export interface Request {
  readonly verb: string;
  readonly model: library.ModelInput;
  readonly options?: Readonly<Record<string, unknown>>;
  /** For the verb "call". */
  readonly fn?: string;
  readonly positional?: readonly RValue[];
  readonly named?: Readonly<Record<string, RValue>>;
  readonly seed?: number;
}

type Columns = Readonly<Record<string, readonly unknown[]>>;

export interface Answer {
  readonly value?: object | RValue;
  /** The first is the main one. */
  readonly tables?: Readonly<Record<string, Columns>>;
}

function columnsOf(rows: readonly object[]): Columns {
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  return Object.fromEntries(
    names.map((name) => [name, rows.map((row) => (row as Record<string, unknown>)[name] ?? null)]),
  );
}

function prefixed(prefix: string, values: object = {}): object {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));
}

function fitRow({ subject, parameters, cost, converged, trials, aic, bic, standardErrors }: library.Fit): object {
  return {
    subject,
    ...parameters,
    [cost.name]: cost.value,
    converged,
    trials,
    ...(aic !== undefined && { aic, bic }),
    ...prefixed("se.", standardErrors),
  };
}

function drawColumns(draws: library.Sample["draws"]): Columns {
  const [chains] = Object.values(draws);
  return {
    ".chain": chains.flatMap((chain, c) => chain.map(() => c + 1)),
    ".iteration": chains.flatMap((chain) => chain.map((_, t) => t + 1)),
    ...Object.fromEntries(Object.entries(draws).map(([name, values]) => [name, values.flat()])),
  };
}

const verbs: Record<string, (model: library.ModelInput, options: object) => Promise<Answer>> = {
  async check(model, options) {
    return { value: await library.check(model, options) };
  },
  async predict(model, options) {
    const value = await library.predict(model, options);
    return {
      value,
      tables: {
        cells: columnsOf(value.cells.map(({ quantiles, ...cell }) => ({ ...cell, ...prefixed("q", quantiles) }))),
      },
    };
  },
  async simulate(model, options) {
    const { trials, parameters, warnings } = await library.simulate(model, options);
    return { value: { warnings }, tables: { trials, parameters: columnsOf(parameters) } };
  },
  async score(model, options) {
    const value = await library.score(model, options);
    return { value, tables: { subjects: columnsOf(value.subjects) } };
  },
  async fit(model, options) {
    const value = await library.fit(model, options);
    const warnings = [
      ...value.warnings,
      ...value.failures.map(({ subject, message }) => `No fit for subject ${subject}. ${message}`),
    ];
    return { value: { ...value, warnings }, tables: { fits: columnsOf(value.fits.map(fitRow)) } };
  },
  async sample(model, options) {
    const { draws, ...value } = await library.sample(model, options);
    const posterior = columnsOf(
      Object.entries(value.posterior).map(([parameter, summary]) => ({ parameter, ...summary })),
    );
    return { value, tables: { posterior, draws: drawColumns(draws) } };
  },
  async port(model, options) {
    return { value: await library.port(model, options) };
  },
};

export function answerVerb({ verb, model }: Request, options: object): Promise<Answer> {
  if (Object.hasOwn(verbs, verb)) return verbs[verb](model, options);
  throw new InputError(`There is no verb "${verb}". ${suggest(String(verb), [...Object.keys(verbs), "call"])}`);
}

/** Gives the function that answers calls of distribution functions. Draws without a seed continue one stream. */
export function caller(plugins: readonly Plugin[]): (request: Request) => Answer {
  const registry = registryFor({ plugins });
  const stream: Random = randomStream(1, "call");
  return ({ fn = "", positional = [], named = {}, seed }) => {
    const args = mixedArguments(registry, fn, positional, { ...named });
    const value = encoded(callFunction(registry, fn, args, seed === undefined ? stream : randomStream(seed, "call")));
    return typeof value === "object" && value !== null && !Array.isArray(value)
      ? { tables: { draws: value as Columns } }
      : { value };
  };
}
