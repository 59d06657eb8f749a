import { valuesOf } from "@firstpass/numerics/curve";
import { decisionWindow, mirroredBounds, untilBound, type Line, type Tracer } from "@firstpass/numerics/traces";
import { drawerOf, meanOf } from "@firstpass/numerics/variability";
import type { Walk } from "./walk.ts";

/** Trials of a walk, step by step as walk.ts defines it. */
export const traceWalk: Tracer<Walk> = (walk, streams, end) => {
  const { step, onset, noise, start, delayedDrift } = walk;
  const steps = Math.min(walk.steps, Math.ceil(decisionWindow(end, meanOf(walk.nonDecision)) / step));
  const grid = Float64Array.from({ length: steps + 1 }, (_, k) => k * step);
  const times = [...grid];
  const bound = Array.from(
    valuesOf(
      walk.bound,
      grid.map((time) => Math.max(0, time - step)),
    ),
    (value) => Math.max(0, value),
  );
  const drifts = valuesOf(walk.drift, grid.subarray(1));
  const rate = (k: number, delayed: number): number =>
    drifts[k - 1] + delayed * Math.min(1, Math.max(0, (times[k] - onset) / step));
  const course = (from: number, delayed: number, shock: () => number): Line => {
    const values = [from];
    for (let k = 1; k <= steps; k++)
      values.push(values[k - 1] + rate(k, delayed) * step + noise * Math.sqrt(step) * shock());
    return untilBound({ times, values }, bound);
  };
  const [drawStart, drawDrift, meanDrift] = [drawerOf(start), drawerOf(delayedDrift), meanOf(delayedDrift)];
  return {
    bounds: mirroredBounds(times, bound),
    activations: [course(meanOf(start), meanDrift, () => 0)],
    drift: { times: times.slice(1), values: times.slice(1).map((_, k) => rate(k + 1, meanDrift)) },
    paths: streams.map((random) => {
      const path = course(drawStart(random), drawDrift(random), () => random.normal());
      const ended = path.times[steps] !== times[steps];
      return { ...path, response: ended ? Number(path.values[path.values.length - 1] < 0) : -1 };
    }),
  };
};
