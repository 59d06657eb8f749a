import type { Point } from "@firstpass/core";

/** The points that each chain visited in a window of warm-up. */
export type Traces = readonly (readonly Point[])[];

export function means(points: readonly Point[]): number[] {
  return points[0].map((_, j) => points.reduce((sum, point) => sum + point[j], 0) / points.length);
}

/** The standard deviation of each unknown, over all chains. */
export function spreads(traces: Traces): number[] {
  const points = traces.flat();
  return means(points).map((mean, j) =>
    Math.sqrt(points.reduce((sum, point) => sum + (point[j] - mean) ** 2, 0) / points.length),
  );
}

/** A rough effective sample size: that of the slowest unknown, were it autoregressive of order one. */
export function effectiveCount(traces: Traces): number {
  const count = traces.length * traces[0].length;
  const shares = spreads(traces).map((spread, j) => {
    let jumps = 0;
    for (const trace of traces) for (let t = 1; t < trace.length; t++) jumps += (trace[t][j] - trace[t - 1][j]) ** 2;
    const correlation = Math.max(0, 1 - jumps / (2 * count * spread ** 2));
    return (1 - correlation) / (1 + correlation) || 0;
  });
  return Math.max(2, count * Math.min(...shares));
}
