// Trials of any kind of process, as lines to draw. Times are seconds.
import type { Diffusion, Process, Random } from "@firstpass/core";
import { valuesOf } from "./curve.ts";
import { longestStep, samplePaths } from "./paths.ts";
import { randomStream } from "./random.ts";
import { meanOf } from "./variability.ts";

export interface Line {
  readonly times: readonly number[];
  readonly values: readonly number[];
}

export interface Path extends Line {
  /** The response that it ends in, -1 for none; in a race, the response whose accumulator it is. */
  readonly response: number;
}

export interface Traces {
  /** In a race each response has an accumulator, and times count from the stimulus and not from the decision's start. */
  readonly race?: boolean;
  /** In a race, each accumulator's threshold. */
  readonly bounds: readonly Line[];
  /** The course without noise or variability, until it meets a bound: one, or one for each accumulator. */
  readonly activations: readonly Line[];
  /** The drift midway between the bounds, without its variability. */
  readonly drift?: Line;
  readonly paths: readonly Path[];
}

/**
 * One trial on each of `streams`, so that a small change of the process changes each path a little. `end` is the latest
 * response time of interest. Undefined if this process has no course to draw.
 */
export type Tracer<P extends Process = Process> = (
  process: P,
  streams: readonly Random[],
  end: number,
) => Traces | undefined;

/** The time until `end` that is left for deciding, without the last part, which few trials reach. */
export function decisionWindow(end: number, nonDecision: number): number {
  return 0.7 * Math.max(end / 4, end - nonDecision);
}

/** A line up to where it first meets a bound or its mirror image. The bound is given at the line's times. */
export function untilBound({ times, values }: Line, bound: readonly number[]): Line {
  const k = values.findIndex((value, i) => Math.abs(value) >= bound[i]);
  if (k < 1) return k === 0 ? { times: [], values: [] } : { times, values };
  const side = Math.sign(values[k]);
  const [before, after] = [k - 1, k].map((i) => bound[i] - side * values[i]);
  const cut = (series: readonly number[]): number[] => [
    ...series.slice(0, k),
    series[k - 1] + ((series[k] - series[k - 1]) * before) / (before - after),
  ];
  return { times: cut(times), values: cut(values) };
}

export function mirroredBounds(times: readonly number[], bound: readonly number[]): Line[] {
  return [1, -1].map((side) => ({ times, values: bound.map((value) => side * value) }));
}

export const traceDiffusion: Tracer<Diffusion> = (process, streams, end) => {
  const duration = decisionWindow(end, meanOf(process.nonDecision[0]));
  const step = Math.max(duration / 2000, Math.min(duration / 250, longestStep(process)));
  const { times, bound, activation } = samplePaths(process, randomStream(0), { count: 0, step, duration });
  // The first times may lie on a pole.
  const later = Float64Array.from(times.filter((time) => time >= duration / 250));
  const extra = process.driftVariability ? meanOf(process.driftVariability) : 0;
  const pull = new Float64Array(1);
  const drift = Array.from(valuesOf(process.drift, later), (rate, k) => {
    process.field?.values(Float64Array.of(0), later[k], pull);
    return rate + extra + pull[0];
  });
  const limited = { ...process, decisionLimit: Math.min(duration, process.decisionLimit ?? Infinity) };
  return {
    bounds: mirroredBounds(times, bound),
    activations: [untilBound({ times, values: activation }, bound)],
    drift: { times: [...later], values: drift },
    paths: streams.flatMap((random) => samplePaths(limited, random, { count: 1, step }).paths),
  };
};
