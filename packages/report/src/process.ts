// Figures of what happens within a trial.
import { Predictor } from "@firstpass/analysis/predictor";
import type { Study } from "@firstpass/analysis/study";
import { isInvalid } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import type { Line, Tracer, Traces } from "@firstpass/numerics/traces";
import type { Comparer } from "./agreement/numbers.ts";
import type { Condition, Layout } from "./agreement/types.ts";
import { colorKeys, extentOf, grey, ink, levelColors, levelLine, panelsBy, seriesColors } from "./figure.ts";
import type { Axis, Figure, Key, Layer, Style } from "./figure.ts";

type Traced = Condition & Traces;

const trials = 6;
/** Paths are drawn for no more conditions. */
const mostWithPaths = 12;
const boundKey: Key = { label: "bounds", mark: "line", color: ink, thin: true };

/** `end` is a response time by which nearly all trials are over. */
export function processFigures(
  study: Study,
  { shown, layout }: Comparer,
  point: Float64Array,
  end: number,
  trace: Tracer,
): Figure[] {
  const processes = new Predictor(
    study,
    shown.map((i) => study.cells[i]),
  ).processes(point);
  if (isInvalid(processes)) return [];
  const traced = processes.flatMap((process, k): Traced[] => {
    const streams = Array.from({ length: k < mostWithPaths ? trials : 0 }, (_, trial) =>
      randomStream(study.seed, "paths", k, trial),
    );
    const traces = trace(process, streams, end);
    return traces ? [{ ...layout.conditions[k], ...traces }] : [];
  });
  if (traced.length === 0) return [];
  const latest = extentOf(traced.flatMap(({ bounds }) => bounds[0].times))[1];
  const x: Axis = { label: traced[0].race ? "Time from the stimulus (s)" : "Decision time (s)", domain: [0, latest] };
  const varies = ({ drift }: Traced): boolean => drift?.values.some((value) => value !== drift.values[0]) ?? false;
  return [
    ...(traced.some(({ activations }) => activations.length > 0) ? [activationFigure(layout, traced, x)] : []),
    ...(traced.some(varies) ? [driftFigure(layout, traced, x)] : []),
    pathFigure(layout, traced, x),
  ];
}

/** A line of no more points than can be seen. */
function layerOf(name: string, { times, values }: Line, style: Omit<Style, "mark">): Layer {
  const stride = Math.ceil(times.length / 300);
  const flat = values.every((value) => value === values[0]);
  const kept = (_: number, k: number): boolean => k === 0 || k === times.length - 1 || (!flat && k % stride === 0);
  return { name, mark: "line", ...style, x: times.filter(kept), y: values.filter(kept) };
}

function activationFigure({ levels }: Layout, traced: readonly Traced[], x: Axis): Figure {
  const colors = levelColors(levels.length);
  const panels = panelsBy(
    traced,
    ({ rest }) => rest,
    (own) => {
      const shared = own.every(({ bounds }) => bounds[0].values[0] === own[0].bounds[0].values[0]);
      return [
        levelLine(0, "zero"),
        ...own.flatMap(({ name, level, bounds, activations }) => [
          ...bounds.map((line) => layerOf("bound", line, { color: shared ? ink : colors[level], thin: true })),
          ...activations.map((line) => layerOf(name, line, { color: colors[level] })),
        ]),
      ];
    },
  );
  return {
    id: "activation",
    title: "Activation",
    caption: "The course of the evidence without noise, from the mean start, until it meets a bound.",
    x,
    y: { label: "Evidence" },
    panels,
    legend: [...colorKeys(levels, colors), boundKey],
  };
}

function driftFigure({ levels }: Layout, traced: readonly Traced[], x: Axis): Figure {
  const colors = levelColors(levels.length);
  const layers = ({ name, level, drift }: Traced): Layer[] =>
    drift ? [layerOf(name, drift, { color: colors[level] })] : [];
  return {
    id: "drift",
    title: "Drift rate",
    caption: "How fast the evidence rises on average, midway between the bounds.",
    x,
    y: { label: "Drift rate (1/s)" },
    panels: panelsBy(
      traced,
      ({ rest }) => rest,
      (own) => [levelLine(0, "zero"), ...own.flatMap(layers)],
    ),
    legend: colorKeys(levels, colors),
  };
}

function pathFigure({ responses }: Layout, traced: readonly Traced[], x: Axis): Figure {
  const colors = seriesColors(responses.length);
  const [{ race }] = traced;
  const drawn = traced.filter(({ paths }) => paths.length > 0);
  const layers = ({ bounds, paths }: Traced): Layer[] => {
    const alike = !race || bounds.every(({ values }) => values[0] === bounds[0].values[0]);
    return [
      ...bounds.map((line, r) => layerOf("bound", line, { color: alike ? ink : colors[r], thin: true })),
      ...paths.map((path) =>
        layerOf(responses[path.response] ?? "undecided", path, { color: colors[path.response] ?? grey, thin: true }),
      ),
    ];
  };
  const open = drawn.some(({ paths }) => paths.some(({ response }) => response < 0));
  const some = drawn.length < traced.length ? ` The first ${drawn.length} conditions are shown.` : "";
  return {
    id: "paths",
    title: "Sample paths",
    caption: `Simulated trials, ${race ? "with every accumulator until the first reaches its threshold" : "coloured by the response that they end in"}.${some}`,
    x,
    y: { label: "Evidence", include: [0] },
    panels: panelsBy(
      drawn,
      ({ name }) => name,
      (own) => own.flatMap(layers),
    ),
    legend: [
      ...colorKeys(responses, colors),
      ...(open ? [{ label: "undecided", mark: "area", color: grey } as const] : []),
      boundKey,
    ],
  };
}
