// The linear system of one time step, for two solves at once, in the basis phi_k = L_k - L_(k+2) (Shen 1994):
//   (mass M + diffusion S - drift C + rate Y - G) q = right,
// where M, S, C and Y are the Galerkin matrices of 1, -d2/dy2, -d/dy and -(d/dy) y, and G is that of a field.

/** Bytes for each row: five constants, each in both lanes. */
const ROW: usize = 80;
export let modes: usize = 0;
let constants: usize = 0;
let eliminated: usize = 0;
let right: usize = 0;

/** Lays out the work space for this many polynomials, and returns where it ends. */
export function prepare(at: usize, count: i32): usize {
  modes = <usize>count;
  constants = at;
  eliminated = constants + modes * ROW;
  right = eliminated + modes * 48;
  for (let j = 0; j < count; j++) {
    const row = constants + <usize>j * ROW;
    const before: f64 = 2.0 / (2 * j + 1);
    const after: f64 = 2.0 / (2 * j + 5);
    v128.store(row, f64x2.splat(before));
    v128.store(row, f64x2.splat(after), 16);
    v128.store(row, f64x2.splat(before * (j + 1)), 32);
    v128.store(row, f64x2.splat(after * (j + 2)), 48);
    v128.store(row, f64x2.splat(2.0 * (2 * j + 3)), 64);
  }
  return right + (modes << 4);
}

export function setRight(from: usize): void {
  memory.copy(right, from, modes << 4);
}

// @inline
function blended(i: usize, a: usize, b: usize, c: usize, d: usize, e: usize, weights: usize): v128 {
  const near = f64x2.add(
    f64x2.mul(v128.load(a + i), v128.load(weights)),
    f64x2.mul(v128.load(b + i), v128.load(weights, 16)),
  );
  const far = f64x2.add(
    f64x2.mul(v128.load(c + i), v128.load(weights, 32)),
    f64x2.mul(v128.load(d + i), v128.load(weights, 48)),
  );
  return f64x2.add(f64x2.add(near, far), f64x2.mul(v128.load(e + i), v128.load(weights, 64)));
}

/**
 * right = M w, where w is the sum of five states, each followed by two zeros, times the five `weights`. The first two
 * entries of w are stored after those.
 */
export function setRightToBlend(a: usize, b: usize, c: usize, d: usize, e: usize, weights: usize): void {
  let here = blended(0, a, b, c, d, e, weights);
  let next = blended(16, a, b, c, d, e, weights);
  v128.store(weights, here, 80);
  v128.store(weights, next, 96);
  // Row j is before_j (w_j - w_(j-2)) + after_j (w_j - w_(j+2)), and after_j = before_(j+2).
  let carried = f64x2.mul(here, f64x2.splat(-2));
  let carriedNext = f64x2.mul(next, f64x2.splat(-2.0 / 3));
  const out = right - 32;
  for (let i: usize = 32, stop = (modes << 4) + 32, row = constants; i < stop; i += 16, row += ROW) {
    const ahead = blended(i, a, b, c, d, e, weights);
    const change = f64x2.mul(v128.load(row, 16), f64x2.sub(here, ahead));
    v128.store(out + i, f64x2.sub(change, carried));
    carried = carriedNext;
    carriedNext = change;
    here = next;
    next = ahead;
  }
}

// @inline
function twoBefore(row: usize, mass: v128, rate: v128): v128 {
  return f64x2.sub(f64x2.mul(rate, v128.load(row, 32)), f64x2.mul(mass, v128.load(row)));
}

/** Minus the entry two after the diagonal. */
// @inline
function twoAfter(row: usize, mass: v128, rate: v128): v128 {
  return f64x2.add(f64x2.mul(mass, v128.load(row, 16)), f64x2.mul(rate, v128.load(row, 48)));
}

// @inline
function diagonal(row: usize, diffusion: v128, before: v128, after: v128): v128 {
  return f64x2.add(f64x2.mul(diffusion, v128.load(row, 64)), f64x2.sub(after, before));
}

/** Without a field the matrix has five diagonals. Each row is reduced to q_j + next q_(j+1) - second q_(j+2) = value. */
export function solveBanded(out: usize, mass: v128, diffusion: v128, drift: v128, rate: v128): void {
  const beside = f64x2.add(drift, drift);
  const zero = f64x2.splat(0);
  let next1 = zero;
  let next2 = zero;
  let second1 = zero;
  let second2 = zero;
  let value1 = zero;
  let value2 = zero;
  const first = eliminated;
  const stop = first + modes * 48;
  for (let at = first, row = constants, from = right; at < stop; at += 48, row += ROW, from += 16) {
    const before = twoBefore(row, mass, rate);
    const after = twoAfter(row, mass, rate);
    const factor = f64x2.add(beside, f64x2.mul(before, next2));
    const pivot = f64x2.add(diagonal(row, diffusion, before, after), f64x2.mul(before, second2));
    const inverse = f64x2.div(f64x2.splat(1), f64x2.add(pivot, f64x2.mul(factor, next1)));
    const value = f64x2.add(f64x2.sub(v128.load(from), f64x2.mul(before, value2)), f64x2.mul(factor, value1));
    next2 = next1;
    next1 = f64x2.mul(f64x2.sub(beside, f64x2.mul(factor, second1)), inverse);
    second2 = second1;
    second1 = f64x2.mul(after, inverse);
    value2 = value1;
    value1 = f64x2.mul(value, inverse);
    v128.store(at, next1);
    v128.store(at, second1, 16);
    v128.store(at, value1, 32);
  }
  let later1 = zero;
  let later2 = zero;
  for (let at = stop - 48, to = out + (modes << 4) - 16; to >= out; at -= 48, to -= 16) {
    const known = f64x2.add(v128.load(at, 32), f64x2.mul(v128.load(at, 16), later2));
    later2 = later1;
    later1 = f64x2.sub(known, f64x2.mul(v128.load(at), later1));
    v128.store(to, later1);
  }
}

