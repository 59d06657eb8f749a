// A map from the supports to the whole line that is logarithmic within about one knee of a bound, and linear beyond.
// A plain logarithm would bend the straight ridges that thresholds, drifts and non-decision times form.
// With y = (x - lower) / knee and r = (upper - x) / knee:  z = x / knee + log(1 - e^-y) - log(1 - e^-r).
import type { Point, Unknown } from "@firstpass/core";

export interface Space {
  readonly unknowns: readonly Unknown[];
  readonly knees: readonly number[];
}

/** Past this many knees, a bound changes nothing in double precision. */
const far = 37;

/** log(1 - e^-y) */
function bend(y: number): number {
  return y > far ? 0 : Math.log(-Math.expm1(-y));
}

/** log(1 + e^z) */
function softplus(z: number): number {
  return z > far ? z : Math.log1p(Math.exp(z));
}

/** The point in free coordinates, and log |dx/dz| up to a constant. */
export function toFree({ unknowns, knees }: Space, point: Point): { free: number[]; logJacobian: number } {
  const free: number[] = [];
  let logJacobian = 0;
  for (let j = 0; j < point.length; j++) {
    const { support } = unknowns[j];
    const below = bend((point[j] - support[0]) / knees[j]);
    const above = bend((support[1] - point[j]) / knees[j]);
    free.push(point[j] / knees[j] + below - above);
    logJacobian += below + above;
  }
  return { free, logJacobian };
}

export function fromFree({ unknowns, knees }: Space, free: ArrayLike<number>): number[] {
  const point: number[] = [];
  for (let j = 0; j < free.length; j++) {
    const { support } = unknowns[j];
    const knee = knees[j];
    const aboveLower = free[j] - support[0] / knee;
    const belowUpper = support[1] / knee - free[j];
    // Measured from the nearer bound, which keeps small distances to it exact.
    if (aboveLower > far && belowUpper > far) point.push(knee * free[j]);
    else if (aboveLower < belowUpper) point.push(support[0] + knee * (softplus(aboveLower) - softplus(-belowUpper)));
    else point.push(support[1] - knee * (softplus(belowUpper) - softplus(-aboveLower)));
  }
  return point;
}

/** The space to search in, before anything is known of the posterior's width. */
export function searchSpace(unknowns: readonly Unknown[]): Space {
  return { unknowns, knees: unknowns.map(({ range }) => (range[1] - range[0]) / 4) };
}
