// Simulated paths of a diffusion: a few to draw, or many to count.
import type { Diffusion, Random } from "@firstpass/core";
import { valueAt, valuesOf } from "./curve.ts";
import { breaksOf, timeScale } from "./passage-grid.ts";
import { gaussLegendre } from "./quadrature.ts";
import { drawerOf, meanOf } from "./variability.ts";
import { drawNormal } from "./ziggurat.ts";

/** A chance of exp(-this) to touch a bound within a step counts as none. */
const NEGLIGIBLE = 25;

/** What all paths share over one step: X(to) = decay X(from) + gain (drift + V + field) + sd Z. */
interface Step {
  readonly from: number;
  readonly to: number;
  readonly drift: number;
  readonly decay: number;
  readonly gain: number;
  readonly sd: number;
  /** The bound just after the step begins, and just before it ends. */
  readonly before: number;
  readonly after: number;
}

/** Averages the parts over the step, and solves the leak exactly. */
function stepOf(process: Diffusion, from: number, to: number): Step {
  const width = to - from;
  const { nodes, weights } = gaussLegendre(3);
  const times = nodes.map((node) => from + (width * (1 + node)) / 2);
  const mean = (values: Float64Array): number => values.reduce((sum, value, i) => sum + (weights[i] * value) / 2, 0);
  const lost = mean(valuesOf(process.leak ?? 0, times)) * width;
  const kept = (rate: number): number => (rate === 0 ? 1 : -Math.expm1(-rate) / rate);
  const variance = mean(valuesOf(process.noise, times).map((noise) => noise * noise)) * width * kept(2 * lost);
  const [before, after] = valuesOf(process.bound, Float64Array.of(from + 1e-7 * width, to - 1e-7 * width));
  return {
    ...{ from, to, drift: mean(valuesOf(process.drift, times)) },
    ...{ decay: Math.exp(-lost), gain: width * kept(lost), sd: Math.sqrt(variance) },
    ...{ before: Math.max(before, 0), after: Math.max(after, 0) },
  };
}

/**
 * The share of a step that passes before a Brownian bridge of SD `sd` first touches a line, given that it does, from
 * distance `start` to distance `end`. That is s / (1 + s) for a Wald draw s of mean start / |end| and shape (start / sd)^2.
 */
function touchShare(random: Random, start: number, end: number, sd: number): number {
  if (!(start > 0)) return 0;
  const rate = Math.abs(end) / start;
  const half = (drawNormal(random) * (sd / start)) ** 2 / 2;
  // In terms of 1 / s, which stays finite where the path ends on the line.
  const large = rate + half + Math.sqrt(half * (half + 2 * rate));
  return 1 / (1 + (random.uniform() * (large + rate) <= large ? large : (rate * rate) / large));
}

/** Whether no part changes with time or evidence, so that a step is exact however long it is. */
export function isSteady({ drift, bound, noise, leak, field }: Diffusion): boolean {
  return !leak && !field && [drift, bound, noise].every((part) => typeof part === "number");
}

/** The longest step in which a path has no chance to speak of to touch both bounds. */
export function longestStep(process: Diffusion): number {
  return timeScale(process) / 16;
}

/**
 * Paths that advance together, each on a stream of its own. A path that stays inside over a step may still have touched
 * a bound in between, with the chance that a Brownian bridge does; so the step causes no bias of order sqrt(step).
 */
export class Paths {
  time = 0;
  /** The paths that have not ended are the first `live` of `indices`, and are at `positions`. */
  live: number;
  readonly indices: Int32Array;
  readonly positions: Float64Array;
  /** For each path, -1 and Infinity until it ends. */
  readonly responses: Int32Array;
  readonly decisionTimes: Float64Array;
  private readonly process: Diffusion;
  private readonly streams: readonly Random[];
  private readonly step: number;
  private readonly breaks: number[];
  private readonly extraDrifts: Float64Array;
  private readonly moved: Float64Array;
  private readonly spare: readonly Float64Array[];

  constructor(process: Diffusion, streams: readonly Random[], step: number) {
    const count = (this.live = streams.length);
    this.process = process;
    this.streams = streams;
    this.step = step;
    this.breaks = breaksOf(process);
    this.indices = new Int32Array(count).map((_, i) => i);
    this.extraDrifts = Float64Array.from(streams, drawerOf(process.driftVariability ?? { kind: "constant", value: 0 }));
    this.positions = Float64Array.from(streams, drawerOf(process.start));
    this.responses = new Int32Array(count).fill(-1);
    this.decisionTimes = new Float64Array(count).fill(Infinity);
    this.moved = new Float64Array(count);
    this.spare = process.field ? [0, 1, 2].map(() => new Float64Array(count)) : [];
  }

  /** Takes one step, to `end` at the latest. False if the process is not finite there. */
  advance(end: number): boolean {
    const { process, time, breaks } = this;
    while (breaks[0] <= time) breaks.shift();
    // The first steps are short, since a drift may have a pole at time 0.
    const width = isSteady(process) ? this.step : Math.min(this.step, Math.max(time, this.step / 4096));
    const step = stepOf(process, time, Math.min(time + width, breaks[0] ?? Infinity, end));
    if (!Number.isFinite(step.drift + step.decay + step.sd + step.before + step.after)) return false;
    if (!this.move(step)) return false;
    this.settle(step);
    this.time = step.to;
    return true;
  }

