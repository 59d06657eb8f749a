// A model as a script for rtdists, which has only functions: the script maps parameters to their arguments.
import { byCoefficient, integrated, named, rCode, readTrials, saveCdfs, vector } from "@firstpass/adapter-r/write";
import type { ExportRequest, Written } from "@firstpass/data";
import { allSame } from "@firstpass/data/writing/algebra";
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
import { columnLabels, renamed } from "@firstpass/data/writing/names";
import { ballisticOf, wienerOf, type Arguments } from "@firstpass/data/writing/standard";
import type { Node } from "@firstpass/spec";

const target = "rtdists";

interface Family {
  readonly suffix: string;
  /** What rtdists calls the responses. */
  readonly codes: readonly (string | number)[];
  /** For each cell, the arguments as code. */
  readonly cells: readonly (readonly (readonly [string, string])[])[];
  /** The same for a call that draws trials of all conditions. */
  readonly perTrial: readonly (readonly [string, string])[];
  readonly settings: Readonly<Record<string, string | number | false>>;
  readonly differences: readonly string[];
}

const code = (node: Node): string => rCode(node, (name) => `par[[${quote(name)}]]`);

const isEverywhere = (cells: readonly Arguments[], name: string, value: number | undefined): boolean =>
  cells.every(({ [name]: node }) => node.kind === "number" && node.value === value);

function wiener(request: ExportRequest): Family {
  const usual = new Map(Object.entries({ d: 0, sz: 0, sv: 0, st0: 0, s: 1 }));
  const cells = wienerOf(request, target);
  const names = Object.keys(cells[0]).filter((name) => !isEverywhere(cells, name, usual.get(name)));
  return {
    ...{ suffix: "diffusion", codes: ["upper", "lower"], settings: { precision: 4 } },
    cells: cells.map((cell) => names.map((name) => [name, code(cell[name])])),
    perTrial: names.map((name) => [name, `per_trial(${quote(name)})`]),
    differences: sentences(
      (names.includes("sz") || names.includes("st0")) &&
        "ddiffusion() integrates over sz and st0 with few nodes, which is rough for the fastest trials. A higher precision is closer and slower.",
    ),
  };
}

function ballistic(request: ExportRequest): Family {
  const { distribution = "norm", posdrift } = request.options;
  const cells = ballisticOf(request);
  const names = Object.keys(cells[0][0]).filter((name) => name !== "st0" || !isEverywhere(cells.flat(), name, 0));
  // A vector has a rate for each accumulator, but any other value for each trial.
  const wrapper = (name: string): string | false =>
    name.endsWith("_v") ? "c(" : cells.some((all) => !allSame(all.map((one) => one[name]))) && "list(";
  const argument = (name: string, nodes: readonly Node[]): string =>
    wrapper(name) ? listed(String(wrapper(name)), nodes.map(code), ")") : code(nodes[0]);
  const codes = request.responses.map((_, i) => i + 1);
  const perTrial = (name: string): string =>
    wrapper(name)
      ? listed(
          "list(",
          codes.map((k) => `per_trial(${quote(name)}, ${k})`),
          ")",
        )
      : `per_trial(${quote(name)})`;
  const hasPointStart = cells.flat().some((one) => isEverywhere([one], "A", 0));
  return {
    ...{ suffix: "LBA", codes, perTrial: names.map((name) => [name, perTrial(name)]) },
    cells: cells.map((all) =>
      names.map((name) => [
        name,
        argument(
          name,
          all.map((one) => one[name]),
        ),
      ]),
    ),
    settings: {
      distribution: quote(String(distribution)),
      "args.dist": posdrift === false && "list(posdrift = FALSE)",
      silent: "TRUE",
    },
    differences: sentences(
      hasPointStart &&
        (distribution !== "norm" || posdrift === false) &&
        "rtdists 0.11 is wrong at A = 0 for these rates. Give A a small value, such as 1e-6.",
    ),
  };
}

function simulation({ suffix, perTrial, settings }: Family): string {
  const draws = named(
    `r${suffix}`,
    [...perTrial, ...Object.entries({ ...settings, precision: false as const })],
    "n * length(conditions)",
  );
  return `# Simulated trials, n from each condition.
n <- 100
per_trial <- function(name, accumulator = 1) {
  values <- lapply(conditions, function(condition) arguments(start, condition)[[name]][[accumulator]])
  rep(unlist(values), each = n)
}
simulated <- ${draws}`;
}

