import { along, clamp } from "@firstpass/numerics/box";
import { dot, identity, type Matrix } from "@firstpass/numerics/matrix";
import { boxStep, learn, norm, type Secant } from "./quadratic.ts";
import type { Outcome, Slope, Spot, Surface } from "./surface.ts";

export interface QuasiNewtonRules {
  readonly iterations: number;
  /** How many of the latest steps make up the curvature. */
  readonly memory: number;
  /** Tests for a minimum after a step that gained this much. */
  settled(here: Slope, gain: number): boolean;
  progress(spot: Spot): void;
}

/** BFGS with central differences. Each step heads for the model's minimum in the box, and backtracks until it gains. */
export async function quasiNewton(surface: Surface, start: Float64Array, rules: QuasiNewtonRules): Promise<Outcome> {
  let here = await surface.slope(start, true);
  if (!here) return { point: start, value: Infinity, converged: false };
  let secants: Secant[] = [];
  for (let iteration = 0; iteration < rules.iterations; iteration++) {
    const step = boxStep(curvatureOf(secants, here), here.gradient, surface, here.point);
    const next = await backtrack(surface, here, step);
    if (!next) {
      if (secants.length === 0) return { ...here, converged: true };
      secants = [];
      continue;
    }
    const secant = { step: along(next.point, -1, here.point), change: along(next.gradient, -1, here.gradient) };
    secants = [...secants, secant].slice(-rules.memory);
    const gain = here.value - next.value;
    here = next;
    rules.progress(here);
    if (rules.settled(here, gain)) return { ...here, converged: true };
  }
  return { ...here, converged: false };
}

/** Updates a multiple of the identity, scaled by the latest step (Nocedal and Wright 2006, section 7.2). */
function curvatureOf(secants: readonly Secant[], { gradient }: Slope): Matrix {
  const latest = secants.findLast(({ step, change }) => dot(step, change) > 0);
  const scale = latest ? dot(latest.change, latest.change) / dot(latest.step, latest.change) : 10 * norm(gradient);
  const curvature = identity(gradient.length).map((row) => row.map((unit) => unit * scale));
  for (const secant of secants) learn(curvature, secant);
  return curvature;
}

async function backtrack(surface: Surface, here: Slope, step: Float64Array): Promise<Slope | undefined> {
  const slope = dot(here.gradient, step);
  for (let length = 1; slope < 0 && length * norm(step) > 1e-12; length *= 0.3) {
    const point = clamp(surface, along(here.point, length, step));
    const [value] = await surface.values([point]);
    if (value < here.value + 1e-4 * length * slope) return surface.slope(point, true);
  }
  return undefined;
}
