// The figures of a model against trials. This runs in the page, so it computes nothing.
import { colorKeys, evenly, grey, ink, levelColors, levelLine, panelsBy, seriesColors } from "../figure.ts";
import type { Figure, Key, Layer, Mark, Panel } from "../figure.ts";
import { decimals } from "../format.ts";
import type { Table } from "../page.ts";
import type { Agreement, Condition, Layout, Outcome } from "./types.ts";

const sides = ["observed", "predicted"] as const;
type Side = (typeof sides)[number];
type Marks = Readonly<Record<Side, Mark>>;

/** One side's outcome in one condition. */
interface Entry {
  readonly side: Side;
  readonly condition: Condition;
  readonly outcome: Outcome;
}

const dotsAndLine: Marks = { observed: "dots", predicted: "line" };
const time = "Response time (s)";

export function agreementFigures(layout: Layout, data: Agreement): Figure[] {
  const entries = layout.conditions.flatMap((condition, k) =>
    sides.flatMap((side): Entry[] => {
      const outcome = data[side]?.[k];
      return outcome ? [{ side, condition, outcome }] : [];
    }),
  );
  if (entries.length === 0) return [];
  const contrasted = entries.filter(({ outcome }) => outcome.delta?.effect.some(Number.isFinite));
  return [
    curveFigure("density", layout, data, entries),
    curveFigure("cdf", layout, data, entries),
    quantileFigure(layout, data, entries),
    ...(layout.responses.length > 1 ? [accuracyFigure(layout, data, entries)] : []),
    ...(contrasted.length > 0 ? [deltaFigure(layout, data, contrasted)] : []),
  ];
}

function sideKeys(data: Agreement, marks: Marks): Key[] {
  return sides.flatMap((side) => (data[side] ? [{ label: side, mark: marks[side], color: ink }] : []));
}

function panelsOf(entries: readonly Entry[], by: "name" | "rest", layers: (own: Entry[]) => Layer[]): Panel[] {
  return panelsBy(entries, ({ condition }) => condition[by], layers);
}

function curveFigure(curve: "density" | "cdf", { responses }: Layout, data: Agreement, entries: Entry[]): Figure {
  const colors = seriesColors(responses.length);
  const marks: Marks = curve === "density" ? { observed: "bars", predicted: "line" } : dotsAndLine;
  // Where the correct response differs between conditions, half of each panel would be empty.
  const mirrored =
    curve === "density" && responses.length === 2 && entries.every(({ condition }) => condition.correct === 0);
  const layers = ({ side, outcome }: Entry): Layer[] =>
    outcome.responses.map((one, r) => {
      const x = evenly(0, data.end, one.cdf.length - 1);
      const y = mirrored && r === 1 ? one[curve].map((value) => -value) : one[curve];
      const layer = { name: `${side} ${responses[r]}`, mark: marks[side], color: colors[r], x, y };
      if (marks[side] !== "dots") return layer;
      const stride = Math.ceil(x.length / 32);
      const kept = (_: number, k: number): boolean => k % stride === 0 && y[k] > 0;
      return { ...layer, x: x.filter(kept), y: y.filter(kept) };
    });
  return {
    id: curve,
    ...(curve === "density"
      ? {
          title: "Densities",
          caption: `Each area is a response's probability.${mirrored ? " The second points down." : ""}`,
          y: { label: "Density (1/s)", include: [0], mirrored },
        }
      : {
          title: "Cumulative distributions",
          caption: "The share of all trials on which a response has been made by each time.",
          y: { label: "Cumulative probability", domain: [0, 1] },
        }),
    x: { label: time, domain: [0, data.end] },
    panels: panelsOf(entries, "name", (own) => own.flatMap(layers)),
    legend: [...colorKeys(responses, colors), ...sideKeys(data, marks)],
  };
}

/** Positions among the deciles of the .1, .3, .5, .7 and .9 quantiles. */
const fifths = [0, 2, 4, 6, 8];