/** By the density, since pdiffusion() is slow with variability and pLBA() can miss a narrow peak. */
function predictions({ reach, times }: ExportRequest, { suffix }: Family): string {
  const density = `do.call(d${suffix}, c(list(rt = grid, response = response), arguments(start, condition)))`;
  const cdfOf = `cdf_of <- function(times, condition, response) {\n${indented(integrated(density), "  ")}\n}`;
  if (times)
    return `${cdfOf}\n${saveCdfs(times, "lapply(conditions, function(one) lapply(responses, cdf_of, times = times, condition = one))")}`;
  return `${cdfOf}
# Each response's probability, and the quantiles of its times in seconds.
times <- seq(0, ${reach}, by = 0.005)
for (condition in conditions) {
  for (response in names(responses)) {
    cdf <- cdf_of(times, condition, responses[[response]])
    p <- max(cdf)
    quantiles <- if (p > 1e-6) approx(cdf / p, times, c(0.1, 0.5, 0.9), ties = max)$y
    cat(condition, response, "p:", round(p, 4), "quantiles:", round(as.numeric(quantiles), 3), "\\n")
  }
}`;
}

function scoring(request: ExportRequest, { suffix }: Family): string {
  const fit = "nlminb(start, neg_log_like, trials = own, lower = lower, upper = upper, control = control)";
  return joined(
    "\n\n",
    `neg_log_like <- function(par, trials) {
  total <- 0
  for (condition in conditions) {
    own <- trials[trials$condition == condition, ]
    if (nrow(own) == 0) next
    given <- c(list(rt = own$rt, response = own$response), arguments(par, condition))
    total <- total - sum(log(do.call(d${suffix}, given)))
  }
  total
}
cat("Negative log likelihood:", format(neg_log_like(start, trials), digits = 10), "\\n")`,
    request.free.length > 0 &&
      joined(
        "\n",
        "control <- list(iter.max = 0, eval.max = 1000) # Raise iter.max, say to 500, to fit.",
        isBySubject(request)
          ? `fits <- lapply(split(trials, trials$subject), function(own) {\n  ${fit}\n})`
          : `fits <- list(all = ${fit.replace("own", "trials")})`,
        "if (control$iter.max > 0) print(t(sapply(fits, function(fit) c(fit$par, cost = fit$objective))))",
      ),
  );
}

export function writeRtdists(request: ExportRequest): Written {
  const { free, trials, times } = request;
  const family = request.spec.model.name === "lba" ? ballistic(request) : wiener(request);
  const differences = [
    ...withoutLapses(request, target),
    ...unobserved(request, target),
    ...otherCost(request, target, ["neg_log_like"], "the likelihood"),
    ...family.differences,
  ];
  const ours = request.cells.map(({ condition }) => condition);
  const conditions = columnLabels(ours, "condition");
  const responses = columnLabels(request.responses, "response");
  const subjects = columnLabels(trials?.subjects ?? [], "subject");
  const columns = columnsOf(answered(request), [
    ["subject", ({ subject }) => subjects[subject]],
    ["condition", ({ cell }) => conditions[cell]],
    ["response", ({ response }) => family.codes[response]],
    ["rt", ({ rt }) => rt],
  ]);
  const branches = family.cells.map(
    (cell, i) => [conditions[i], named("list", [...cell, ...Object.entries(family.settings)])] as const,
  );
  const script = joined(
    "\n\n",
    heading(
      request,
      target,
      [...renamed("conditions", ours, conditions), ...renamed("responses", request.responses, responses)],
      differences,
    ),
    "library(rtdists)",
    joined(
      "\n",
      `start <- ${byCoefficient(free, ({ value }) => value)}`,
      `lower <- ${byCoefficient(free, ({ range }) => range[0])}`,
      `upper <- ${byCoefficient(free, ({ range }) => range[1])}`,
    ),
    `conditions <- ${vector(conditions)}\nresponses <- ${named(
      "c",
      responses.map((name, i) => [name, vector([family.codes[i]])]),
    )}`,
    `# The arguments of rtdists' functions in one condition.\narguments <- function(par, condition) {\n${indented(`${named("by_condition <- list", branches)}\nby_condition[[condition]]`, "  ")}\n}`,
    predictions(request, family),
    !times && (!trials || free.length === 0) && simulation(family),
    trials && readTrials(request, columns),
    trials && scoring(request, family),
  );
  return { script, csv: trials && csvOf(columns), differences, error: 1e-3 };
}