// @inline
function addTo(at: usize, value: v128): void {
  v128.store(at, f64x2.add(v128.load(at), value));
}

/** target += factor source, for `bytes` of pairs. */
// @inline
function addMultiple(target: usize, factor: v128, source: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) addTo(target + i, f64x2.mul(factor, v128.load(source + i)));
}

/**
 * Solves with a field, given by its 2 modes + 3 Legendre moments. The integrals P_ik of L_i field L_k follow from those
 * by the three-term recurrence in i, and G_jk = -(2j + 3) (P_(j+1)k - P_(j+1)(k+2)). Returns the integral of field q.
 */
export function solveDense(
  out: usize,
  mass: v128,
  diffusion: v128,
  drift: v128,
  rate: v128,
  moments: usize,
  work: usize,
): v128 {
  const count = <i32>modes;
  const rowBytes = modes << 4;
  const length = 2 * rowBytes + 48;
  let older = work;
  let newer = work + length;
  const matrix = newer + length;
  memory.fill(older, 0, length);
  memory.copy(newer, moments, length);
  for (let j = 0; j < count; j++) {
    for (let k = 0; k < 2 * count + 2 - j; k++) {
      const at = (<usize>k) << 4;
      const above = f64x2.mul(v128.load(newer + at, 16), f64x2.splat(k + 1));
      const timesY = k > 0 ? f64x2.add(above, f64x2.mul(v128.load(newer + at - 16), f64x2.splat(k))) : above;
      const raised = f64x2.mul(timesY, f64x2.splat(<f64>(2 * j + 1) / <f64>((2 * k + 1) * (j + 1))));
      v128.store(older + at, f64x2.sub(raised, f64x2.mul(v128.load(older + at), f64x2.splat(<f64>j / (j + 1)))));
    }
    const products = older;
    older = newer;
    newer = products;
    const line = matrix + <usize>j * rowBytes;
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const difference = f64x2.sub(v128.load(products + at), v128.load(products + at, 32));
      v128.store(line + at, f64x2.mul(difference, f64x2.splat(2 * j + 3)));
    }
    const row = constants + <usize>j * ROW;
    const middle = line + ((<usize>j) << 4);
    const before = twoBefore(row, mass, rate);
    const after = twoAfter(row, mass, rate);
    addTo(middle, diagonal(row, diffusion, before, after));
    if (j > 0) addTo(middle - 16, f64x2.mul(drift, f64x2.splat(-2)));
    if (j > 1) addTo(middle - 32, before);
    if (j + 1 < count) addTo(middle + 16, f64x2.add(drift, drift));
    if (j + 2 < count) addTo(middle + 32, f64x2.neg(after));
  }
  eliminate(matrix, out);
  let push = f64x2.splat(0);
  for (let at: usize = 0; at < rowBytes; at += 16)
    push = f64x2.add(
      push,
      f64x2.mul(v128.load(out + at), f64x2.sub(v128.load(moments + at), v128.load(moments + at, 32))),
    );
  return push;
}

/** Gaussian elimination without pivoting: the symmetric part dominates wherever the polynomials resolve the density. */
function eliminate(matrix: usize, out: usize): void {
  const rowBytes = modes << 4;
  for (let j: usize = 0; j < rowBytes; j += 16) {
    const pivot = matrix + j * modes + j;
    const inverse = f64x2.div(f64x2.splat(-1), v128.load(pivot));
    for (let i = j + 16; i < rowBytes; i += 16) {
      const below = matrix + i * modes + j;
      const factor = f64x2.mul(v128.load(below), inverse);
      addMultiple(below + 16, factor, pivot + 16, rowBytes - j - 16);
      addTo(right + i, f64x2.mul(factor, v128.load(right + j)));
    }
  }
  for (let done: usize = 16; done <= rowBytes; done += 16) {
    const j = rowBytes - done;
    const line = matrix + j * modes;
    let sum = v128.load(right + j);
    for (let k = j + 16; k < rowBytes; k += 16)
      sum = f64x2.sub(sum, f64x2.mul(v128.load(line + k), v128.load(out + k)));
    v128.store(out + j, f64x2.div(sum, v128.load(line + j)));
  }
}
