// A diffusion model as a script for dRiftDM.
import { fitOnRequest, invoke, named, readTrials, reservedWords, saveCdfs, vector } from "@firstpass/adapter-r/write";
import type { ExportRequest, Written } from "@firstpass/data";
import { allSame, rounded } from "@firstpass/data/writing/algebra";
import { heading, joined, quote, sentences } from "@firstpass/data/writing/code";
import { answered, columnsOf, csvOf, endOf, otherCost, withoutLapses } from "@firstpass/data/writing/design";
import { formula, inexpressible } from "@firstpass/data/writing/locals";
import { columnLabels, Namer, renamed } from "@firstpass/data/writing/names";
import { sharedDelay, sketchOf, varies, type Sketch } from "@firstpass/data/writing/sketch";
import { number } from "@firstpass/spec";
import { slots } from "./shelf.ts";
import { Components, type Grid } from "./write-components.ts";
import { tableOf } from "./write-table.ts";

const target = "dRiftDM";

function gridOf(t_max: number): Grid {
  // dRiftDM needs t_max / dt to come out whole in floating point.
  const steps = [0.001, 0.00125, 0.002, 0.0025, 0.004, 0.005, 0.0075, 0.01].filter((dt) => t_max / dt <= 5000);
  const dt = steps.find((step) => Number.isInteger(t_max / step));
  return dt || Number.isInteger(t_max) ? { t_max, dt: dt ?? 0.01, dx: 0.002 } : gridOf(Math.ceil(t_max));
}

function differencesOf(request: ExportRequest, sketch: Sketch, { t_max, dt, dx }: Grid, isIntegral: boolean): string[] {
  const { horizon, conditional, floor } = request.spec.observation ?? {};
  const moves = varies(sketch, sketch.bound, "t");
  return sentences(
    ...sketch.differences,
    moves && isIntegral && "The solver is im_zero, since dRiftDM's kfe is wrong for moving bounds at any grid.",
    moves &&
      !isIntegral &&
      "Expect large errors: dRiftDM's kfe is wrong for moving bounds at any grid (its density is too large by b(0)/b(t)), and im_zero, which is right, takes neither a start off the middle nor sd_muc.",
    (!conditional || horizon !== t_max) &&
      `dRiftDM rescales the responses up to t_max = ${t_max} s to total 1${conditional ? "" : ", where firstpass does not"}.`,
    floor !== 1e-8 && "dRiftDM adds 1e-8 to every density, so no trial costs more than 18.4.",
    `dRiftDM solves on a grid (dt = ${dt}, dx = ${dx}), and snaps constant and uniform starts and non-decision times to it.`,
    !isIntegral && "dRiftDM's kfe stops at 99.9% of the mass, so a very slow trial gets only the floor.",
    sketch.driftSpread.kind !== "point" &&
      "dRiftDM integrates over sd_muc with five nodes, which is rough for large values.",
  );
}

function scoring({ spec, cost }: ExportRequest, bounds: readonly string[] | undefined): string {
  const { name, probs, bins } = cost;
  const by = spec.fit?.by ?? "subject";
  const summaries =
    name === "rmse" ? { probs: Array.isArray(probs) && vector(probs), n_bins: bins as number | undefined } : {};
  const approach = by === "average" && name === "rmse" ? "agg_c" : "sep_c";
  const data = by === "subject" || approach === "agg_c" ? "trials" : undefined;
  const estimate = {
    obs_data: data,
    approach: quote(approach),
    optimizer: '"DEoptim"',
    lower: "lower",
    upper: "upper",
    ...summaries,
  };
  return joined(
    "\n\n",
    joined(
      "\n",
      "# Attaching the trials pools the subjects.\nobs_data(model) <- trials",
      name === "rmse" && `${invoke("cost_function", summaries, "model")} <- "rmse"`,
      `cat("${name === "rmse" ? "RMSE" : "Negative log likelihood"}:", format(cost_value(re_evaluate_model(model)), digits = 10), "\\n")`,
    ),
    bounds && `lower <- ${bounds[0]}\nupper <- ${bounds[1]}`,
    bounds && fitOnRequest(`fit <- ${invoke("estimate_dm", estimate, "model")}`, "print(coef(fit))"),
  );
}

const cdfs = `lapply(conds(model), function(condition) {
  solved <- pdfs(model)
  lapply(solved$pdfs[[condition]][c("pdf_u", "pdf_l")], function(density) {
    cdf <- (cumsum(density) - density / 2) * prms_solve(model)[["dt"]]
    approx(solved$t_vec, cdf, times, rule = 2)$y
  })
})`;

