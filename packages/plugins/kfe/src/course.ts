// A diffusion's coefficients at the knots of its grid.
import { type Curve, type Diffusion, type Invalid, isInvalid } from "@firstpass/core";
import { valuesOf } from "@firstpass/numerics/curve";
import { borrowed } from "@firstpass/numerics/passage-arrays";
import { faultAlong } from "@firstpass/numerics/passage-check";
import { type Grid, gridOf, integralOf } from "@firstpass/numerics/passage-grid";
import type { Sampling } from "@firstpass/numerics/passage-refine";
import { evened, withQuietStretch } from "./quiet.ts";

export interface Resolution extends Sampling {
  /** Polynomials in space. */
  readonly modes: number;
  /** The short-time formula gives way to the steps once its error in a CDF may be this large. */
  readonly handover: number;
  /** But not before this many steps, which ring if the start touches a bound, however short they are. */
  readonly ringing: number;
  /** Whether processes that have no sharp beginning (see `isGentle`) go without that formula. */
  readonly plain: boolean;
  /** Whether the drift is infinite at time 0. */
  readonly pole: boolean;
}

/** Rates are per step, and are found with the formula that takes the steps, so that the two agree exactly. */
export interface Course {
  readonly process: Diffusion;
  readonly grid: Grid;
  /** The derivative of time. */
  readonly step: Float64Array;
  /** The derivative of the drift's integral. */
  readonly push: Float64Array;
  /** What the steps take for it, which differs only while no path can reach a bound. */
  readonly steppedPush: Float64Array;
  readonly bound: Float64Array;
  readonly noise: Float64Array;
  /** The derivative of log bound, plus the leak; none if that is 0. */
  readonly rate?: Float64Array;
  /** The drift's integral, if the short-time formula is used. */
  readonly pushed?: Float64Array;
}

/** A beta start across the bounds has no steep front, and a normal non-decision time blurs the first milliseconds. */
export function isGentle({ start, bound, nonDecision }: Diffusion): boolean {
  const spans = start.kind === "beta" && start.range[0] === -start.range[1];
  return spans && start.range[1] === bound && nonDecision[0].kind === "normal" && nonDecision[1].kind === "normal";
}

/** The BDF5 derivative along each stretch, with the values before it held at its first. */
function slopesOf(values: Float64Array, steps: number): Float64Array {
  const slopes = borrowed(values.length);
  for (let first = 0; first < values.length; first += steps + 1) {
    for (let i = first + 1, one = 0, two = 0, three = 0, four = 0; i <= first + steps; i++) {
      const rise = values[i] - values[i - 1];
      slopes[i] = (137 * rise - 163 * one + 137 * two - 63 * three + 12 * four) * (1 / 60);
      four = three;
      three = two;
      two = one;
      one = rise;
    }
  }
  return slopes;
}

function along(curve: Curve, points: Float64Array): Float64Array {
  return valuesOf(curve, points, borrowed(points.length));
}

/** Overwrites the rates. */
function perStep(rates: Float64Array, step: Float64Array): Float64Array {
  for (let i = 0; i < rates.length; i++) rates[i] = step[i] === 0 ? 0 : rates[i] * step[i];
  return rates;
}

function ratesOf(bound: Float64Array, leak: Float64Array, step: Float64Array, steps: number): Float64Array {
  const rate = slopesOf(bound, steps);
  for (let i = 0; i < rate.length; i++) rate[i] = rate[i] / bound[i] + leak[i] * step[i];
  return rate;
}

export function courseOf(process: Diffusion, resolution: Resolution, horizon: number): Course | Invalid {
  const quiet = resolution.pole ? withQuietStretch(process) : undefined;
  const grid = gridOf(quiet ?? process, horizon, resolution);
  if (isInvalid(grid)) return grid;
  const { times, points, steps } = grid;
  const step = slopesOf(times, steps);
  const bound = along(process.bound, points);
  const noise = along(process.noise, points);
  const pushed = resolution.plain && isGentle(process) ? undefined : integralOf(process.drift, grid);
  const push = pushed ? slopesOf(pushed, steps) : perStep(along(process.drift, points), step);
  let rate: Float64Array | undefined;
  if (process.leak || typeof process.bound !== "number") {
    // The bound has no jumps, and its slope must come from the very times that the step does.
    valuesOf(process.bound, times, bound);
    rate = ratesOf(bound, along(process.leak ?? 0, points), step, steps);
  }
  const invalid =
    faultAlong(pushed ? "drift's integral" : "drift", pushed ?? push, grid, false) ??
    (typeof process.noise === "number" ? undefined : faultAlong("noise", noise, grid, true)) ??
    (rate && (faultAlong("bound", bound, grid, true) ?? faultAlong("leak", rate, grid, false)));
  const steppedPush = quiet && pushed && times.length > steps + 1 ? evened(push, step, pushed, grid) : push;
  return invalid ?? { process, grid, step, push, steppedPush, bound, noise, rate, pushed };
}
