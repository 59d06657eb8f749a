// Posteriors whose every unknown is a known function of a standard normal.
import type { Interval, Point, Posterior } from "@firstpass/core";
import { TruncatedNormal } from "@firstpass/numerics/truncated-normal";

export interface Known {
  readonly posterior: Posterior;
  /** A point's unknowns, each of which is then standard normal. */
  standardize(point: Point): number[];
}

export type Scale = "real" | "positive" | "share";

/** x as a function of z, z as a function of x, and log(dz / dx). */
const scales: Record<
  Scale,
  { support: Interval; from(z: number): number; to(x: number): number; slope(x: number): number }
> = {
  real: { support: [-Infinity, Infinity], from: (z) => 3 + 2 * z, to: (x) => (x - 3) / 2, slope: () => 0 },
  positive: {
    support: [0, Infinity],
    from: (z) => Math.exp(z / 2),
    to: (x) => 2 * Math.log(x),
    slope: (x) => -Math.log(x),
  },
  share: {
    support: [0, 1],
    from: (z) => 1 / (1 + Math.exp(-z)),
    to: (x) => Math.log(x / (1 - x)),
    slope: (x) => -Math.log(x * (1 - x)),
  },
};

/** Each unknown's normal has this correlation with the one before. */
export function correlated(kinds: readonly Scale[], correlation: number): Known {
  const own = kinds.map((kind) => scales[kind]);
  const standardize = (point: Point): number[] => own.map((scale, i) => scale.to(point[i]));
  const logDensity = (point: Point): number => {
    const z = standardize(point);
    if (!z.every(Number.isFinite)) return -Infinity;
    const square = (i: number): number =>
      i === 0 ? z[0] ** 2 : (z[i] - correlation * z[i - 1]) ** 2 / (1 - correlation ** 2);
    return own.reduce((sum, scale, i) => sum + scale.slope(point[i]) - square(i) / 2, 0);
  };
  const unknowns = own.map(({ support, from }, i) => ({
    name: `x${i + 1}`,
    support,
    range: [from(-2), from(2)] as const,
  }));
  return {
    standardize,
    posterior: { unknowns, guess: own.map(({ from }) => from(0.5)), logDensity: (points) => points.map(logDensity) },
  };
}

/** mean ~ N(0, 1), each subject's x ~ N(mean, 1), and its one observation ~ N(x, 1). */
export function hierarchical(observations: readonly number[]): Known {
  const normal = (mean: number) => new TruncatedNormal(mean, 1, -Infinity, Infinity);
  const unknown = (name: string) => ({ name, support: [-Infinity, Infinity], range: [-3, 3] }) as const;
  const subjects = observations.map((seen) => ({
    unknowns: [unknown("x")],
    guess: [seen],
    logDensity: (points: readonly Point[]) => points.map(([x]) => -((x - seen) ** 2) / 2),
  }));
  const logDensity = ([mean, ...own]: Point): number =>
    own.reduce((sum, x, i) => sum - ((x - mean) ** 2 + (x - observations[i]) ** 2) / 2, -(mean ** 2) / 2);
  const variance = 1 / (1 + observations.length / 2);
  const centre = (variance * observations.reduce((sum, seen) => sum + seen, 0)) / 2;
  return {
    standardize: ([mean, ...own]) => [
      (mean - centre) / Math.sqrt(variance),
      ...own.map((x, i) => (x - (centre + observations[i]) / 2) / Math.sqrt(0.5 + variance / 4)),
    ],
    posterior: {
      hierarchy: { subjects, populations: [{ priors: [normal(0)], define: ([mean]) => normal(mean) }] },
      unknowns: [unknown("mean"), ...observations.map((_, i) => unknown(`x${i + 1}`))],
      guess: [0, ...observations],
      logDensity: (points) => points.map(logDensity),
    },
  };
}
