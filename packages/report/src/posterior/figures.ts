// The figures of one posterior. This runs in the page, so it computes nothing.
import { blue, colorKeys, diagonal, evenly, extentOf, seriesColors, vermilion } from "../figure.ts";
import type { Figure, Layer, Panel } from "../figure.ts";
import type { Check, Draws, Marginal } from "./types.ts";

export function posteriorFigures({ parameters, paired, checks }: Draws): Figure[] {
  return [
    marginalFigure(parameters),
    traceFigure(parameters),
    ...(paired.length > 1
      ? [
          pairFigure(
            paired.map((k) => parameters[k]),
            parameters.length,
          ),
        ]
      : []),
    ...(checks.length > 0 ? [checkFigure(checks)] : []),
  ];
}

function marginalFigure(parameters: readonly Marginal[]): Figure {
  const panels = parameters.map(({ label, posterior, prior }): Panel => {
    const { range, density } = posterior;
    const layers: Layer[] = [
      { name: "posterior", mark: "bars", color: blue, x: evenly(...range, density.length), y: density },
    ];
    if (prior) {
      const x = evenly(...prior.range, prior.density.length - 1);
      layers.push({ name: "prior", mark: "line", color: vermilion, x, y: prior.density });
    }
    return { x: { label, domain: prior?.range }, y: { domain: [0, 1.15 * extentOf(density)[1]] }, layers };
  });
  const anyPrior = parameters.some(({ prior }) => prior);
  return {
    id: "posteriors",
    title: anyPrior ? "Priors and posteriors" : "Posteriors",
    caption: anyPrior
      ? "Each panel shows the region around the posterior. A prior that lies low there is much wider than the posterior."
      : "The prior of these values is the population's distribution.",
    x: { own: true },
    y: { label: "Density", own: true },
    panels,
    legend: [
      { label: "posterior", mark: "bars", color: blue },
      ...(anyPrior ? [{ label: "prior", mark: "line", color: vermilion } as const] : []),
    ],
  };
}

function traceFigure(parameters: readonly Marginal[]): Figure {
  const names = parameters[0].chains.map((_, c) => `chain ${c + 1}`);
  const colors = seriesColors(names.length);
  const trace = (y: readonly number[], c: number): Layer => {
    return { name: names[c], mark: "line", thin: true, color: colors[c], x: y.map((_, t) => t + 1), y };
  };
  return {
    id: "traces",
    title: "Traces",
    caption: "Chains that have converged overlap, and show no trend.",
    x: { label: "Draw, after warm-up and thinning", domain: [0, parameters[0].chains[0].length] },
    y: { label: "Value", own: true },
    panels: parameters.map(({ label, chains }) => ({ title: label, layers: chains.map(trace) })),
    legend: colorKeys(names, colors),
  };
}

/** The lower triangle of all pairs. */
function pairFigure(parameters: readonly Marginal[], total: number): Figure {
  const [rows, columns] = [parameters.slice(1), parameters.slice(0, -1)];
  const panels = rows.flatMap((down, row) =>
    columns.map((across, column): Panel | null => {
      if (column > row) return null;
      const name = `${down.label} against ${across.label}`;
      return {
        x: row === rows.length - 1 ? { label: across.label } : { bare: true },
        y: column === 0 ? { label: down.label } : { bare: true },
        layers: [{ name, mark: "cloud", color: blue, x: across.chains.flat(), y: down.chains.flat() }],
      };
    }),
  );
  const some =
    parameters.length < total ? ` These are the ${parameters.length} most strongly correlated parameters.` : "";
  return {
    id: "pairs",
    title: "Pairs",
    caption: `A narrow, slanted cloud means that the data constrain a combination of two parameters better than either.${some}`,
    x: { own: true },
    y: { own: true },
    panels,
    columns: columns.length,
    legend: [],
  };
}

function checkFigure(checks: readonly Check[]): Figure {
  const panels = checks.map(({ title, labels, observed: x, median, lower, upper }): Panel => ({
    title,
    layers: [
      diagonal,
      { name: "95% interval", mark: "links", color: blue, x, y: lower, x2: x, y2: upper },
      { name: "median", mark: "dots", color: blue, x, y: median, labels },
    ],
  }));
  return {
    id: "predictive",
    title: "Posterior predictive check",
    caption:
      "Each point is one statistic of one response in one condition. Where the model fits, its interval meets the diagonal.",
    x: { label: "Observed", own: true },
    y: { label: "Replicated", own: true },
    panels,
    legend: [
      { label: "median", mark: "dots", color: blue },
      { label: "95% interval", mark: "links", color: blue },
    ],
  };
}
