// Chebyshev series on [-1, 1], stored side by side in one array: each begins at `at` and has degree + 1 coefficients.

export interface ChebyshevGrid {
  /** The degree + 1 extrema of the Chebyshev polynomial, ascending. */
  readonly nodes: Float64Array;
  /** Row k turns the sums (k even) or differences (k odd) of values at mirrored nodes into coefficient k. */
  readonly transform: Float64Array;
}

const grids = new Map<number, ChebyshevGrid>();

/** The degree must be odd, so that the nodes pair off. */
export function chebyshevGrid(degree: number): ChebyshevGrid {
  const known = grids.get(degree);
  if (known) return known;
  const pairs = (degree + 1) / 2;
  const nodes = Float64Array.from({ length: degree + 1 }, (_, j) => -Math.cos((Math.PI * j) / degree));
  const transform = Float64Array.from({ length: (degree + 1) * pairs }, (_, i) => {
    const [k, j] = [Math.floor(i / pairs), i % pairs];
    const weight = (j === 0 ? 1 : 2) / (k === 0 || k === degree ? 2 * degree : degree);
    return weight * Math.cos((Math.PI * j * k) / degree);
  });
  grids.set(degree, { nodes, transform });
  return { nodes, transform };
}

/** Writes the series that takes the values from `values[from]` on at the grid's nodes. */
export function interpolate(
  grid: ChebyshevGrid,
  values: Float64Array,
  from: number,
  out: Float64Array,
  at: number,
): void {
  const { transform } = grid;
  const degree = grid.nodes.length - 1;
  const pairs = (degree + 1) >> 1;
  for (let k = 0; k < degree; k += 2) {
    let even = 0;
    let odd = 0;
    for (let j = 0; j < pairs; j++) {
      const right = values[from + degree - j];
      const left = values[from + j];
      even += transform[k * pairs + j] * (right + left);
      odd += transform[(k + 1) * pairs + j] * (right - left);
    }
    out[at + k] = even;
    out[at + k + 1] = odd;
  }
}

/** Writes `scale` times the integral from -1, whose degree is one higher, and returns its value at 1. */
export function integrateSeries(series: Float64Array, from: number, degree: number, scale: number, at: number): number {
  let atLeft = 0;
  let total = 0;
  for (let k = degree + 1; k >= 1; k--) {
    const below = k === 1 ? 2 * series[from] : series[from + k - 1];
    const coefficient = (scale * (below - (k < degree ? series[from + k + 1] : 0))) / (2 * k);
    series[at + k] = coefficient;
    atLeft += k & 1 ? -coefficient : coefficient;
    if (k & 1) total += 2 * coefficient;
  }
  series[at] = -atLeft;
  return total;
}

/** Clenshaw's recurrence. */
export function seriesAt(series: Float64Array, at: number, degree: number, x: number): number {
  const twice = 2 * x;
  let last = 0;
  let before = 0;
  for (let k = degree; k >= 1; k--) {
    const next = series[at + k] - before + twice * last;
    before = last;
    last = next;
  }
  return series[at] - before + x * last;
}
