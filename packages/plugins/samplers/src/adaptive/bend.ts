// Straightens a curved ridge. Points are turned to their principal axes, the longest first, and each axis loses its
// quadratic trend in the few longest. Unlike a mixture, the trend carries on into tails that warm-up seldom reached.
// The map is a rotation and a shear, so its Jacobian is constant.
import { type WeightedPoint, principalAxes } from "./mixture-fit.ts";
import { quadraticAt, quadraticTerms, regress } from "./regression.ts";

export interface Bend {
  readonly mean: number[];
  /** Row j gives the whitened coordinate j of an offset from the mean. */
  readonly across: number[][];
  /** Row j is the offset that a unit of coordinate j makes. */
  readonly along: number[][];
  /** For each coordinate, the coefficients of its trend; empty for none. */
  readonly trends: number[][];
}

const leading = (j: number): number => Math.min(j, 3);

function whiten({ mean, across }: Pick<Bend, "mean" | "across">, point: number[]): number[] {
  const whitened = point.slice();
  for (let j = 0; j < point.length; j++) {
    const row = across[j];
    let sum = 0;
    for (let k = 0; k < point.length; k++) sum += row[k] * (point[k] - mean[k]);
    whitened[j] = sum;
  }
  return whitened;
}

export function straighten(bend: Bend | undefined, point: number[]): number[] {
  if (!bend) return point;
  const whitened = whiten(bend, point);
  // Backwards, since a trend depends on the earlier coordinates as they were.
  for (let j = point.length - 1; j > 0; j--) whitened[j] -= quadraticAt(bend.trends[j], whitened, leading(j));
  return whitened;
}

export function unstraighten(bend: Bend | undefined, straight: number[]): number[] {
  if (!bend) return straight;
  const whitened = straight.slice();
  const point = bend.mean.slice();
  for (let j = 0; j < point.length; j++) {
    whitened[j] += quadraticAt(bend.trends[j], whitened, leading(j));
    for (let k = 0; k < point.length; k++) point[k] += whitened[j] * bend.along[j][k];
  }
  return point;
}

/** Undefined if the points do not span the space. */
export function fitBend(points: readonly WeightedPoint[]): Bend | undefined {
  const { mean, spreads, values, vectors } = principalAxes(
    points.map((one) => ({ ...one, shares: [1] })),
    0,
  );
  if (!values.every((value) => value > 1e-12)) return undefined;
  const across = vectors.map((vector, j) =>
    Array.from(vector, (entry, k) => entry / (spreads[k] * Math.sqrt(values[j]))),
  );
  const along = vectors.map((vector, j) => Array.from(vector, (entry, k) => entry * spreads[k] * Math.sqrt(values[j])));
  const whitened = points.map(({ point }) => whiten({ mean, across }, point));
  const weights = points.map(({ weight }) => weight);
  const trends = mean.map((_, j) => {
    const rows = whitened.map((u) => quadraticTerms(u, leading(j)));
    const heights = whitened.map((u) => u[j]);
    return Array.from((j > 0 && regress(rows, heights, 2, weights)) || []);
  });
  return { mean, across, along, trends };
}
