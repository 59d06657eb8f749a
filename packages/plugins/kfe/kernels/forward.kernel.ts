// Steps the forward equation q_t = -((m - r y + field) q)_y + D q_yy on [-1, 1], for two solves at once.
//
// The formula is BDF5, applied to q exp(decay clock), where the clock is the integral of D and decay is the last hazard
// in units of D. That product is constant in the late tail, so long steps keep their relative accuracy there. The state
// is kept as exp(-logScale) q and cannot underflow.
import { expPair, logPair, logPositivePair } from "../../../numerics/kernels/math";
import { modes, prepare, setRight, setRightToBlend, solveBanded, solveDense } from "./galerkin";

/** Bytes for each knot, and its fields. The first four are multiplied by the step, dt/ds. src/lanes.ts fills them. */
const KNOT: usize = 112;
const DIFFUSION: usize = 0;
const DRIFT: usize = 16;
const RATE: usize = 32;
/** The largest speed anywhere, which bounds the decay. */
const SPEED: usize = 48;
const STEP: usize = 64;
const CLOCK: usize = 80;
const LOG_SCALE: usize = 96;

const BDF0: f64 = 137.0 / 60;

/** The weights of the five past states, then the first two entries of their weighted sum. */
const WEIGHTS = memory.data(112, 16);
const BLEND = WEIGHTS + 80;

/** Five states in a ring, each followed by two zeros. */
let states: usize = 0;
let stateBytes: usize = 0;
let newest: usize = 0;
let work: usize = 0;
let logScale = f64x2.splat(0);
let decay = f64x2.splat(0);

/** Starts from the expectations of phi_k at `start`. The work space begins at `at`. */
export function begin(at: usize, count: i32, start: usize): void {
  states = prepare(at, count);
  stateBytes = (modes << 4) + 32;
  work = states + 5 * stateBytes;
  memory.fill(states, 0, stateBytes);
  v128.store(WEIGHTS, f64x2.splat(5));
  const zero = f64x2.splat(0);
  setRight(start);
  solveBanded((newest = states), f64x2.splat(1), zero, zero, zero);
  logScale = decay = zero;
}

// @inline
function scaled(x: v128, factor: f64): v128 {
  return f64x2.mul(x, f64x2.splat(factor));
}

// @inline
function earlier(state: usize): usize {
  return (state == states ? work : state) - stateBytes;
}

/** What turns the state `back` knots before into this step's unknown. */
// @inline
function weight(knot: usize, back: usize, level: v128, factor: f64): v128 {
  const past = knot - back * KNOT;
  const own = f64x2.add(v128.load(past, LOG_SCALE), f64x2.mul(decay, v128.load(past, CLOCK)));
  return scaled(expPair(f64x2.sub(own, level)), factor);
}

/** The BDF5 derivative of the clock. */
// @inline
function clockSlope(knot: usize): v128 {
  let slope = scaled(v128.load(knot, CLOCK), BDF0);
  slope = f64x2.add(slope, scaled(f64x2.sub(v128.load(knot - 2 * KNOT, CLOCK), v128.load(knot - KNOT, CLOCK)), 5));
  slope = f64x2.sub(slope, scaled(v128.load(knot - 3 * KNOT, CLOCK), 10.0 / 3));
  slope = f64x2.add(slope, scaled(v128.load(knot - 4 * KNOT, CLOCK), 1.25));
  return f64x2.sub(slope, scaled(v128.load(knot - 5 * KNOT, CLOCK), 0.2));
}

/** Blends the five past states into the right side, and returns the place of the oldest, which the new one takes. */
// @inline
function blendHistory(knot: usize): usize {
  const level = f64x2.add(logScale, f64x2.mul(decay, v128.load(knot, CLOCK)));
  v128.store(WEIGHTS, weight(knot, 2, level, -5), 16);
  v128.store(WEIGHTS, weight(knot, 3, level, 10.0 / 3), 32);
  v128.store(WEIGHTS, weight(knot, 4, level, -1.25), 48);
  v128.store(WEIGHTS, weight(knot, 5, level, 0.2), 64);
  const past2 = earlier(newest);
  const past3 = earlier(past2);
  const past4 = earlier(past3);
  const past5 = earlier(past4);
  setRightToBlend(newest, past2, past3, past4, past5, WEIGHTS);
  return past5;
}

