import type { LogDensity, Point, Random, Unknown } from "@firstpass/core";

/** The chance of accepting a proposal with this log ratio. NaN, as from two zero densities, gives none. */
export function acceptance(logRatio: number): number {
  if (logRatio >= 0) return 1;
  return logRatio < 0 ? Math.exp(logRatio) : 0;
}

export function isInside(unknowns: readonly Unknown[], point: Point): boolean {
  for (let j = 0; j < point.length; j++) {
    const { support } = unknowns[j];
    if (!(point[j] > support[0] && point[j] < support[1])) return false;
  }
  return true;
}

/** The log densities in one batch. A point that is missing or outside the supports costs nothing. */
export function evaluate(target: LogDensity, points: readonly (Point | undefined)[]): number[] {
  const inside = points.filter((point): point is Point => point !== undefined && isInside(target.unknowns, point));
  const values = inside.length > 0 ? target.logDensity(inside) : [];
  let next = 0;
  return points.map((point) => {
    const value = point !== undefined && point === inside[next] ? values[next++] : -Infinity;
    return Number.isFinite(value) ? value : -Infinity;
  });
}

export interface Scored {
  point: number[];
  logDensity: number;
}

/** Moves each point halfway to `anchor`, whose density is positive, until its own is too. */
export function retreat(target: LogDensity, points: readonly Point[], anchor: Point): Scored[] {
  return points.map((from) => {
    for (let share = 1; ; share = share > 1e-6 ? share / 2 : 0) {
      const point = anchor.map((value, j) => value + share * (from[j] - value));
      const [logDensity] = evaluate(target, [point]);
      if (logDensity > -Infinity || share === 0) return { point, logDensity };
    }
  });
}

/** Dispersed points of positive density, the densest first. */
export function scatter(target: LogDensity, count: number, random: Random): Scored[] {
  const points = Array.from({ length: count }, () =>
    target.unknowns.map(({ range: [lower, upper] }) => lower + random.uniform() * (upper - lower)),
  );
  return retreat(target, points, target.guess).sort((a, b) => b.logDensity - a.logDensity);
}
