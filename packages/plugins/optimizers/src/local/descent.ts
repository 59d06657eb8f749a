import { along, clamp, lowest } from "@firstpass/numerics/box";
import { hessian } from "@firstpass/numerics/hessian";
import { fromEigen, identity, type Matrix, symmetricEigen } from "@firstpass/numerics/matrix";
import { breakdownOf } from "./breakdown.ts";
import { boxStep, learn, modelGain, norm, type Secant } from "./quadratic.ts";
import type { Slope, Spot, Surface } from "./surface.ts";

/** What a descent knows at a point: the model's curvature, the model's minimum and how much lower that is. */
export interface Outlook extends Spot {
  readonly curvature: Matrix;
  readonly target: Float64Array;
  readonly gain: number;
  readonly iteration: number;
}

export interface DescentEnd extends Spot {
  readonly curvature?: Matrix;
  /** `stalled`: the model promised a gain that no step gave, so the cost is not smooth here or has a wall. */
  readonly status: "converged" | "stalled" | "dropped" | "exhausted";
}

export interface DescentRules {
  /** The gain too small to pursue, at a given cost. */
  negligible(value: number): number;
  /** Ends a search that is not worth finishing. */
  drop?(outlook: Outlook): boolean;
  /** The curvature at the start, if it is known. */
  readonly curvature?: Matrix;
}

const shorterSteps = [0.5, 0.2, 0.05, 0.005];

/**
 * A trust-region quasi-Newton search in a box. The curvature is the trials' information for a likelihood,
 * Gauss-Newton's for a distance, and otherwise second differences renewed now and then; the latest steps correct either by BFGS updates.
 */
export async function descend(surface: Surface, start: Float64Array, rules: DescentRules): Promise<DescentEnd> {
  const informed = breakdownOf(surface.objective) !== undefined;
  const first = await surface.slope(start, false, informed);
  if (!first) return { point: start, value: Infinity, status: "dropped" };
  let here: Slope = first;
  let measured = informed ? undefined : rules.curvature;
  let secants: Secant[] = [];
  let radius = 0.3;
  let central = false;
  let lastGain = 0;

  for (let iteration = 0; ; iteration++) {
    const { point, value, gradient } = here;
    if (!informed && secants.length > 2 * point.length + 4) [measured, secants] = [undefined, []];
    const base = here.information ?? (measured ??= await measureCurvature(surface, here));
    const curvature = base.map((row) => row.slice());
    for (const secant of secants) learn(curvature, secant);
    const full = boxStep(curvature, gradient, surface, point);
    const gain = modelGain(curvature, gradient, full);
    const end = (status: DescentEnd["status"]): DescentEnd => ({ point, value, curvature, status });

    const negligible = rules.negligible(value);
    if (gradient.every((slope) => slope === 0)) return end("stalled");
    if (gain <= negligible && lastGain <= 30 * negligible) return end("converged");
    if (rules.drop?.({ point, value, curvature, gain, iteration, target: along(point, 1, full) }))
      return end("dropped");
    if (iteration >= 100 + 20 * point.length) return end("exhausted");

    const step = norm(full) <= radius ? full : shortStep(curvature, here, surface, radius);
    const next = await advance(surface, here, step, central);
    if (!next) {
      if (gain <= 10 * negligible) return end("converged");
      if (central) return end("stalled");
      // Perhaps the differences were too fine for the solver's rounding, or the curvature out of date.
      [central, measured, secants] = [true, undefined, []];
      here = (await surface.slope(point, true, informed)) ?? here;
      radius = Math.min(radius, 0.05);
      continue;
    }
    const taken = along(next.point, -1, point);
    lastGain = value - next.value;
    const agreement = lastGain / modelGain(curvature, gradient, taken);
    if (norm(taken) < 0.9 * norm(step)) radius = 1.5 * norm(taken);
    else if (agreement < 0.25) radius = norm(taken) / 2;
    else if (agreement > 0.6) radius = Math.max(radius, 2.5 * norm(taken));
    secants.push({ step: taken, change: along(next.gradient, -1, gradient) });
    // Far from the minimum the information changes faster than old steps could correct it.
    if (surface.objective.terms) secants = secants.slice(lastGain > 1 ? -1 : -point.length);
    else if (informed) secants = lastGain > 2e-5 * value ? [] : secants.slice(-point.length);
    here = next;
  }
}

/** Most steps succeed, so the whole step is tried together with its differences, which fills the solver's lanes. */
async function advance(
  surface: Surface,
  here: Slope,
  step: Float64Array,
  central: boolean,
): Promise<Slope | undefined> {
  const informed = here.information !== undefined;
  const whole = await surface.slope(clamp(surface, along(here.point, 1, step)), central, informed);
  if (whole && whole.value < here.value) return whole;
  for (const shrink of [1, 0.002]) {
    const points = shorterSteps.map((length) => along(here.point, shrink * length, step));
    const values = await surface.values(points);
    const best = lowest(values);
    if (values[best] < here.value - 1e-12 * Math.abs(here.value)) return surface.slope(points[best], central, informed);
  }
  return undefined;
}

/** The best step of about this length, by Levenberg's damping. */
function shortStep(curvature: Matrix, { point, gradient }: Slope, surface: Surface, radius: number): Float64Array {
  let enough = norm(gradient) / radius;
  let tooLittle = 1e-8 * enough;
  for (let round = 0; round < 8; round++) {
    const damping = Math.sqrt(enough * tooLittle);
    const step = boxStep(curvature, gradient, surface, point, damping);
    const length = norm(step);
    if (length > 1.1 * radius) tooLittle = damping;
    else if (length < 0.7 * radius) enough = damping;
    else return step;
  }
  return boxStep(curvature, gradient, surface, point, enough);
}

/** Second differences, with every eigenvalue made positive. */
async function measureCurvature(surface: Surface, { point, gradient }: Slope): Promise<Matrix> {
  const steps = point.map(() => 5e-4);
  const matrix = await hessian((points) => surface.values(points), surface, point, steps);
  if (!matrix.every((row) => row.every(Number.isFinite)))
    return identity(point.length).map((row) => row.map((unit) => 10 * unit * norm(gradient)));
  const { values, vectors } = symmetricEigen(matrix);
  const least = 1e-8 * Math.max(norm(gradient), ...values.map(Math.abs));
  return fromEigen({ values: values.map((value) => Math.max(Math.abs(value), least)), vectors });
}
