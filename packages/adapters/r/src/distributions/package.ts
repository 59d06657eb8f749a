// Makes an RPackage of a package's densities and generators.
import type { Args } from "../arguments.ts";
import { wrapDistribution } from "../bridge.ts";
import type { Interpreter } from "../interpreter.ts";
import type { RPackage, ScriptModel, ScriptObject } from "../package.ts";
import { grouped, madeOf, overloaded, rematch, wholeNumber, type Made } from "../porting.ts";
import { explain } from "../script.ts";
import { checkedLength, unsupported } from "../signals.ts";
import { foreign, range, type RFunction, type Value } from "../values.ts";
import { keyOf, type Density, type Generator } from "./family.ts";
import { signatureOf } from "./labels.ts";
import { minimisers, type Minimisation } from "./minimise.ts";
import { isTracing, record } from "./objective.ts";
import { maxConditions, portDraws, portFits, type Draws, type Fitted } from "./spec.ts";

export interface Distributions extends Pick<RPackage, "name" | "namespaces" | "datasets"> {
  readonly densities: Readonly<Record<string, Density>>;
  readonly generators: Readonly<Record<string, Generator>>;
}

/** The function as `firstpass call` has it. A fault makes its value unknown, which matters only if a model needs it. */
function evaluate(args: Args, r: Interpreter): Value {
  const { name } = args.called;
  const distribution = r.request.functions.find((one) => one.name.endsWith(`::${name}`));
  try {
    const plain = distribution ? { ...r.absent(name), definition: wrapDistribution(distribution) } : r.absent(name);
    return r.applyBuiltin(plain, args.lazyDots, args.scope);
  } catch (error) {
    return explain(r, error);
  }
}

function drawsOf(args: Args, r: Interpreter, generator: Generator): Draws {
  const count = wholeNumber(args.number("n"), "n");
  const stated = generator.state(args);
  r.spend(stated.isConstant ? 1 : checkedLength(count));
  const groups = grouped(range(stated.isConstant ? 1 : count).map(stated.inputs), keyOf);
  if (groups.size > maxConditions)
    unsupported(`These trials have more than ${maxConditions} distinct sets of parameters.`);
  const conditions = [...groups.values()].map((all) => ({
    inputs: all[0],
    count: stated.isConstant ? count : all.length,
  }));
  return { kind: "draws", called: args.called.name, stated, conditions, seed: r.draws.seed };
}

const generating = (generator: Generator): RFunction =>
  overloaded([generator.signature], (args, r) => {
    if (r.output) return evaluate(args, r);
    let draws: Draws;
    try {
      draws = drawsOf(rematch(args, r, generator.signature), r, generator);
    } catch (error) {
      // These trials may be of no concern to the script's model, so they stop nothing.
      const { reason, cause } = explain(r, error);
      if (cause === "result") return r.result();
      r.journal.skip(r.place, reason);
      return evaluate(args, r);
    }
    const trials = r.sources.simulated(args.called.name);
    r.note(args, foreign<Draws>(["draws"], { ...draws, trials }));
    r.draws.lose();
    return trials;
  });

/** Those of all such packages, since a script has only one optim(). */
const densityNames = new Set<string>();

function scoring(name: string, density: Density): RFunction {
  densityNames.add(name);
  return overloaded([density.signature], (args, r) =>
    isTracing(r) ? record(rematch(args, r, density.signature), r, density) : evaluate(args, r),
  );
}

/** Calls from one line with the same model and limits are one analysis: of several subjects, or from several starts. */
function analysesOf(all: readonly Made<Minimisation>[]): Made<Fitted[]>[] {
  const byPlan = grouped(all, ({ place, made: { likelihood, start, lower, upper } }) =>
    JSON.stringify([place, likelihood.stated.model, [...start.keys()], lower.map(String), upper.map(String)]),
  );
  return [...byPlan.values()].flatMap((calls) => {
    const trialsOf = ({ made }: Made<Minimisation>): string => signatureOf(made.likelihood.trials.map(({ rt }) => rt));
    const bySubject = [...grouped(calls, trialsOf).values()];
    const inputsOf = ({ made }: Made<Minimisation>): string => made.likelihood.trials.map(({ key }) => key).join();
    // A helper function may fit several models to the same trials from one line.
    if (bySubject.some((own) => new Set(own.map(inputsOf)).size > 1))
      return calls.map((one) => ({ ...one, made: [{ subject: one.made.subject ?? "1", searches: [one.made] }] }));
    const labels = bySubject.map(([{ made, name }]) => made.subject ?? name?.match(/\$([^$[]+)$/)?.[1]);
    const areNamed = !labels.includes(undefined) && new Set(labels).size === labels.length;
    const made = bySubject.map((own, i) => ({
      subject: areNamed ? String(labels[i]) : String(i + 1),
      searches: own.map((one) => one.made),
    }));
    const name = calls.findLast((one) => one.name)?.name;
    return [
      {
        ...(calls.at(-1) as Made<Minimisation>),
        name: calls.length > 1 ? name?.replace(/(\[\[|\$).*/, "") : name,
        made,
      },
    ];
  });
}

/** The main model is the last fit; or the last draws, if there is no fit or its trials are not at hand. */
function port(objects: readonly ScriptObject[], r: Interpreter): ScriptModel[] {
  const holders = new Map([...r.global.variables].reverse().map(([name, value]) => [value as unknown, name]));
  const draws = madeOf<Draws>(objects, "draws")
    .map((one) => ({ ...one, name: holders.get(one.made.trials) }))
    .filter(({ name }, i, all) => name ?? i === all.length - 1)
    .map((one) => ({ ...one, rank: 1, port: () => portDraws(r, one.name ?? one.made.called, one.made) }));
  const fits = analysesOf(madeOf<Minimisation>(objects, "minimisation")).map((one) => ({
    ...one,
    rank: one.made[0].searches[0].likelihood.missing ? 0 : 2,
    port: () => portFits(r, one.name ?? "fit", one.made),
  }));
  return [...draws, ...fits]
    .sort((a, b) => a.rank - b.rank || a.order - b.order)
    .map((one) => {
      r.place = one.place;
      // Draws that feed another package's model come before it, however late they are made.
      return { ...one.port(), order: one.rank === 2 ? one.order : one.rank - 2 };
    });
}

export function distributionPackage({ densities, generators, ...rest }: Distributions): RPackage {
  const functions = [
    ...Object.entries(densities).map(([name, density]) => [name, scoring(name, density)]),
    ...Object.entries(generators).map(([name, generator]) => [name, generating(generator)]),
  ];
  return { ...rest, functions: { ...Object.fromEntries(functions), ...minimisers(densityNames) }, port };
}
