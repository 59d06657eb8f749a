// A diffusion model or an LBA as a script for ggdmc 0.2.6, the version on CRAN.
import {
  byCoefficient,
  fitOnRequest,
  integrated,
  invoke,
  literal,
  named,
  readTrials,
  saveCdfs,
  vector,
} from "@firstpass/adapter-r/write";
import type { ExportCoefficient, ExportRequest, Written } from "@firstpass/data";
import { isFixed, valueOf } from "@firstpass/data/writing/algebra";
import { heading, indented, joined, listed, quote, sentences } from "@firstpass/data/writing/code";
import {
  answered,
  columnsOf,
  csvOf,
  isBySubject,
  otherCost,
  unobserved,
  withoutLapses,
} from "@firstpass/data/writing/design";
import { inexpressible, Locals, tidied } from "@firstpass/data/writing/locals";
import { columnLabels } from "@firstpass/data/writing/names";
import { towards } from "@firstpass/data/writing/sketch";
import { ballisticOf, wienerOf, type Arguments } from "@firstpass/data/writing/standard";
import type { Levels, Node } from "@firstpass/spec";
import { layoutOf, parameterMap, target, type Layout } from "./write-design.ts";

interface Family {
  readonly type: string;
  /** In ggdmc's order. */
  readonly responses: readonly string[];
  readonly rows: readonly Levels[];
  readonly columns: ReadonlyMap<string, readonly Node[]>;
  readonly notes: readonly string[];
  readonly differences: readonly string[];
}

/** ggdmc reads its parameter map by position, so the order of `formulas` matters. */
const converted = (rows: readonly Arguments[], formulas: Readonly<Record<string, string>>): Map<string, Node[]> =>
  new Map(Object.entries(formulas).map(([name, written]) => [name, rows.map((row) => tidied(written, row))]));

const isZero = (nodes: readonly Node[] = []): boolean =>
  nodes.every((node) => node.kind === "number" && node.value === 0);

function wiener(request: ExportRequest, layout: Layout): Family {
  const columns = converted(
    wienerOf(request, target).map((cell, i) => ({ ...cell, towards: towards(request.cells[i]) })),
    {
      a: "a / s",
      v: "towards * v / s",
      z: "z / a",
      d: "towards * d",
      sz: "sz / a",
      sv: "sv / s",
      t0: "t0 + st0 / 2",
      st0: "st0",
    },
  );
  return {
    ...{ type: "rd", responses: layout.responses.toReversed(), rows: layout.cells, columns },
    notes: [
      `The noise is 1. v and d point to the correct response, z and sz are shares of a, z is a bias towards ${layout.responses[0]}, and t0 is the centre of the non-decision times.`,
    ],
    differences: sentences(
      !(isZero(columns.get("sz")) && isZero(columns.get("st0"))) &&
        "ggdmc integrates over sz and st0 with few nodes, which is rough for the fastest trials.",
      !isZero(columns.get("st0")) &&
        "ggdmc's simulate() takes t0 as the least non-decision time, unlike its likelihood, so its trials are st0 / 2 too slow.",
    ),
  };
}

function ballistic(request: ExportRequest, layout: Layout): Family {
  const { distribution = "norm" } = request.options;
  if (distribution !== "norm")
    throw inexpressible(target, `an LBA with ${distribution} rates`, "Export it to rtdists.");
  const columns = converted(ballisticOf(request).flat(), {
    A: "A",
    B: "b - A",
    t0: "t0",
    mean_v: "mean_v",
    sd_v: "sd_v",
    st0: "st0",
  });
  if (!isZero(columns.get("st0")))
    throw inexpressible(target, "the LBA's st0, which its likelihood ignores", "Fix st0 at 0, or export to rtdists.");
  const locals = new Locals(request);
  if (columns.get("A")?.some((node) => locals.at(node)[0] === 0))
    throw inexpressible(target, "an LBA with A = 0", "Give A a small value, such as 1e-6, or export to rtdists.");
  const rows = layout.cells.flatMap((levels, c) =>
    layout.responses.map((R, i) => ({ ...levels, R, M: String(i === request.cells[c].correct) })),
  );
  return {
    type: "norm",
    responses: layout.responses,
    rows,
    columns,
    notes: ["The threshold is A + B."],
    differences: [],
  };
}

