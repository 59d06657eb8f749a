// Arrays for the solvers on a grid. A buffer of its own would cost each more than the arithmetic that is done in it.

let slab = new ArrayBuffer(0);
let size = 0;
let used = 0;

/** Zeros to keep, cut from a shared buffer. */
export function zeros(length: number): Float64Array {
  if (!(used + length <= size)) {
    size = Math.max(length, 4000);
    slab = new ArrayBuffer(8 * size);
    used = 0;
  }
  return new Float64Array(slab, 8 * ((used += length) - length), length);
}

const MOST_LENT = 2000;
const LONGEST_LENT = 1000;
const pool: Float64Array[] = [];
let lent = 0;

/** Zeros that last until `takeBack`. A search asks for the same lengths in the same order, and so allocates nothing. */
export function borrowed(length: number): Float64Array {
  if (lent >= MOST_LENT || length > LONGEST_LENT) return zeros(length);
  const known = pool[lent];
  return (pool[lent++] = known?.length === length ? known.fill(0) : zeros(length));
}

export function takeBack(): void {
  lent = 0;
}
