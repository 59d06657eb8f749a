// Estimates of several subjects side by side, from fits or from posteriors.
import type { Study } from "@firstpass/analysis/study";
import { meanOf, sampleQuantile, sdOf } from "@firstpass/summaries/samples";
import { blue, grey, levelLine, mostPanels, type Figure, type Key, type Panel } from "../figure.ts";
import { figures, interval } from "../format.ts";
import type { Block, Table } from "../page.ts";
import { labelOf, meaningOf } from "../parameters.ts";

export interface Estimate {
  readonly value: number;
  readonly interval?: readonly [number, number] | null;
}

export interface Estimated {
  readonly subject: string;
  /** In the order of the names. */
  readonly estimates: readonly Estimate[];
  /** Further columns of the table by subject. */
  readonly more: Readonly<Record<string, string>>;
}

/** `what` is what the estimates are, as "estimate" or "posterior median". */
export function estimateBlocks(
  study: Study,
  names: readonly string[],
  subjects: readonly Estimated[],
  what: string,
): Block[] {
  const columns = names.map((_, i) => subjects.map(({ estimates }) => estimates[i]));
  const summary: Table = {
    kind: "table",
    words: 2,
    header: ["Parameter", "Meaning", "Mean", "SD", "Lowest", "Median", "Highest"],
    rows: names.map((name, i) => {
      const sorted = Float64Array.from(columns[i], ({ value }) => value).sort();
      const statistics = [meanOf(sorted), sdOf(sorted), sorted[0], sampleQuantile(sorted, 0.5, 7), sorted.at(-1)];
      return [
        labelOf(study, name),
        meaningOf(study, name)?.description ?? "",
        ...statistics.map((value) => figures(value)),
      ];
    }),
    note: `Over the ${what}s of ${subjects.length} subjects.`,
  };
  const each: Table = {
    kind: "table",
    header: ["Subject", ...names, ...Object.keys(subjects[0].more)],
    rows: subjects.map(({ subject, estimates, more }) => [
      subject,
      ...estimates.map((one) => `${figures(one.value)}${one.interval ? ` ${interval(one.interval)}` : ""}`),
      ...Object.values(more),
    ]),
  };
  // Too many to name along an axis.
  const ranked = subjects.length > 24;
  const x = subjects.map((_, k) => (ranked ? k + 1 : k));
  const panels = names.slice(0, mostPanels).map((name, i): Panel => {
    const order = [...subjects.keys()].sort((a, b) => (ranked ? columns[i][a].value - columns[i][b].value : 0));
    const y = order.map((k) => columns[i][k].value);
    const [lower, upper] = [0, 1].map((side) => order.map((k) => columns[i][k].interval?.[side] ?? NaN));
    return {
      title: labelOf(study, name),
      layers: [
        levelLine(meanOf(y), "mean"),
        { name: "95% interval", mark: "links", color: blue, x, y: lower, x2: x, y2: upper },
        { name: what, mark: "dots", color: blue, x, y, labels: order.map((k) => `subject ${subjects[k].subject}`) },
      ],
    };
  });
  const intervals: Key[] = columns.flat().some((one) => one.interval)
    ? [{ label: "95% interval", mark: "links", color: blue }]
    : [];
  const figure: Figure = {
    id: "estimates",
    title: "Estimates by subject",
    caption: `Subjects are in the order of ${ranked ? "their estimates, in each panel apart" : "the data"}. Point at a dot to see whose it is.`,
    x: ranked
      ? { label: "Rank of the subject", domain: [0, subjects.length + 1] }
      : { label: "Subject", categories: subjects.map(({ subject }) => subject) },
    y: { label: "Value", own: true },
    panels,
    legend: [
      { label: what, mark: "dots", color: blue },
      ...intervals,
      { label: "mean", mark: "line", color: grey, dashed: true, thin: true },
    ],
  };
  return [
    ...(names.length > 0 ? [summary, { kind: "figures", figures: [figure] } as const] : []),
    { kind: "fold", summary: "Each subject's estimates", blocks: [each] },
  ];
}

/** The mean of points, coefficient by coefficient. */
export function meanPoint(points: readonly Float64Array[]): Float64Array {
  return points[0].map((_, i) => meanOf(points.map((point) => point[i])));
}