/** For each family that both have: the options that are ggdmc's p1 and p2, with their defaults. */
const priorOptions = new Map<string, readonly (readonly [string, number])[]>(
  Object.entries({
    norm: [
      ["mean", 0],
      ["sd", 1],
    ],
    tnorm: [
      ["mean", 0],
      ["sd", 1],
    ],
    beta: [
      ["shape1", 1],
      ["shape2", 1],
    ],
    unif: [
      ["shape1", 1],
      ["shape2", 1],
    ],
    gamma: [
      ["shape", 1],
      ["scale", 1],
    ],
    lnorm: [
      ["meanlog", 0],
      ["sdlog", 1],
    ],
  }),
);

const isCarried = ({ prior }: ExportCoefficient): boolean => priorOptions.has(prior?.name ?? "");

/** A parameter without a prior of the spec's is uniform over its range. */
function priorsOf(free: readonly ExportCoefficient[]): string {
  const priors = free.map(
    (one) => (isCarried(one) && one.prior) || { name: "beta", lower: one.range[0], upper: one.range[1] },
  );
  const option = (k: number): string =>
    named(
      "c",
      priors.map((prior: Readonly<Record<string, unknown>>, i) => {
        const [name, usual] = priorOptions.get(String(prior.name))?.[k] ?? ["", NaN];
        return [free[i].name, literal(Number(prior[name] ?? usual))];
      }),
    );
  const ends = (key: "lower" | "upper"): string =>
    vector(priors.map((prior) => (Number.isFinite(prior[key]) ? Number(prior[key]) : null)));
  const dists = vector(priors.map(({ name }) => ({ norm: "tnorm", unif: "beta" })[name] ?? name));
  return invoke("BuildPrior", { dists, p1: option(0), p2: option(1), lower: ends("lower"), upper: ends("upper") });
}

function predictions({ reach, times }: ExportRequest, { cells, factors, responses }: Layout): string {
  const design = named(
    "data.frame",
    Object.keys(factors).map((factor) => [factor, vector(cells.map((cell) => cell[factor]))]),
  );
  const cdfOf = `# ggdmc has only a likelihood, so a response's CDF comes from integrating that.
design <- ${design}
density_of <- function(rt, cell, response) {
  probe <- data.frame(design[rep(cell, length(rt)), , drop = FALSE], R = response, RT = rt)
  as.vector(likelihood(p.vector, BuildDMI(probe, model)))
}
cdf_of <- function(times, cell, response) {
${indented(integrated("density_of(grid, cell, response)"), "  ")}
}`;
  const all = `lapply(seq_len(nrow(design)), function(cell) lapply(${vector(responses)}, cdf_of, times = times, cell = cell))`;
  if (times) return `${cdfOf}\n${saveCdfs(times, all)}`;
  // Since the times follow from a result, the reader of scripts does not take the probes for trials.
  return `${cdfOf}
for (cell in seq_len(nrow(design))) {
  for (response in ${vector(responses)}) {
    name <- paste(c(unlist(design[cell, ]), response), collapse = ".")
    values <- TableParameters(p.vector, name, model, FALSE)
    times <- seq(min(values$t0 - values$st0), ${reach}, by = 0.005)
    cdf <- cdf_of(times, cell, response)
    quantiles <- approx(cdf / max(cdf), times, c(0.1, 0.5, 0.9), ties = max)$y
    cat(name, "p:", round(max(cdf), 4), "quantiles:", round(quantiles, 3), "\\n")
  }
}`;
}

function scoring(isSplit: boolean, free: readonly ExportCoefficient[]): string {
  const total = isSplit
    ? "sum(sapply(dmi, function(own) sum(log(likelihood(p.vector, own)))))"
    : "sum(log(likelihood(p.vector, dmi)))";
  return joined(
    "\n\n",
    joined(
      "\n",
      isSplit && "trials$s <- factor(trials$s)",
      `dmi <- BuildDMI(trials, model)\nlog_like <- ${total}`,
      'cat("Negative log likelihood:", format(-log_like, digits = 10), "\\n")',
    ),
    `p.prior <- ${priorsOf(free)}`,
    fitOnRequest(
      "burn_in <- StartNewsamples(dmi, p.prior, nmc = 500)",
      "fit <- run(burn_in, nmc = 500)",
      "print(summary(fit))",
    ),
  );
}

