// Figures of what happens within a trial.
import { Predictor } from "@firstpass/analysis/predictor";
import type { Study } from "@firstpass/analysis/study";
import { isDiffusion, isInvalid, type Diffusion, type Process } from "@firstpass/core";
import { valuesOf } from "@firstpass/numerics/curve";
import { meanOf } from "@firstpass/numerics/variability";
import type { Comparer } from "./agreement/numbers.ts";
import { colorKeys, evenly, extentOf, ink, levelColors, levelLine } from "./figure.ts";
import type { Figure, Layer, Panel } from "./figure.ts";

const decisionTime = "Decision time (s)";

function diffusionOf(process: Process | undefined): Diffusion | undefined {
  return !process || isDiffusion(process) ? process : diffusionOf(process.approximation);
}

/** `end` is a response time by which nearly all trials are over. */
export function processFigures(study: Study, { shown, layout }: Comparer, point: Float64Array, end: number): Figure[] {
  const processes = new Predictor(
    study,
    shown.map((i) => study.cells[i]),
  ).processes(point);
  if (isInvalid(processes)) return [];
  const diffusions = processes.flatMap((process) => diffusionOf(process) ?? []);
  if (diffusions.length < processes.length) return [];
  const { conditions, levels } = layout;
  const colors = levelColors(levels.length);
  const until = Math.max(end / 4, end - Math.min(...diffusions.map(({ nonDecision }) => meanOf(nonDecision[0]))));
  const courses = diffusions.map((diffusion, k) => ({ ...conditions[k], ...courseOf(diffusion, until) }));
  const panels = (layers: (course: (typeof courses)[number]) => Layer[]): Panel[] =>
    [...new Set(conditions.map(({ rest }) => rest))].map((title) => ({
      title,
      layers: [levelLine(0, "zero"), ...courses.filter(({ rest }) => rest === title).flatMap(layers)],
    }));
  const x = { label: decisionTime, domain: [0, until] as const };
  const activation: Figure = {
    id: "activation",
    title: "Activation",
    caption: "The course of the evidence without noise, from the mean start, until it meets a bound.",
    x,
    y: { label: "Evidence" },
    panels: panels(({ name, level, times, evidence, bound }) => [
      ...boundLayers(times, bound),
      { name, mark: "line", color: colors[level], x: times, y: evidence },
    ]),
    legend: [...colorKeys(levels, colors), { label: "bounds", mark: "line", color: ink, thin: true }],
  };
  const drift: Figure = {
    id: "drift",
    title: "Drift rate",
    caption: "How fast the evidence rises on average, midway between the bounds.",
    x,
    y: { label: "Drift rate (1/s)" },
    // The first points may lie on a pole.
    panels: panels(({ name, level, times, rate }) => [
      {
        name,
        mark: "line",
        color: colors[level],
        x: times,
        y: rate.map((value, k) => (times[k] < until / 200 ? NaN : value)),
      },
    ]),
    legend: colorKeys(levels, colors),
  };
  const varies = courses.some(({ rate }) => extentOf(rate)[0] < extentOf(rate)[1]);
  return [activation, ...(varies ? [drift] : [])];
}

function boundLayers(x: readonly number[], bound: readonly number[]): Layer[] {
  return [1, -1].map((side) => ({
    name: "bound",
    mark: "line",
    thin: true,
    color: ink,
    x,
    y: bound.map((y) => side * y),
  }));
}

/** The solution of dx = (drift - leak x + field) dt, on steps that are short near 0, where a drift may have a pole. */
function courseOf({ drift, driftVariability, leak = 0, field, bound, start }: Diffusion, until: number) {
  const [steps, stride] = [1200, 10];
  const edges = Float64Array.from(evenly(0, 1, steps), (share) => until * share ** 3);
  const middles = edges.slice(1).map((time, k) => (time + edges[k]) / 2);
  const [drifts, leaks, bounds] = [valuesOf(drift, middles), valuesOf(leak, middles), valuesOf(bound, edges)];
  const offset = driftVariability ? meanOf(driftVariability) : 0;
  const pull = new Float64Array(1);
  const pullAt = (x: number, time: number): number => (field?.values(Float64Array.of(x), time, pull), pull[0]);
  const evidence = [meanOf(start)];
  for (let k = 0; k < steps && Math.abs(evidence[k]) < bounds[k]; k++) {
    const [x, step] = [evidence[k], edges[k + 1] - edges[k]];
    // The trapezoid rule in the leak, which stays stable however strong that is.
    evidence.push(
      x + ((drifts[k] + offset - leaks[k] * x + pullAt(x, middles[k])) * step) / (1 + (leaks[k] * step) / 2),
    );
  }
  const last = evidence.length - 1;
  evidence[last] = Math.max(-bounds[last], Math.min(bounds[last], evidence[last]));
  const kept = [...edges.keys()].filter((k) => k % stride === 0 || k === last);
  const times = kept.map((k) => edges[k]);
  const rates = valuesOf(drift, Float64Array.from(times));
  return {
    times,
    evidence: kept.map((k) => evidence[k] ?? NaN),
    bound: kept.map((k) => Math.max(0, bounds[k])),
    rate: times.map((time, k) => rates[k] + offset + pullAt(0, time)),
  };
}
