// The page on a comparison of models.
import type { Comparison } from "@firstpass/analysis/compare";
import { version } from "@firstpass/analysis/version";
import { blue, colorKeys, seriesColors, type Figure } from "../figure.ts";
import { counted, decimals, figures, listed } from "../format.ts";
import type { Section, Table } from "../page.ts";
import type { Content } from "./common.ts";

const titleOf = (criterion: string): string => (criterion === "cost" ? "cost" : criterion.toUpperCase());
const shown = (value: number, criterion: string): string =>
  criterion === "cost" ? figures(value, 6) : decimals(value, 1);

function groupSection({ criterion, models, group, subjects }: Comparison): Section {
  const criteria = Object.keys(group.models[0].criteria);
  const many = subjects.length > 1;
  const table: Table = {
    kind: "table",
    header: [
      "Model",
      "Parameters",
      ...criteria.map(titleOf),
      `Δ ${titleOf(criterion)}`,
      "Weight",
      ...(many ? ["Best for"] : []),
    ],
    rows: group.models.map((one, k) => [
      ...[one.model, String(models[k].parameters), ...criteria.map((name) => shown(one.criteria[name], name))],
      ...[
        shown(one.difference, criterion),
        decimals(one.weight, 3),
        ...(many ? [counted(models[k].wins, "subject")] : []),
      ],
    ]),
    note: `Lower is better. ${many ? "Criteria are summed over subjects, and parameters are counted for one. " : ""}Δ is the difference from the best model.`,
  };
  const categories = models.map(({ name }) => name);
  const [x, y] = [group.models.map(({ difference }) => difference), [...models.keys()]];
  const figure: Figure = {
    id: "comparison",
    title: "Distance from the best model",
    caption: `The best model, ${group.best}, lies at zero.`,
    x: { label: `Δ ${titleOf(criterion)}` },
    y: { categories },
    panels: [
      {
        layers: [
          { name: "difference", mark: "links", color: blue, x: x.map(() => 0), y, x2: x, y2: y },
          { name: "model", mark: "dots", color: blue, x, y },
        ],
      },
    ],
    legend: [],
  };
  return { title: "Ranking", blocks: [table, { kind: "figures", figures: [figure] }] };
}

function subjectSection({ criterion, models, subjects }: Comparison): Section {
  const names = models.map(({ name }) => name);
  const colors = seriesColors(names.length);
  const categories = subjects.map(({ subject }) => subject);
  const layers = names.map((name, k) => ({
    ...{
      name,
      mark: "dots" as const,
      color: colors[k],
      labels: categories.map((subject) => `${name}, subject ${subject}`),
    },
    // Side by side, so that models that tie do not hide each other.
    x: subjects.map((_, s) => s + (0.4 * (k + 0.5)) / names.length - 0.2),
    y: subjects.map((one) => one.models[k].difference),
  }));
  const figure: Figure = {
    id: "comparison-by-subject",
    title: "Distance from each subject's best model",
    caption: "A sum over subjects can be decided by a few of them.",
    x: { label: "Subject", categories },
    y: { label: `Δ ${titleOf(criterion)}` },
    panels: [{ layers }],
    legend: colorKeys(names, colors),
  };
  const table: Table = {
    kind: "table",
    words: 2,
    header: ["Subject", "Best", ...names.map((name) => `Δ ${name}`)],
    rows: subjects.map(({ subject, best, models: own }) => [
      subject,
      best,
      ...own.map(({ difference }) => shown(difference, criterion)),
    ]),
  };
  return {
    title: "Subjects",
    blocks: [
      { kind: "figures", figures: [figure] },
      { kind: "fold", summary: "Each subject's differences", blocks: [table] },
    ],
  };
}

export function comparisonPage(comparison: Comparison): Content {
  const { criterion, models, group, subjects, warnings } = comparison;
  const many = subjects.length > 1;
  const text = [
    `The models ${listed(models.map(({ name }) => name))} were compared on the same trials by ${titleOf(criterion)}${many ? `, for each of ${subjects.length} subjects and summed over them` : ""}.`,
    ...(criterion === "cost" ? [] : ["Weights are exp(−Δ / 2), scaled to total 1."]),
    `The comparison used firstpass ${version}. The report on each result says how its model was estimated, and what to cite.`,
  ];
  return {
    kind: "Model comparison",
    title: `${group.best} is best by ${titleOf(criterion)}`,
    facts: Object.entries({
      Models: String(models.length),
      ...(many && { Subjects: String(subjects.length) }),
      Criterion: titleOf(criterion),
    }),
    warnings,
    sections: [
      groupSection(comparison),
      ...(many ? [subjectSection(comparison)] : []),
      { title: "Methods", blocks: [{ kind: "text", text: text.join(" ") }] },
    ],
  };
}
