// The page on a parameter recovery.
import { failureOf } from "@firstpass/analysis/fit";
import type { Recovery } from "@firstpass/analysis/recover";
import type { Study } from "@firstpass/analysis/study";
import { blue, diagonal, extentOf, grey, mostPanels, vermilion, type Figure, type Key, type Panel } from "../figure.ts";
import { counted, decimals, figures } from "../format.ts";
import type { Table } from "../page.ts";
import { labelOf } from "../parameters.ts";
import { titleOf, type Content, type Making } from "./common.ts";
import { searchSentences } from "./fit.ts";
import { Methods } from "./methods.ts";

function scatterOf(study: Study, { parameters, runs }: Recovery): Figure {
  const kinds = [
    { label: "estimate", color: blue, own: runs.filter(({ converged }) => converged) },
    { label: "not converged", color: vermilion, own: runs.filter(({ converged }) => !converged) },
  ].filter(({ own }) => own.length > 0);
  const panels = parameters.slice(0, mostPanels).map(({ name }): Panel => ({
    title: labelOf(study, name),
    layers: [
      diagonal,
      ...kinds.map(({ label, color, own }) => ({
        ...{ name: label, mark: "dots" as const, color },
        x: own.map(({ truth }) => truth[name]),
        y: own.map((run) => run.parameters[name]),
      })),
    ],
  }));
  return {
    id: "recovery",
    title: "Estimates against true values",
    caption: "Each point is one simulated data set. A parameter that comes back well lies along the diagonal.",
    x: { label: "True value", own: true },
    y: { label: "Estimate", own: true },
    panels,
    legend: [
      ...kinds.map(({ label, color }): Key => ({ label, mark: "dots", color })),
      { label: "equality", mark: "line", color: grey, dashed: true, thin: true },
    ],
  };
}

export function recoveryPage(study: Study, output: Recovery, making: Making): Content {
  const { parameters, runs, failures } = output;
  const table: Table = {
    kind: "table",
    header: ["Parameter", "Mean true value", "Bias", "RMSE", "Correlation", "Coverage"],
    rows: parameters.map(({ name, meanTrue, bias, rmse, correlation, coverage }) => [
      ...[labelOf(study, name), figures(meanTrue), figures(bias, 2), figures(rmse, 2), decimals(correlation, 2)],
      coverage === null ? "–" : `${Math.round(100 * coverage)}%`,
    ]),
    note: "Bias is the mean of estimate minus truth. Coverage is the share of 95% intervals that hold the truth.",
  };
  const [fewest, most] = extentOf(runs.map(({ trials }) => trials));
  const size = `${fewest < most ? `${fewest} to ` : ""}${most}`;
  const total = runs.length + failures.length;
  const point = Float64Array.from(parameters, ({ name }) => runs[0].truth[name]);
  const origins = {
    values: "the stated values",
    population: "values drawn from the populations",
    prior: "values drawn from the priors",
    range: "values drawn uniformly from the ranges",
  };
  const from = study.spec.simulate?.from;
  const methods = new Methods(study).model().solvers(point);
  methods.say(
    `${counted(total, "data set")} of ${size} trials were simulated${from ? ` from ${origins[from]}` : ""}.`,
    ...searchSentences(methods, runs[0], study.spec.fit?.optimizer?.name ?? "auto", "for each data set"),
  );
  return {
    kind: "Parameter recovery",
    title: titleOf(study),
    facts: Object.entries({
      ...{
        Model: study.model.component.name,
        "Data sets": String(total),
        "Trials in each": size,
        Cost: runs[0].cost.name,
      },
      Converged: `${runs.filter(({ converged }) => converged).length} of ${total}`,
    }),
    warnings: [...(failures.length > 0 ? failureOf(failures, "run").message.split("\n") : []), ...output.warnings],
    sections: [
      { title: "Recovery", blocks: [table, { kind: "figures", figures: [scatterOf(study, output)] }] },
      methods.section(making.madeWith),
    ],
  };
}