export function writeDriftdm(request: ExportRequest): Written {
  const sketch = sketchOf(request, target);
  const { locals, start } = sketch;
  if (varies(sketch, sketch.drift, "x"))
    throw inexpressible(target, "a drift that depends on the evidence", "Export it to pyddm.");
  if (varies(sketch, sketch.noise, "t"))
    throw inexpressible(target, "noise that changes with time", "Export it to pyddm.");
  const leftOut = withoutLapses(request, target);
  const grid = gridOf(endOf(request));
  // The noise is a setting there, not a parameter. One that is free or differs by condition is divided out.
  const noises = locals.perCell(sketch.noise);
  const sigma = allSame(noises) && noises[0].kind === "number" ? rounded(noises[0].value) : undefined;
  const scale = sigma ? number(1) : sketch.noise;
  const isPlain = start.kind === "point" && locals.isAlways(start.centre, 0) && sketch.driftSpread.kind === "point";
  const isIntegral = isPlain && (varies(sketch, sketch.bound, "t") || request.spec.solver?.name === "integral");

  const components = new Components(sketch, grid);
  const shift = components.drift(sketch.drift, scale, Number(request.options.pulseShift ?? 0), isIntegral);
  components.bound(formula("bound / scale", { bound: sketch.bound, scale }));
  components.nonDecision(sharedDelay(sketch, target));
  components.start(start);
  const { functions, namer } = components.finish();

  const ours = request.cells.map(({ condition }) => condition);
  const [conditionNamer, responseNamer] = [new Namer([...reservedWords, "default_values", "T", "F"]), new Namer()];
  const conditions = ours.map((name) => conditionNamer.fresh(name, "c"));
  const responses = request.responses.map((name) => responseNamer.fresh(name, "r"));
  const table = tableOf(components.rows, request.free, conditions, namer);
  const rows = answered(request);
  const isComplete = new Set(rows.map(({ cell }) => cell)).size === ours.length;
  const trials = isComplete ? request.trials : undefined;
  const subjects = columnLabels(trials?.subjects ?? [], "subject");
  const columns = columnsOf(rows, [
    ["ID", ({ subject }) => subjects[subject]],
    ["Cond", ({ cell }) => conditions[cell]],
    ["Response", ({ response }) => ["upper", "lower"][response]],
    ["RT", ({ rt }) => rt],
  ]);
  const differences = sentences(
    ...leftOut,
    request.trials &&
      !trials &&
      "The trials are left out, since dRiftDM needs some in every condition. List only the levels that occur.",
    ...otherCost(request, target, ["neg_log_like", "rmse"], "the likelihood"),
    ...differencesOf(request, sketch, grid, isIntegral),
  );
  const coding = {
    column: '"Response"',
    u_name_value: named("c", [[responses[0], '"upper"']]),
    l_name_value: named("c", [[responses[1], '"lower"']]),
  };
  const { instructions } = table;
  const model = invoke("drift_dm", {
    ...{ prms_model: table.values, conds: vector(conditions), subclass: '"exported_dm"' },
    ...{
      instr: instructions.length > 0 && "instr",
      sigma: sigma ?? 1,
      ...grid,
      solver: isIntegral ? '"im_zero"' : '"kfe"',
    },
    ...Object.fromEntries(slots.map((slot) => [slot, components.chosen.get(slot)])),
    b_coding: invoke("list", coding),
  });
  const notes = [
    "Times are seconds. The bound is half the separation, and a start is a fraction of it.",
    ...renamed("conditions", ours, conditions),
    ...renamed("responses", request.responses, responses),
  ];
  const script = joined(
    "\n\n",
    heading(request, target, notes, differences),
    "library(dRiftDM)\nshelf <- component_shelf()",
    ...functions,
    instructions.length > 0 && `instr <- c(\n${instructions.map((line) => `  ${quote(line)}`).join(",\n")}\n)`,
    joined(
      "\n",
      `model <- ${model}`,
      shift !== undefined && `ddm_opts(model) <- ${shift} # How far the pulse is ahead of the trial.`,
    ),
    request.times
      ? `model <- re_evaluate_model(model)\n${saveCdfs(request.times, cdfs)}`
      : 'print(coef(model, select_unique = FALSE))\nprint(calc_stats(model, "basic_stats"))\nprint(calc_stats(model, "quantiles", probs = c(0.1, 0.3, 0.5, 0.7, 0.9)))',
    trials && readTrials(request, columns),
    trials && scoring(request, table.bounds),
  );
  return { script, csv: trials && csvOf(columns), differences, error: 5e-3 };
}
