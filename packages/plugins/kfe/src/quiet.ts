// A drift with a pole moves the start before noise has smoothed it, which polynomials follow slowly or not at all. But
// until some path can reach a bound only the drift's integral matters, so there the steps take the drift's mean.
import type { Diffusion } from "@firstpass/core";
import { valuesOf } from "@firstpass/numerics/curve";
import { breaksOf, type Grid, integralOf } from "@firstpass/numerics/passage-grid";
import { bulkOf } from "@firstpass/numerics/variability";

/** A share of 1e-10 of all paths strays this many SDs. */
const STRAY = 6.5;
const MARKS = 8;

/** A time before the first break by which no path has reached a bound; 0 if none is known. */
function quietTime(process: Diffusion): number {
  const { drift, bound, noise, start, driftVariability } = process;
  if (process.leak || process.field || typeof noise !== "number") return 0;
  const furthest = (ends: readonly number[]) => Math.max(...ends.map(Math.abs));
  const gapAt = (times: Float64Array) => Math.min(...valuesOf(bound, times)) - furthest(bulkOf(start));
  const timeToCross = (gap: number) => (gap > 0 ? (gap / (STRAY * noise)) ** 2 : 0);
  const longest = Math.min(timeToCross(gapAt(Float64Array.of(0))), (breaksOf(process)[0] ?? Infinity) / 2);
  if (!(longest > 1e-10)) return 0;
  const times = Float64Array.from({ length: MARKS + 1 }, (_, i) => longest * (i / MARKS) ** 2);
  const varied = driftVariability ? furthest(bulkOf(driftVariability)) * longest : 0;
  const moved = furthest([...integralOf(drift, { times, steps: MARKS })]) + varied;
  return Math.min(timeToCross(gapAt(times) - moved), longest);
}

/** The process with a first break where its quiet time ends, if it has one. */
export function withQuietStretch(process: Diffusion): Diffusion | undefined {
  const { drift } = process;
  const quiet = quietTime(process);
  if (typeof drift === "number" || !(quiet > 1e-10)) return undefined;
  return { ...process, drift: { values: drift.values.bind(drift), breaks: [quiet, ...(drift.breaks ?? [])] } };
}

/** The pushes, with those of the first stretch spread evenly over its time. */
export function evened(
  push: Float64Array,
  step: Float64Array,
  pushed: Float64Array,
  { times, steps }: Grid,
): Float64Array {
  const mean = pushed[steps] / times[steps];
  return push.map((own, i) => (i <= steps ? mean * step[i] : own));
}
