// A model as a script for rtdists, which has only functions: the script maps parameters to their arguments.
import {
  byCoefficient,
  fitOnRequest,
  invoke,
  named,
  rCode,
  readTrials,
  saveCdfs,
  vector,
} from "@firstpass/adapter-r/write";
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
import { ballisticOf, wienerOf } from "@firstpass/data/writing/standard";
import type { Node } from "@firstpass/spec";

const target = "rtdists";

interface Family {
  readonly suffix: string;
  /** What rtdists calls the responses. */
  readonly codes: readonly (string | number)[];
  /** For each cell, the arguments as code. */
  readonly cells: readonly (readonly (readonly [string, string])[])[];
  readonly error: number;
  readonly differences: readonly string[];
}

const code = (node: Node): string => rCode(node, (name) => `par[[${quote(name)}]]`);

function wiener(request: ExportRequest): Family {
  const usual = new Map(Object.entries({ d: "0", sz: "0", sv: "0", st0: "0", s: "1" }));
  const cells = wienerOf(request, target).map((cell) =>
    Object.entries(cell)
      .map(([name, node]) => [name, code(node)] as const)
      .filter(([name, written]) => usual.get(name) !== written),
  );
  const isIntegrated = cells.flat().some(([name]) => name === "sz" || name === "st0");
  return {
    ...{ suffix: "diffusion", codes: ["upper", "lower"], error: 1e-3 },
    cells: cells.map((cell) => [...cell, ["precision", "4"]]),
    differences: sentences(
      "pdiffusion() solves on a grid, so probabilities and quantiles differ in about the fourth decimal.",
      isIntegrated &&
        "ddiffusion() integrates over sz and st0 with few nodes, which is rough for the fastest trials. A higher precision is closer and slower.",
    ),
  };
}

function ballistic(request: ExportRequest): Family {
  const { distribution = "norm", posdrift } = request.options;
  const cells = ballisticOf(request).map((accumulators): [string, string][] => [
    ...Object.keys(accumulators[0]).flatMap((name): [string, string][] => {
      const nodes = accumulators.map((one) => one[name]);
      if (name.endsWith("_v")) return [[name, listed("c(", nodes.map(code), ")")]];
      if (!allSame(nodes)) return [[name, listed("list(", nodes.map(code), ")")]];
      return name === "st0" && code(nodes[0]) === "0" ? [] : [[name, code(nodes[0])]];
    }),
    ["distribution", quote(String(distribution))],
    ...(posdrift === false ? [["args.dist", "list(posdrift = FALSE)"] as [string, string]] : []),
    ["silent", "TRUE"],
  ]);
  const hasPointStart = cells.flat().some(([name, written]) => name === "A" && written === "0");
  return {
    ...{ suffix: "LBA", codes: request.responses.map((_, i) => i + 1), cells, error: 1e-3 },
    differences: sentences(
      hasPointStart &&
        (distribution !== "norm" || posdrift === false) &&
        "rtdists 0.11 is wrong at A = 0 for these rates. Give A a small value, such as 1e-6.",
    ),
  };
}

function predictions({ suffix }: Family, reach: number): string {
  return `# Each response's probability, and the quantiles of its times in seconds.
times <- seq(0, ${Math.min(reach, 20)}, length.out = 401)^2 / ${Math.min(reach, 20)}
for (condition in conditions) {
  for (response in names(responses)) {
    given <- c(list(response = responses[[response]]), arguments(start, condition))
    cdf <- cummax(do.call(p${suffix}, c(list(rt = times), given)))
    p <- max(cdf)
    quantiles <- if (p > 1e-4) approx(cdf / p, times, c(0.1, 0.5, 0.9), ties = max)$y
    cat(condition, response, "p:", round(p, 4), "quantiles:", round(as.numeric(quantiles), 3), "\\n")
  }
}`;
}

function scoring(request: ExportRequest, { suffix }: Family): string {
  const fit = "nlminb(start, neg_log_like, trials = own, lower = lower, upper = upper)";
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
      fitOnRequest(
        isBySubject(request)
          ? `fits <- lapply(split(trials, trials$subject), function(own) {\n  ${fit}\n})`
          : `fits <- list(all = ${fit.replace("own", "trials")})`,
        "print(t(sapply(fits, function(fit) c(fit$par, cost = fit$objective))))",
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
  const branches = family.cells.map((cell, i) => [conditions[i], named("list", cell)] as const);
  const cdf = invoke("c", {}, "list(rt = times, response = response)", "arguments(start, condition)");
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
    times
      ? saveCdfs(
          times,
          `lapply(conditions, function(condition) lapply(responses, function(response) do.call(p${family.suffix}, ${cdf})))`,
        )
      : predictions(family, request.reach),
    trials && readTrials(request, columns),
    trials && scoring(request, family),
  );
  return { script, csv: trials && csvOf(columns), differences, error: family.error };
}
