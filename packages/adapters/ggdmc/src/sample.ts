// The calls that start and continue a sampling run.
import {
  define,
  elements,
  fail,
  field,
  foreign,
  known,
  namesOf,
  numbers,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { payloadOf } from "@firstpass/adapter-r/porting";
import { instancesIn, type Instance } from "./data.ts";
import { alignedWith, isPrior, priorOf, type Prior } from "./priors.ts";

/** A posterior, which a script may draw from in several calls. */
export interface Target {
  readonly instances: readonly Instance[];
  readonly prior: Prior;
  /** The priors of the population's locations and scales. */
  readonly hyper?: readonly Prior[];
  readonly seed?: number;
}

export interface Samples {
  readonly kind: "samples";
  readonly target: Target;
  /** The options of de-mcmc that the calls so far amount to. */
  readonly options: Readonly<Record<string, number | string | boolean>>;
}

/** The option of de-mcmc that each argument stands for. */
const samplerOptions = new Map(
  Object.entries({
    nchain: "chains",
    rp: "jitter",
    gammamult: "gamma",
    "gamma.mult": "gamma",
    gamma_precursor: "gamma",
    "p.migrate": "migration",
    pm_BT: "migration",
    sub_migration_prob: "migration",
    block: "blocking",
    is_pblocked: "blocking",
  }),
);

function samples(args: Args, r: Interpreter, { target, options: before }: Omit<Samples, "kind">): Value {
  const options = { ...before };
  for (const [argument, option] of samplerOptions) {
    const given = args.optional(argument);
    const value = given ? numbers(given)[0] : undefined;
    // Migration is for warm-up, so a later call that turns it off changes nothing here.
    if (value === undefined || (option === "migration" && value === 0)) continue;
    if (option === "blocking") options.blocking = value === 1;
    else if (!Number.isNaN(value)) options[option] = value;
    else if (option === "gamma") options.gamma = "random";
  }
  r.draws.lose();
  return foreign<Samples>(["ggdmc_samples"], { kind: "samples", target, options }, true);
}

function start(args: Args, r: Interpreter, data: string, [prior, ...hyper]: readonly Value[]): Value {
  const instances = instancesIn(args, data);
  const { design, frame } = instances[0].binding;
  const priors = [prior, ...hyper].map((one) => priorOf(known(one), "Each prior"));
  for (const one of priors) alignedWith(design, one);
  if (![0, 2].includes(hyper.length)) fail("A hierarchy needs two further priors: of the locations and of the scales.");
  if (hyper.length > 0 && frame && instances.length < 2)
    fail("A hierarchy needs several subjects, named in the column s.");
  if (hyper.length > 0 && priors[0].marginals.some(({ family }) => family === "tnorm2"))
    fail('A population cannot be "tnorm2" here. Use "tnorm", whose scale is an SD.');
  const seed = args.optional("seed") ? args.number("seed") : r.draws.seed;
  return samples(args, r, {
    target: { instances, prior: priors[0], hyper: hyper.length > 0 ? priors.slice(1) : undefined, seed },
    options: {},
  });
}

function resume(args: Args, r: Interpreter, name: string): Value {
  const value = args.get(name);
  const earlier = (value.type === "list" ? elements(value) : [value]).map((one) =>
    payloadOf<Samples>(known(one), "samples"),
  );
  if (!earlier[0]) fail(`The argument ${name} of ${args.called.name}() must be the samples of an earlier call.`);
  return samples(args, r, earlier[0]);
}

/** A subject's prior alone, or with those of the locations and scales. */
function levelsIn(value: Value): Value[] {
  const names = ["pprior", "location", "scale"];
  if (isPrior(value) || !namesOf(value)?.some((name) => names.includes(name))) return [value];
  return names.map((name) => field(value, name));
}

const older = (signature: string): Functions[string] =>
  define(signature, (args, r) => {
    if (args.optional("samples")) return resume(args, r, "samples");
    const hyper = args.optional("pp.prior");
    return start(args, r, "data", [args.get("p.prior"), ...(hyper ? elements(hyper) : [])]);
  });
const continued = (first: string, rest: string): Functions[string] =>
  define(`${first}, ${rest}`, (args, r) => resume(args, r, first));

const cran = "report, rp, gammamult, pm_Hu, pm_BT, block = TRUE, ncore, add, is_old";
const newest = `nmc, nchain, thin, report_length, max_init_attempts, is_print, pop_migration_prob, sub_migration_prob,
  gamma_precursor, rp, is_hblocked, is_pblocked, ncore, seed, ...`;
const newestStart = (data: string): Functions[string] =>
  define(`${data}, priors, samples_list, ${newest}`, (args, r) => start(args, r, data, levelsIn(args.get("priors"))));

export const samplers: Functions = {
  "samples.dmc": older("nmc, p.prior, data, thin, samples, theta1, restart, add, remove, start.prior, rp, ..."),
  "h.samples.dmc": older(
    "nmc, p.prior, data, pp.prior, samples, thin, theta1, phi1, start.prior, hstart.prior, add, rp, ...",
  ),
  "run.dmc": continued("samples", "report, cores, p.migrate, gamma.mult, ..."),
  "h.run.dmc": continued(
    "samples",
    "report, cores, blocks, p.migrate, h.p.migrate, force.hyper, force.data, gamma.mult, h.gamma.mult, ...",
  ),
  StartNewsamples: define(`data, prior, nmc, thin, nchain, ${cran}`, (args, r) =>
    start(args, r, "data", levelsIn(args.get("prior"))),
  ),
  unstick_one: continued("x", "bad"),
  run: continued("samples", `nmc, thin, ${cran}`),
  StartSampling_subject: newestStart("dmi"),
  StartSampling: newestStart("dmis"),
  RestartSampling_subject: continued("samples_list", newest),
  RestartSampling: continued("samples_list", newest),
};
