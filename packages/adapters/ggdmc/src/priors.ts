// prior.p.dmc() and both BuildPrior()s. A prior is a named list, as in R, so that scripts can subset and join it.
import {
  dataFrame,
  characters,
  define,
  doubles,
  entries,
  fail,
  foreign,
  known,
  list,
  namedList,
  namesOf,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { overloaded, payloadOf, rematch } from "@firstpass/adapter-r/porting";
import { suggest } from "@firstpass/core";
import type { Choice } from "@firstpass/spec";
import { bytewise, type Design, type Generation } from "./design.ts";
import { isNewer } from "./models.ts";

/** One parameter's distribution, as the script states it. NaN is a bound left out. */
export interface Marginal {
  readonly kind: "marginal";
  readonly family: string;
  readonly first: number;
  readonly second: number;
  readonly lower: number;
  readonly upper: number;
}

export interface Prior {
  readonly kind: "prior";
  readonly names: readonly string[];
  readonly marginals: readonly Marginal[];
}

/** Each family's two leading options here, then the bounds that it heeds. */
const families = new Map(
  Object.entries({
    tnorm: "mean sd lower upper",
    tnorm2: "mean sd lower upper",
    norm: "mean sd",
    cauchy: "location scale lower upper",
    beta: "shape1 shape2 lower upper",
    gamma: "shape scale lower",
    lnorm: "meanlog sdlog lower",
    unif: "lower upper",
    constant: "value",
  }),
);
const available: Readonly<Record<Generation, string>> = {
  2017: "tnorm beta gamma lnorm constant",
  CRAN: "tnorm beta gamma lnorm unif constant tnorm2",
  2025: "tnorm beta gamma lnorm cauchy unif norm",
};
const older =
  'p1, p2, lower = rep(NA, length(p1)), upper = rep(NA, length(p1)), dists = rep("tnorm", length(p1)), untrans, types';
const newer =
  'p0, p1, lower = rep(NA, length(p0)), upper = rep(NA, length(p0)), dists = rep("norm", length(p0)), log_p, types';

/** Without `leading`, the two options that a hierarchy estimates are left out. */
export function choiceOf({ family, first, second, lower, upper }: Marginal, leading = true): Choice {
  const values = [first, family === "tnorm2" ? 1 / Math.sqrt(second) : second, lower, upper];
  const options = (families.get(family) ?? "").split(" ").map((option, i) => [option, values[i]] as const);
  const stated = options.slice(leading ? 0 : 2).filter(([, value]) => Number.isFinite(value));
  return { name: family === "tnorm2" ? "tnorm" : family, ...Object.fromEntries(stated) };
}

function build(args: Args, r: Interpreter, generation: Generation): Value {
  const [firstName, secondName] = generation === "2025" ? ["p0", "p1"] : ["p1", "p2"];
  const first = args.numbers(firstName);
  const names = namesOf(args.get(firstName)) ?? first.map(() => "");
  const aligned = <T>(name: string, values: readonly T[]): readonly T[] => {
    if (values.length === 1 && name === "p2") return first.map(() => values[0]);
    // The newest generation does not check lengths, and takes a missing bound as no bound.
    const mayDiffer = generation === "2025" && (values.length > first.length || name === "lower" || name === "upper");
    return values.length === first.length || mayDiffer
      ? values
      : fail(`${name} has ${values.length} values, but ${firstName} has ${first.length}. Give one for each parameter.`);
  };
  const [second, lower, upper] = [secondName, "lower", "upper"].map((name) => aligned(name, args.numbers(name)));
  const valid = available[generation].split(" ");
  const dists = aligned("dists", args.strings("dists"));
  const made = first.map((_, i): [string, Value] => {
    const [family, label] = [dists[i], names[i] || `parameter ${i + 1}`];
    if (!valid.includes(family))
      fail(`This version of ggdmc has no distribution "${family}" in dists. ${suggest(family, valid)}`);
    if (upper[i] <= lower[i]) fail(`The upper bound of ${label} must be above its lower bound.`);
    if (!Number.isFinite(first[i]) || (family !== "constant" && !Number.isFinite(second[i])))
      fail(`${firstName} and ${secondName} must hold a number for ${label}.`);
    const marginal: Marginal = {
      kind: "marginal",
      family,
      first: first[i],
      second: second[i],
      lower: lower[i] ?? NaN,
      upper: upper[i] ?? NaN,
    };
    return [names[i], foreign(["ggdmc_marginal"], marginal)];
  });
  const value = namedList(generation === "2025" ? made.sort(([a], [b]) => bytewise(a, b)) : made);
  r.note(args, foreign(["ggdmc_prior"], priorOf(value, firstName)));
  return value;
}

export const isPrior = (value: Value): boolean =>
  value.type === "list" && value.values.length > 0 && value.values.every((one) => payloadOf<Marginal>(one, "marginal"));

export function priorOf(value: Value, argument: string): Prior {
  if (value.type === "list") value.values.forEach(known);
  if (!isPrior(value)) fail(`${argument} must be a prior from BuildPrior() or prior.p.dmc().`);
  const all = entries(value);
  return {
    kind: "prior",
    names: all.map(([name]) => name),
    marginals: all.map(([, one]) => payloadOf<Marginal>(one, "marginal") as Marginal),
  };
}

export const suits = ({ names }: Prior, { free }: Design): boolean =>
  names.length === free.length && (!names.some(Boolean) || free.every((name) => names.includes(name)));

/** The distributions in the order of the model's free parameters. */
export function alignedWith(design: Design, prior: Prior): Marginal[] {
  const { names, marginals } = prior;
  if (suits(prior, design))
    return design.free.map((name, i) => marginals[names.includes(name) ? names.indexOf(name) : i]);
  const absent = design.free.find((name) => !names.includes(name));
  const fault = absent ? `has no entry for ${absent}` : "has entries for other parameters";
  return fail(`The prior ${fault}. It needs one for each of ${design.free.join(", ")}.`);
}

function show(args: Args, r: Interpreter): Value {
  if (!r.output) return r.result();
  const { names, marginals } = priorOf(args.get("p_prior"), "p_prior");
  const column = (key: "first" | "second" | "lower" | "upper"): Value =>
    doubles(marginals.map((one) => (Number.isNaN(one[key]) ? null : one[key])));
  const table = dataFrame([
    ["parameter", characters(names)],
    ["dist", characters(marginals.map(({ family }) => family))],
    ["p0", column("first")],
    ["p1", column("second")],
    ["lower", column("lower")],
    ["upper", column("upper")],
  ]);
  return r.call("print", [table]);
}

export const priors: Functions = {
  "prior.p.dmc": define(older, (args, r) => build(args, r, "2017")),
  BuildPrior: overloaded([older, newer], (args, r) =>
    isNewer(args, r, /^(p0|log)/, /^(p2|unt)/)
      ? build(rematch(args, r, newer), r, "2025")
      : build(rematch(args, r, older), r, "CRAN"),
  ),
  print_prior: define("p_prior", show),
  set_priors: define("p_prior, l_prior = NULL, s_prior = NULL", (args) => {
    const [subject, location, scale] = ["p_prior", "l_prior", "s_prior"].map((name) => args.optional(name));
    return location || scale
      ? list([args.get("p_prior"), args.get("l_prior"), args.get("s_prior")], ["pprior", "location", "scale"])
      : (subject ?? fail("set_priors() needs p_prior."));
  }),
};
