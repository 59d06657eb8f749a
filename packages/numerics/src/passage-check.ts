// Whether a diffusion has a distribution of passage times that densities on a grid can hold.
import { type Diffusion, type Invalid, isInvalid, type Variability, type Varying } from "@firstpass/core";
import { valueAt, valuesOf } from "./curve.ts";
import type { Grid } from "./passage-grid.ts";
import { atomsOf, bulkEnd, bulkOf, cdfOf, faultOf } from "./variability.ts";

function fault(name: string, variability: Variability | undefined): Invalid | undefined {
  const reason = variability && faultOf(variability);
  return reason ? { invalid: `the ${name} ${reason}` } : undefined;
}

/** A spread too narrow for the nodes of a quadrature to differ is its midpoint. */
function widerThan(least: number, variability: Variability): Variability {
  const from = bulkEnd(variability, 0);
  const to = bulkEnd(variability, 1);
  return to - from > least || variability.kind === "constant"
    ? variability
    : { kind: "constant", value: (from + to) / 2 };
}

/** The process in the form that the solvers take, or why it is no diffusion. */
export function checked(process: Diffusion): Diffusion | Invalid {
  const { start, nonDecision, driftVariability, decisionLimit } = process;
  const bound = valueAt(process.bound, 0);
  const noise = valueAt(process.noise, 0);
  if (!(bound > 0 && bound < Infinity)) return { invalid: `the bound is ${bound} at time 0, and must be above 0` };
  if (!(noise > 0 && noise < Infinity)) return { invalid: `the noise is ${noise} at time 0, and must be above 0` };
  if (decisionLimit !== undefined && !(decisionLimit > 0)) return { invalid: "the decision limit must be above 0" };
  const invalid =
    fault("start", start) ??
    fault("drift variability", driftVariability) ??
    fault("non-decision time", nonDecision[0]) ??
    fault("non-decision time", nonDecision[1]);
  if (invalid) return invalid;
  const from = startWithin(bound, widerThan(1e-7 * bound, start));
  if (isInvalid(from)) return from;
  const upper = widerThan(3e-8, nonDecision[0]);
  const lower = widerThan(3e-8, nonDecision[1]);
  const same = from === start && upper === nonDecision[0] && lower === nonDecision[1];
  return same ? process : { ...process, start: from, nonDecision: [upper, lower] };
}

function startWithin(bound: number, start: Variability): Variability | Invalid {
  const reach = Math.max(-bulkEnd(start, 0), bulkEnd(start, 1));
  return reach < bound || (reach === bound && start.kind === "beta") ? start : cutAtBounds(bound, start);
}

/** A normal start is cut at the bounds if next to none of it lies beyond them. */
function cutAtBounds(bound: number, start: Variability): Variability | Invalid {
  const outside = () => ({ invalid: `the start must lie between the bounds, at -${bound} and ${bound}` });
  if (atomsOf(start).some(({ value, mass }) => Math.abs(value) >= bound && mass > 1e-9)) return outside();
  const [from, to] = bulkOf(start);
  if (Math.max(-from, to) <= bound * (1 + 1e-12)) return start;
  const cdf = cdfOf(start);
  if (start.kind !== "normal" || cdf(-bound) + 1 - cdf(bound) > 1e-9) return outside();
  return { ...start, range: [Math.max(from, -bound), Math.min(to, bound)] };
}

/** A curve's values at the knots must be finite and, if `positive`, above 0. */
export function faultAlong(name: string, values: Float64Array, grid: Grid, positive: boolean): Invalid | undefined {
  for (let i = 0; i < values.length; i++) {
    if (values[i] < Infinity && values[i] > (positive ? 0 : -Infinity)) continue;
    const time = Number(grid.times[i].toPrecision(4));
    return { invalid: `the ${name} is ${values[i]} at ${time} s, and must be ${positive ? "above 0" : "finite"}` };
  }
  return undefined;
}

/** A bound that drops at once ends some trials at one instant, which no density can say. */
export function boundJump({ bound }: Diffusion): string | undefined {
  return typeof bound === "number" || !bound.breaks ? undefined : firstJump(bound, bound.breaks);
}

function firstJump(bound: Varying, breaks: readonly number[]): string | undefined {
  for (const time of breaks) {
    if (!(time > 1e-12)) continue;
    const [first, before, after] = valuesOf(bound, Float64Array.of(0, time * (1 - 1e-11), time * (1 + 1e-11)));
    if (before <= 1e-4 * first) return undefined;
    if (Math.abs(after - before) > 1e-4 * before)
      return `the bound jumps at ${Number(time.toPrecision(4))} s; write a steep ramp instead, or use solver montecarlo`;
  }
  return undefined;
}
