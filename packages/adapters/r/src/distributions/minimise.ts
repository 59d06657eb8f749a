// optim() and nlminb() on a likelihood that is made of a package's densities.
import type { Choice } from "@firstpass/spec";
import type { Args } from "../arguments.ts";
import { entries, field, numbers, optionalStrings } from "../coerce.ts";
import type { Environment } from "../environment.ts";
import type { Interpreter } from "../interpreter.ts";
import { chosenOptimizer, sentences, whyMissing } from "../porting.ts";
import { fail, unsupported } from "../signals.ts";
import { nameOf, walk, type Code } from "../syntax.ts";
import { define, foreign, isFrame, isVector, namesOf, type Functions, type Value } from "../values.ts";
import { labelsOf } from "./labels.ts";
import { traceObjective, type Likelihood } from "./objective.ts";

export interface Minimisation {
  readonly kind: "minimisation";
  readonly likelihood: Likelihood;
  readonly start: ReadonlyMap<string, number>;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly optimizer: Choice;
  /** If a data frame among the objective's arguments has one subject. */
  readonly subject?: string;
  /** The names of the conditions, by key, if the data have a column for them. */
  readonly labels?: ReadonlyMap<string, string>;
  readonly carried: readonly string[];
}

/** Whether a function, or one that it calls, names any of these. */
function mentions(r: Interpreter, objective: Value, names: ReadonlySet<string>): boolean {
  const queue = new Map<Code, Environment>(
    objective.type === "closure" ? [[objective.code.body, objective.scope]] : [],
  );
  let found = false;
  for (const [body, scope] of queue)
    walk(body, (code) => {
      r.spend(1);
      const name = nameOf(code) ?? "";
      const variable = scope.holder(name)?.variables.get(name);
      if (variable?.type === "closure" && !queue.has(variable.code.body)) queue.set(variable.code.body, variable.scope);
      found ||= names.has(name);
    });
  return found;
}

function subjectIn(args: Args): string | undefined {
  const columns = args.lazyDots.flatMap(({ value }) => (value && isFrame(value) ? entries(value) : []));
  const [, column] =
    columns.find(([name]) => /^(id|s|pp|sub|subj|subject|participant)(_?(id|idx|nr))?$/i.test(name)) ?? [];
  const labels = new Set(column && isVector(column) ? optionalStrings(column) : []);
  return labels.size === 1 ? ([...labels][0] ?? undefined) : undefined;
}

interface Search {
  readonly start: string;
  readonly objective: string;
  readonly method: string;
  readonly isBounded: boolean;
}

function minimise(args: Args, r: Interpreter, densities: ReadonlySet<string>, search: Search): Value {
  const objective = args.raw(search.objective);
  if (objective.type === "unknown") return objective;
  if (r.output || !mentions(r, objective, densities))
    return r.unknown(
      "unfollowed",
      `${args.called.name}() is followed only where it fits a likelihood made of ${[...densities].join(", ")}. Use "firstpass fit" for that.`,
    );
  // Random start values need not be R's own.
  const isSeeded = r.draws.followsR;
  if (!isSeeded) r.draws.setSeed(r.journal.changes);
  const given = args.raw(search.start);
  if (!isSeeded) r.draws.lose();
  // Without its trials this fit is not the main model, so it need not stop the draws before it from porting.
  if (given.type === "unknown" && args.rawDots().some(([, value]) => whyMissing(value)))
    return r.unknown("unfollowed", `The start values of this fit cannot be followed. ${given.reason}`);
  const [values, labels] = [numbers(given), namesOf(given)];
  const start = new Map(values.map((value, i) => [labels?.[i] || `p${i + 1}`, value]));
  if (values.length === 0 || start.size < values.length || !values.every(Number.isFinite))
    fail("The start values must be numbers, and their names must differ.");
  if (values.length > 500) unsupported("A fit may have 500 parameters at most.");
  const likelihood = traceObjective(
    r,
    (parameters) => r.apply(objective, [r.ready(parameters), ...args.lazyDots], args.scope),
    start,
    labels,
  );
  const control = args.get("control");
  const [scale = 1] = numbers(field(control, "fnscale"));
  if (!(likelihood.factor * scale > 0))
    fail("This minimises the likelihood instead of maximising it. Return minus the sum of the log densities.");
  const [lower, upper] = ["lower", "upper"].map((side) => {
    const ends = args.numbers(side);
    if (ends.length === 0 || ends.some(Number.isNaN)) fail(`${side} must hold numbers.`);
    return values.map((_, i) => ends[i % ends.length]);
  });
  const crossed = [...start.keys()].find((_, i) => lower[i] > upper[i]);
  if (crossed !== undefined) fail(`The lower limit of ${crossed} is above its upper one.`);
  const { choice, carried } = chosenOptimizer(r, search.method, control);
  const visible = [...args.lazyDots, ...args.scope.variables.values(), ...r.global.variables.values()];
  const frames = visible.flatMap((one) => (one.type === "lazy" ? (one.value ?? []) : one));
  const minimisation: Minimisation = {
    labels: labelsOf(likelihood.trials, [...new Set(frames)]),
    ...{ kind: "minimisation", likelihood, start, lower, upper, optimizer: choice, subject: subjectIn(args) },
    carried: sentences(`The start values${search.isBounded ? " and the limits" : ""}.`, ...carried),
  };
  return foreign(["minimisation"], minimisation, true);
}

export function minimisers(densities: ReadonlySet<string>): Functions {
  const limits = "lower = -Inf, upper = Inf";
  return {
    optim: define(`par, fn, gr, ..., method = "Nelder-Mead", ${limits}, control = list(), hessian`, (args, r) => {
      const isBounded = args.has("lower") || args.has("upper");
      const method = isBounded ? "L-BFGS-B" : args.strings("method")[0];
      return minimise(args, r, densities, { start: "par", objective: "fn", method, isBounded });
    }),
    nlminb: define(`start, objective, gradient, hessian, ..., scale, control = list(), ${limits}`, (args, r) =>
      minimise(args, r, densities, {
        start: "start",
        objective: "objective",
        method: "nlminb",
        isBounded: args.has("lower") || args.has("upper"),
      }),
    ),
  };
}