  /** A field is averaged over where a path is and where it is headed (Heun's method). */
  private move({ from, to, drift, decay, gain, sd }: Step): boolean {
    const { live, indices, positions, moved, streams, extraDrifts } = this;
    for (let k = 0; k < live; k++) {
      const i = indices[k];
      moved[k] = decay * positions[k] + gain * (drift + extraDrifts[i]) + sd * drawNormal(streams[i]);
    }
    const { field, bound } = this.process;
    if (!field) return true;
    const [here, headed, there] = this.spare.map((room) => room.subarray(0, live));
    const middle = (from + to) / 2;
    field.values(positions.subarray(0, live), middle, here);
    // A field need not be defined beyond the bounds.
    const edge = Math.max(valueAt(bound, middle), 0);
    for (let k = 0; k < live; k++) headed[k] = Math.min(Math.max(moved[k] + gain * here[k], -edge), edge);
    field.values(headed, middle, there);
    let sum = 0;
    for (let k = 0; k < live; k++) sum += moved[k] += (gain * (here[k] + there[k])) / 2;
    return Number.isFinite(sum);
  }

  /** Ends the paths that touched a bound, and closes the ranks. */
  private settle({ from, to, sd, before, after }: Step): void {
    const { indices, positions, moved, streams } = this;
    const scale = 2 / (sd * sd);
    let kept = 0;
    for (let k = 0; k < this.live; k++) {
      const i = indices[k];
      const x = positions[k];
      const y = moved[k];
      // A bridge touches a line with probability exp(-2 d0 d1 / sd^2), d0 and d1 being the distances of its ends.
      const upper = x >= before || y >= after ? 0 : scale * (before - x) * (after - y);
      const lower = -x >= before || -y >= after ? 0 : scale * (before + x) * (after + y);
      // Drawn at every step, so that a small change of the process leaves the rest of the path's stream in place.
      const chance = streams[i].uniform();
      const up = upper < NEGLIGIBLE && chance < Math.exp(-upper);
      const down = lower < NEGLIGIBLE && 1 - chance < Math.exp(-lower);
      if (!up && !down) {
        indices[kept] = i;
        positions[kept++] = y;
        continue;
      }
      const upAt = up ? touchShare(streams[i], before - x, after - y, sd) : Infinity;
      const downAt = down ? touchShare(streams[i], before + x, after + y, sd) : Infinity;
      this.responses[i] = upAt < downAt || (upAt === downAt && x > 0) ? 0 : 1;
      this.decisionTimes[i] = from + (to - from) * Math.min(upAt, downAt);
    }
    this.live = kept;
  }
}

export interface PathOptions {
  /** By default 10. */
  readonly count?: number;
  /** In seconds; by default 1 ms, or less for a very quick process. */
  readonly step?: number;
  /** The latest decision time to show; by default that of the slowest path, up to 5000 steps. */
  readonly duration?: number;
}

export interface SamplePath {
  /** Decision times and evidence. The last point of a path that ended lies on its bound. */
  readonly times: number[];
  readonly values: number[];
  /** 0 for the upper bound, 1 for the lower, -1 if it did not end. */
  readonly response: number;
}

export interface SamplePaths {
  /** Decision times, which `bound` and `activation` follow. */
  readonly times: number[];
  /** The upper bound. The lower one is its mirror image. */
  readonly bound: number[];
  /** The path without noise, from the mean start at the mean drift. It does not stop at a bound. */
  readonly activation: number[];
  readonly paths: SamplePath[];
}

/** Paths until they reach a bound, with the bound and the noise-free activation. */
export function samplePaths(process: Diffusion, random: Random, options: PathOptions = {}): SamplePaths {
  const { count = 10, step = Math.min(0.001, longestStep(process) / 8), duration } = options;
  const end = Math.min(duration ?? 5000 * step, process.decisionLimit ?? Infinity);
  const swarm = new Paths(process, new Array<Random>(count).fill(random), step);
  const extra = process.driftVariability;
  const free: Diffusion = {
    ...process,
    noise: 0,
    bound: 1e150,
    start: { kind: "constant", value: meanOf(process.start) },
    driftVariability: extra && { kind: "constant", value: meanOf(extra) },
  };
  const boundAt = (time: number): number => Math.max(valueAt(process.bound, time), 0);
  const quiet = new Paths(free, [random], step);
  const [times, activation] = [[0], [quiet.positions[0]]];
  const traces = Array.from(swarm.positions, (start) => ({ times: [0], values: [start] }));
  while (swarm.time < end && (swarm.live > 0 || duration !== undefined) && swarm.advance(end)) {
    while (quiet.time < swarm.time && quiet.advance(swarm.time));
    times.push(swarm.time);
    activation.push(quiet.time === swarm.time && quiet.live > 0 ? quiet.positions[0] : NaN);
    for (let k = 0; k < swarm.live; k++) {
      traces[swarm.indices[k]].times.push(swarm.time);
      traces[swarm.indices[k]].values.push(swarm.positions[k]);
    }
  }
  const paths = traces.map((trace, i) => {
    const [response, time] = [swarm.responses[i], swarm.decisionTimes[i]];
    if (response < 0) return { ...trace, response };
    return { times: [...trace.times, time], values: [...trace.values, (1 - 2 * response) * boundAt(time)], response };
  });
  return { times, bound: times.map(boundAt), activation, paths };
}
