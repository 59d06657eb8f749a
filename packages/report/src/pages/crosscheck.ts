// The page on a crosscheck of solvers.
import type { Crosscheck, CrosscheckRow } from "@firstpass/analysis/crosscheck";
import type { Study } from "@firstpass/analysis/study";
import { colorKeys, grey, levelLine, mostPanels, panelsBy, seriesColors, type Figure, type Layer } from "../figure.ts";
import { figures, listed } from "../format.ts";
import type { Block, Table } from "../page.ts";
import { centralValues, parameterTable } from "../parameters.ts";
import { factsOf, titleOf, type Content, type Making } from "./common.ts";
import { Methods } from "./methods.ts";

/** Smaller differences are drawn at this size, since a logarithmic axis has no zero. */
const smallest = 1e-12;

function rough(value: number | undefined): string {
  return value && Number.isFinite(value) ? value.toExponential(1).replaceAll("-", "−") : figures(value);
}

function tableOf({ rows }: Crosscheck): Table {
  const costs = rows[0].cost !== undefined;
  return {
    kind: "table",
    words: 2,
    header: [
      "Solver",
      "Verdict",
      "CDF",
      "Allowed",
      "Probability",
      "Mean (s)",
      "Quantile (s)",
      ...(costs ? ["Cost"] : []),
      "Own error",
      "Time (ms)",
    ],
    rows: rows.map(({ name, agrees, allowed, error, seconds, differences: { cdf, p, mean, quantile, cost } }, k) => [
      ...[name, k === 0 ? "reference" : agrees ? "agrees" : "DIFFERS"],
      ...[cdf, allowed, p, mean, quantile, ...(costs ? [cost] : [])].map((value) => (k === 0 ? "" : rough(value))),
      ...[rough(error), figures(seconds && 1000 * seconds, 2)],
    ]),
    note: `The largest differences from ${rows[0].name}, over all conditions and responses. A solver that simulates is allowed its own error.`,
  };
}

function figuresOf({ rows, times, conditions, responses, within }: Crosscheck): Figure[] {
  const [reference, ...others] = rows;
  const colors = seriesColors(rows.length);
  const keys = rows.map(({ name }, k) => ({ label: name, mark: "line" as const, color: colors[k], dashed: k > 0 }));
  const panels = (layers: (cell: number) => Layer[]) =>
    panelsBy(
      [...conditions.keys()].slice(0, mostPanels),
      (cell) => conditions[cell],
      (cells) => cells.flatMap(layers),
    );
  const gaps = ({ cdfs }: CrosscheckRow, cell: number): number[] =>
    times.map((_, t) =>
      Math.max(smallest, ...responses.map((_, r) => Math.abs((cdfs[cell][r][t] ?? NaN) - reference.cdfs[cell][r][t]))),
    );
  const x = { label: "Response time (s)", domain: [0, times[times.length - 1]] as const };
  const some = conditions.length > mostPanels ? ` The first ${mostPanels} conditions are shown.` : "";
  const distributions: Figure = {
    id: "solver-cdfs",
    title: "Cumulative distributions",
    caption: `A curve for each response and solver. Those of solvers that agree lie on one another.${some}`,
    x,
    y: { label: "Cumulative probability", domain: [0, 1] },
    panels: panels((cell) =>
      rows.flatMap(({ name, cdfs }, k) =>
        cdfs[cell].map((y, r) => ({ ...keys[k], name: `${name} ${responses[r]}`, x: times, y })),
      ),
    ),
    legend: keys,
  };
  const differences: Figure = {
    id: "solver-differences",
    title: `Differences from ${reference.name}`,
    caption: `The largest over the responses, on a logarithmic axis that ends at ${smallest}.${some}`,
    x,
    y: { label: "Difference of CDFs", log: true },
    panels: panels((cell) => [
      levelLine(within, "allowed"),
      ...others.map((row, k): Layer => ({
        name: row.name,
        mark: "line",
        color: colors[k + 1],
        x: times,
        y: gaps(row, cell),
      })),
    ]),
    legend: [
      ...colorKeys(
        rows.map(({ name }) => name),
        colors,
      ).slice(1),
      { label: "allowed without simulation", mark: "line", color: grey, dashed: true, thin: true },
    ],
  };
  return others.length > 0 ? [differences, distributions] : [distributions];
}

export function crosscheckPage(study: Study, output: Crosscheck, { madeWith }: Making): Content {
  const { rows, refused, agrees, within } = output;
  const declined = refused.filter(({ failed }) => !failed).map(({ name, reason }) => `${name}: ${reason}`);
  const blocks: Block[] = [tableOf(output), { kind: "figures", figures: figuresOf(output) }];
  if (declined.length > 0)
    blocks.push({
      kind: "fold",
      summary: "Solvers that do not take this model",
      blocks: [{ kind: "list", items: declined }],
    });
  const methods = new Methods(study).model();
  const [reference, ...others] = rows.map(({ name }) => methods.citeByName("solvers", name));
  methods.say(
    `Its distributions were computed by the solver ${reference}.`,
    others.length > 0 &&
      `They were compared with those of ${listed(others)} at ${output.times.length} times, and a difference of ${rough(within)} in cumulative probability was allowed.`,
  );
  return {
    kind: "Crosscheck",
    title: titleOf(study),
    facts: factsOf(study, {
      Reference: rows[0].name,
      Verdict: agrees ? (others.length > 0 ? "all agree" : "nothing compared") : "no agreement",
    }),
    warnings: [
      ...rows
        .filter((row) => !row.agrees)
        .map(
          ({ name, allowed }) =>
            `${name} differs from ${rows[0].name} by more than the ${rough(allowed)} that is allowed.`,
        ),
      ...refused.filter(({ failed }) => failed).map(({ name, reason }) => `${name} failed: ${reason}`),
      ...output.warnings,
    ],
    sections: [
      { title: "Solvers", blocks },
      { title: "Parameters", blocks: [parameterTable(study, centralValues(study))] },
      methods.section(madeWith),
    ],
  };
}