function quantileFigure({ responses, levels }: Layout, data: Agreement, entries: Entry[]): Figure {
  const colors = levelColors(levels.length);
  const marks: Marks = { observed: "dots", predicted: "crosses" };
  // The far tail of a response that is hardly ever made would set the scale.
  const made = ({ outcome }: Entry) => outcome.responses.map((one, r) => ({ ...one, r })).filter(({ p }) => p >= 1e-3);
  const points = (entry: Entry): Layer[] =>
    made(entry).map(({ p, deciles, r }) => ({
      name: `${entry.side} ${entry.condition.name} ${responses[r]}`,
      mark: marks[entry.side],
      color: colors[entry.condition.level],
      x: fifths.map(() => p),
      y: fifths.map((k) => deciles[k]),
    }));
  const joins = (own: Entry[]): Layer[] => {
    const stacks = own.flatMap((entry) => (entry.side === "predicted" ? made(entry) : []));
    const sorted = stacks.filter(({ deciles }) => Number.isFinite(deciles[0])).sort((a, b) => a.p - b.p);
    return fifths.map((k) => ({
      ...{ name: `predicted quantile 0.${k + 1}`, mark: "line", color: grey, thin: true },
      x: sorted.map(({ p }) => p),
      y: sorted.map(({ deciles }) => deciles[k]),
    }));
  };
  return {
    id: "quantile-probability",
    title: "Quantile probability",
    caption: "The .1, .3, .5, .7 and .9 quantiles of each response's times, above its probability.",
    x: { label: "Response probability", domain: [0, 1] },
    y: { label: time },
    panels: panelsOf(entries, "rest", (own) => [...joins(own), ...own.flatMap(points)]),
    legend: [...colorKeys(levels, colors), ...sideKeys(data, marks)],
  };
}

function accuracyFigure({ levels }: Layout, data: Agreement, entries: Entry[]): Figure {
  const colors = levelColors(levels.length);
  const layer = ({ side, condition, outcome: { caf } }: Entry): Layer => ({
    ...{ name: `${side} ${condition.name}`, mark: dotsAndLine[side], color: colors[condition.level] },
    ...{ x: caf.time, y: caf.accuracy },
  });
  return {
    id: "caf",
    title: "Conditional accuracy",
    caption: `Accuracy in ${entries[0].outcome.caf.time.length} equally filled bins of response time, at each bin's mean.`,
    x: { label: time },
    y: { label: "Proportion correct", include: [0.9, 1] },
    panels: panelsOf(entries, "rest", (own) => own.map(layer)),
    legend: [...colorKeys(levels, colors), ...sideKeys(data, dotsAndLine)],
  };
}

function deltaFigure({ levels, baseline }: Layout, data: Agreement, entries: Entry[]): Figure {
  const colors = levelColors(levels.length);
  const compared = [...new Set(entries.map(({ condition }) => condition.level))];
  const layer = ({ side, condition, outcome: { delta } }: Entry): Layer => ({
    ...{ name: `${side} ${condition.name}`, mark: dotsAndLine[side], color: colors[condition.level] },
    ...{ x: delta?.time ?? [], y: delta?.effect ?? [] },
  });
  return {
    id: "delta",
    title: "Delta plot",
    caption: `How much later each decile of correct responses is than in ${baseline}, at the mean of the two.`,
    x: { label: time },
    y: { label: "Difference (s)", include: [0, 0.01] },
    panels: panelsOf(entries, "rest", (own) => [levelLine(0, "no difference"), ...own.map(layer)]),
    legend: [
      ...compared.map((level): Key => ({
        label: `${levels[level]} − ${baseline}`,
        mark: "area",
        color: colors[level],
      })),
      ...sideKeys(data, dotsAndLine),
    ],
  };
}

export function agreementTable({ conditions, responses }: Layout, data: Agreement): Table {
  const present = sides.filter((side) => data[side]);
  const columns = (["p", "meanRt"] as const).flatMap((key) => present.map((side) => ({ key, side })));
  return {
    kind: "table",
    words: 2,
    header: [
      "Condition",
      "Response",
      ...columns.map(({ key, side }) => `${key === "p" ? "Probability" : "Mean time (s)"}, ${side}`),
    ],
    rows: conditions.flatMap(({ name }, k) =>
      responses.map((response, r) => [
        ...[name, response],
        ...columns.map(({ key, side }) => decimals(data[side]?.[k]?.responses[r][key], 3)),
      ]),
    ),
  };
}
