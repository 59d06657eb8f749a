// The normal density and upper tail together, from a table: about a third of the work of the direct formulas.
import { millsPair, normalDensityPair } from "../../../numerics/kernels/math";

/** Entries for each unit of x, and the x at which they end. */
const perUnit = 512;
const reach = 8;

/** Entry i is phi(x) and Phi(-x), at x = i / perUnit. */
const table = memory.data(16 * (perUnit * reach + 1), 16);
const slot = memory.data(16, 16);

/** `value` in both lanes. V8 builds a literal anew in each turn of a loop, but keeps a loaded value in a register. */
// @inline
export function held(value: f64): v128 {
  store<f64>(slot, value);
  return v128.load64_splat(slot);
}

export function fillTable(): void {
  for (let i = 0; i <= perUnit * reach; i++) {
    const x = f64x2.splat(<f64>i / perUnit);
    v128.store(table + 16 * i, f64x2.mul(normalDensityPair(x), f64x2.replace_lane(millsPair(x), 0, 1)));
  }
}

/**
 * Each record from `from` up to `to` is three pairs: scores, then room for phi(x) and for Phi(-x), with x = |score|.
 * This fills them in, to 5e-14 relative. From the nearest entry x0, phi(x) = phi(x0) exp((x0 - x) (x0 + x) / 2), and
 * the mass between them is the trapezoid rule with its first Euler-Maclaurin correction.
 */
export function fillNormals(from: usize, to: usize): void {
  const end = held(reach);
  // Adding 2^43 rounds to a multiple of 1 / 512, and leaves that multiple in the low bits.
  const magic = held(8796093022208.0);
  const c2 = held(1.0 / 2);
  const c3 = held(1.0 / 6);
  const c4 = held(1.0 / 24);
  const c5 = held(1.0 / 120);
  let beyond = f64x2.splat(0);
  for (let at = from; at < to; at += 48) {
    const x = f64x2.abs(v128.load(at));
    beyond = v128.or(beyond, f64x2.gt(x, end));
    // In this order of its arguments, pmin turns NaN into `end`.
    const rounded = f64x2.add(f64x2.pmin(end, x), magic);
    const first = v128.load(table + (i32x4.extract_lane(rounded, 0) << 4));
    const second = v128.load(table + (i32x4.extract_lane(rounded, 2) << 4));
    const density0 = v128.shuffle<f64>(first, second, 0, 2);
    const x0 = f64x2.sub(rounded, magic);
    const step = f64x2.sub(x0, x);
    const half = f64x2.mul(step, c2);
    const z = f64x2.mul(step, f64x2.mul(f64x2.add(x0, x), c2));
    const z2 = f64x2.mul(z, z);
    const series = f64x2.add(f64x2.add(f64x2.mul(z, c3), c2), f64x2.mul(z2, f64x2.add(f64x2.mul(z, c5), c4)));
    const density = f64x2.add(f64x2.add(density0, f64x2.mul(density0, z)), f64x2.mul(f64x2.mul(density0, z2), series));
    const correction = f64x2.mul(f64x2.mul(step, c3), half);
    const near = f64x2.mul(density0, f64x2.add(half, f64x2.mul(correction, x0)));
    const far = f64x2.mul(density, f64x2.sub(half, f64x2.mul(correction, x)));
    v128.store(at, density, 16);
    v128.store(at, f64x2.add(f64x2.add(v128.shuffle<f64>(first, second, 1, 3), near), far), 32);
  }
  if (v128.any_true(beyond)) fillBeyond(from, to);
}

function fillBeyond(from: usize, to: usize): void {
  const end = held(reach);
  for (let at = from; at < to; at += 48) {
    const x = f64x2.abs(v128.load(at));
    const beyond = f64x2.gt(x, end);
    if (!v128.any_true(beyond)) continue;
    const density = normalDensityPair(x);
    v128.store(at, v128.bitselect(density, v128.load(at, 16), beyond), 16);
    v128.store(at, v128.bitselect(f64x2.mul(density, millsPair(x)), v128.load(at, 32), beyond), 32);
  }
}