/** If the spec does not say which response is correct, it is the one that the drift points to, so that v and -v are one. */
function codedByDrift(request: ExportRequest): ExportRequest {
  if (request.spec.correct !== undefined || request.spec.model.name === "lba") return request;
  const cells = wienerOf(request, target);
  if (!cells.every(({ d }) => isFixed(d))) return request;
  const { values } = new Locals(request);
  return {
    ...request,
    cells: request.cells.map((cell, i) => ({ ...cell, correct: Number(valueOf(cells[i].v, values) < 0) })),
  };
}

export function writeGgdmc(stated: ExportRequest): Written {
  const request = codedByDrift(stated);
  const { trials, spec } = request;
  const layout = layoutOf(request);
  const family = spec.model.name === "lba" ? ballistic(request, layout) : wiener(request, layout);
  const leftOut = withoutLapses(request, target);
  const map = parameterMap(request, layout, family.rows, family.columns);
  // ggdmc needs two free parameters.
  const constants = [...map.constants];
  const freed = constants.splice(0, Math.max(0, 2 - map.free.length));
  const order = (name: string): number => [...family.columns.keys()].indexOf(name.split(".")[0]);
  const around = ([name, value]: [string, number]): ExportCoefficient => ({
    name,
    value,
    range: [value - 1e-6, value + 1e-6],
  });
  const free = [...freed.map(around), ...map.free].sort((a, b) => order(a.name) - order(b.name));

  const subjects = columnLabels(trials?.subjects ?? [], "subject");
  const isSplit = isBySubject(request) && subjects.length > 1;
  const columns = columnsOf(answered(request), [
    ...(isSplit ? [["s", ({ subject }: { subject: number }) => subjects[subject]] as const] : []),
    ...Object.keys(layout.factors).map(
      (factor) => [factor, ({ cell }: { cell: number }) => layout.cells[cell][factor]] as const,
    ),
    ["R", ({ response }) => layout.responses[response]],
    ["RT", ({ rt }) => rt],
  ]);
  const uniform = free.filter((one) => !isCarried(one)).map(({ name }) => name);
  const differences = sentences(
    ...leftOut,
    ...unobserved(request, target),
    ...otherCost(request, target, ["neg_log_like"], "the likelihood"),
    ...family.differences,
    freed.length > 0 &&
      !request.times &&
      `ggdmc needs two free parameters, so a narrow prior holds ${freed.map(([name]) => name).join(" and ")} instead.`,
    trials && "ggdmc gives no trial a likelihood below 1e-10.",
    trials &&
      `ggdmc samples a posterior${isSplit ? " for each subject, without a hierarchy here" : ""}.${uniform.length > 0 ? ` The priors of ${uniform.join(", ")} are uniform over their ranges.` : ""}`,
    trials &&
      map.combined.length > 0 &&
      `The ranges of ${map.combined.join(", ")} span those of the parameters that they are made from.`,
  );
  const model = invoke("BuildModel", {
    "p.map": named(
      "list",
      [...map.by].map(([name, by]) => [name, vector(by.length > 0 ? by : ["1"])]),
    ),
    "match.map": listed(
      "list(M = ",
      [
        named(
          "list",
          layout.matches.map(([level, response]) => [level, quote(response)]),
        ),
      ],
      ")",
    ),
    factors: named(
      "list",
      Object.entries(layout.factors).map(([name, levels]) => [name, vector(levels)]),
    ),
    constants:
      constants.length > 0 &&
      named(
        "c",
        constants.map(([name, value]) => [name, literal(value)]),
      ),
    responses: vector(family.responses),
    type: quote(family.type),
    posdrift: request.options.posdrift === false && "FALSE",
    verbose: "FALSE",
  });
  const script = joined(
    "\n\n",
    heading(request, `${target} 0.2.6`, [...family.notes, ...layout.notes], differences),
    "library(ggdmc)",
    `model <- ${model}\np.vector <- ${byCoefficient(free, ({ value }) => value)}`,
    predictions(request, layout),
    trials && readTrials(request, columns),
    trials && scoring(isSplit, free),
  );
  return { script, csv: trials && csvOf(columns), differences, error: 2e-3 };
}
