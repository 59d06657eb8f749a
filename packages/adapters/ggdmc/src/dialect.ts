// `dialect: ggdmc`: the arguments of a model, a prior, a simulation and a sampling run, in any generation's names.
import { classOf, doubles, nil, type Value } from "@firstpass/adapter-r";
import type { Made, Plan } from "@firstpass/adapter-r/calls";
import { payloadOf } from "@firstpass/adapter-r/porting";
import type { Design } from "./design.ts";
import { pointOf } from "./models.ts";
import { alignedWith, isPrior, priorOf } from "./priors.ts";

const designIn = (made: Made): Design => payloadOf<Design>(made.get("model") ?? nil, "design") as Design;
const each = (names: string, value: Value | undefined): Record<string, Value | undefined> =>
  Object.fromEntries(names.split(" ").map((name) => [name, value]));
/** Without values, the prior is the population to simulate. */
const populationIn = (made: Made): Value | undefined =>
  made.has("values") || !isPrior(made.get("prior") ?? nil) ? undefined : made.get("prior");

const simulationKeys = ["nsim", "nsub", "ns", "n_subject", "ps", "population_distribution", "simulate"];
const oldestKeys = [
  "ns",
  "SSD",
  "staircase",
  "subject.cv",
  "p.prior",
  "pp.prior",
  "prior.p.dmc",
  "h.simulate.dmc",
  "samples.dmc",
  "h.samples.dmc",
];
const priorArguments = /^((p|pp|l|s)[._]?)?priors?$|^(location|scale|population_distribution)$/;

export const ggdmcDialect: Plan = {
  matrices: ["nsim", "ps", "SSD"],
  paths: ["data"],
  constructorOf: (argument, keys) => (priorArguments.test(argument) && keys.includes("p1") ? "BuildPrior" : undefined),
  steps: [
    {
      role: "model",
      functions: ["BuildModel", "model.dmc"],
      implied: (has) => (has(...oldestKeys) && !has("p_map") ? "model.dmc" : "BuildModel"),
    },
    {
      role: "values",
      variables: ["p.vector", "p_vector", "pvector", "parameter_vector"],
      accept(value, made, r) {
        const design = designIn(made);
        const ordered = doubles(pointOf(design, value, "name").values, design.free);
        r.call("print_cell_p", [ordered, made.get("model") ?? nil]);
        return ordered;
      },
    },
    {
      role: "prior",
      functions: ["BuildPrior", "prior.p.dmc"],
      variables: ["prior", "priors", "p.prior", "p_prior"],
      implied: (has) => (has("p0", "p1", "p2", "dists") ? "BuildPrior" : undefined),
      accept(value, made) {
        if (value.type !== "list" || isPrior(value)) alignedWith(designIn(made), priorOf(value, "It"));
        return value;
      },
    },
    {
      role: "simulator",
      functions: ["setDDM", "setLBA"],
      implied: (has, made) =>
        designIn(made).generation === "2025" && has(...simulationKeys)
          ? `set${designIn(made).family.toUpperCase()}`
          : undefined,
      links: (made) => ({ model: made.get("model"), population_distribution: populationIn(made) }),
    },
    {
      role: "simulation",
      functions: ["simulate", "h.simulate.dmc"],
      implied: (has, made) =>
        !has(...simulationKeys)
          ? undefined
          : (designIn(made).generation === "2017" && !has("p.vector")) || has("ns")
            ? "h.simulate.dmc"
            : "simulate",
      method: (name, made) =>
        name === "simulate" ? `simulate.${classOf(made.get("simulator") ?? made.get("model") ?? nil)[0]}` : name,
      links: (made) => ({
        object: made.get("simulator") ?? made.get("model"),
        ...each("ps p.vector parameter_vector", made.get("values")),
        ...(!made.has("values") && each("prior p.prior", populationIn(made))),
      }),
    },
    {
      role: "dmi",
      functions: ["BuildDMI", "data.model.dmc"],
      implied: () => "BuildDMI",
      links: (made) => ({ data: made.get("data") ?? made.get("absent"), model: made.get("model") }),
    },
    {
      role: "fit",
      functions: ["StartNewsamples", "StartSampling", "StartSampling_subject", "samples.dmc", "h.samples.dmc"],
      implied(has, made) {
        const prior = made.get("prior");
        if (!has("nmc", "nchain", "thin", "pp.prior") && (!prior || isPrior(prior))) return undefined;
        return { 2017: "h.samples.dmc", CRAN: "StartNewsamples", 2025: "StartSampling" }[designIn(made).generation];
      },
      links: (made) => ({
        ...each("data dmi dmis", made.get("dmi")),
        ...each("prior priors p.prior", made.get("prior")),
      }),
    },
  ],
};