/** The log of a flux; NaN if it is not above 0. */
// @inline
function logFlux(flux: v128, scale: v128): v128 {
  const sound = v128.and(f64x2.gt(flux, f64x2.splat(1e-300)), f64x2.lt(flux, f64x2.splat(1e300)));
  return v128.or(f64x2.add(logPositivePair(flux), scale), v128.not(sound));
}

/** No faster decay is possible than at the potential's highest point: pi^2 / 4 + (speed / 2D)^2 + |r| / 2D. */
// @inline
function fastestDecay(knot: usize): v128 {
  const half = f64x2.div(f64x2.splat(0.5), v128.load(knot, DIFFUSION));
  const speed = f64x2.mul(v128.load(knot, SPEED), half);
  const rate = f64x2.mul(f64x2.abs(v128.load(knot, RATE)), half);
  return f64x2.add(f64x2.add(f64x2.mul(speed, speed), rate), f64x2.splat(2.4674011002723395));
}

/**
 * Takes `steps` steps through one stretch, with the history before it held at the present state. Four spare knots lie
 * before `first`. Each knot's first two fields are replaced by the logs of the upper and lower density, and the last
 * knot's third by that of the survival.
 * `field`, unless 0, holds the field's moments for each step.
 */
export function advance(first: usize, steps: i32, field: usize): void {
  const bytes = modes << 4;
  for (let state = states; state < work; state += stateBytes)
    if (state != newest) memory.copy(state, newest, stateBytes);
  for (let knot = first - 4 * KNOT; knot <= first; knot += KNOT) {
    v128.store(knot, f64x2.splat(0), CLOCK);
    v128.store(knot, logScale, LOG_SCALE);
  }
  for (let step = 0, knot = first + KNOT; step < steps; step++, knot += KNOT) {
    const diffusion = v128.load(knot, DIFFUSION);
    const drift = v128.load(knot, DRIFT);
    const rate = v128.load(knot, RATE);
    decay = f64x2.pmin(f64x2.pmax(f64x2.splat(0), decay), fastestDecay(knot));
    logScale = f64x2.sub(logScale, f64x2.mul(decay, f64x2.sub(v128.load(knot, CLOCK), v128.load(knot - KNOT, CLOCK))));
    v128.store(knot, logScale, LOG_SCALE);
    const state = blendHistory(knot);
    const mass = f64x2.sub(f64x2.splat(BDF0), f64x2.mul(decay, clockSlope(knot)));
    let push = f64x2.splat(0);
    if (field == 0) solveBanded(state, mass, diffusion, drift, rate);
    else push = solveDense(state, mass, diffusion, drift, rate, field + <usize>step * (2 * bytes + 48), work);
    newest = state;

    // The fluxes follow from the balance of the first two moments, which converges faster than the slope at a bound.
    const half = v128.load(state);
    const third = scaled(v128.load(state, 16), 1.0 / 3);
    const even = f64x2.sub(v128.load(BLEND), f64x2.mul(mass, half));
    const moved = f64x2.add(f64x2.mul(drift, half), scaled(push, 0.5));
    const odd = f64x2.add(
      f64x2.sub(scaled(v128.load(BLEND, 16), 1.0 / 3), f64x2.mul(f64x2.add(mass, rate), third)),
      moved,
    );
    decay = f64x2.div(even, f64x2.mul(half, diffusion));
    v128.store(knot, f64x2.add(even, odd), DIFFUSION);
    v128.store(knot, f64x2.sub(even, odd), DRIFT);
  }
  const last = first + <usize>steps * KNOT;
  v128.store(last, f64x2.add(logPair(scaled(v128.load(newest), 2)), logScale), RATE);
  for (let knot = first + KNOT; knot <= last; knot += KNOT) {
    const perStep = f64x2.div(f64x2.splat(1), v128.load(knot, STEP));
    v128.store(knot, logFlux(f64x2.mul(v128.load(knot, DIFFUSION), perStep), v128.load(knot, LOG_SCALE)), DIFFUSION);
    v128.store(knot, logFlux(f64x2.mul(v128.load(knot, DRIFT), perStep), v128.load(knot, LOG_SCALE)), DRIFT);
  }
}
