// Densities of races on the SIMD kernel.
import { normalCdf } from "@firstpass/numerics/normal";
import { lazyKernel } from "@firstpass/numerics/wasm";
import { wasm } from "./generated/race.ts";
import type { Race, Runner } from "./race.ts";

type Pass = (times: number, out: number, count: number, wins: number, ...settings: number[]) => void;

const load = lazyKernel<Record<"ballistic" | "lognormal" | "wald" | "exGaussian", Pass>>(wasm);

/** The most times that the kernel takes in one call. */
const block = 256;

/** A kernel function and its settings, in the order in which it takes them. */
export interface KernelRunner {
  readonly pass: Pass;
  readonly settings: readonly number[];
}

/** The runners, with the stop runner last; undefined if the kernel does not cover them all. */
export function kernelRunners({ runners, stop }: Race): KernelRunner[] | undefined {
  const all = runners.map((runner) => kernelRunner(runner, 0));
  if (stop) all.push(kernelRunner(stop.runner, stop.failure));
  return all.includes(undefined) ? undefined : (all as KernelRunner[]);
}

/** Every list has seven numbers, so that one call serves all; a function ignores those past its own. */
function kernelRunner(runner: Runner, failure: number): KernelRunner | undefined {
  const { exports } = load();
  const { onset } = runner;
  if (runner.kind === "exgaussian")
    return { pass: exports.exGaussian, settings: [onset, runner.mu, runner.sigma, runner.tau, failure, 0, 0] };
  if (failure > 0) return undefined;
  if (runner.kind === "wald") {
    const distance = runner.gap / runner.noise;
    const drift = runner.drift / runner.noise;
    if (runner.startRange > 0 || distance * drift > 250) return undefined;
    return { pass: exports.wald, settings: [onset, distance, drift, Math.exp(2 * distance * drift), 0, 0, 0] };
  }
  const { drift, gap, startRange } = runner;
  if (drift.kind === "lognormal" && startRange === 0)
    return { pass: exports.lognormal, settings: [onset, Math.log(gap) - drift.meanLog, drift.sdLog, 0, 0, 0, 0] };
  if (drift.kind !== "normal") return undefined;
  const { sd, positive } = drift;
  const mean = drift.mean / sd;
  const tail = positive ? normalCdf(-Math.abs(mean)) : 0;
  const mostlyCut = positive && mean < 0;
  if (mostlyCut && tail < 1e-200) return undefined;
  const scale = 1 / (mostlyCut ? tail : 1 - tail);
  const settings = [onset, gap / sd, startRange / sd, mean, scale, mostlyCut ? 0 : 1, mostlyCut ? tail : -tail];
  return { pass: exports.ballistic, settings };
}

function run({ pass, settings: s }: KernelRunner, base: number, count: number, wins: number): void {
  pass(base, base + 8 * block, count, wins, s[0], s[1], s[2], s[3], s[4], s[5], s[6]);
}

/**
 * `weight` times the density of a win by `winner`, at times in any order. Returns whether any is not finite, and so left to
 * the caller.
 */
export function kernelDensity(
  runners: readonly KernelRunner[],
  winner: number,
  weight: number,
  times: Float64Array,
  out: Float64Array,
): boolean {
  const kernel = load();
  const scratch = kernel.scratch(2 * block);
  const results = block;
  let unsure = false;
  for (let from = 0; from < times.length; from += block) {
    const count = Math.min(block, times.length - from);
    scratch.set(count === times.length ? times : times.subarray(from, from + count));
    // The spare lane of an odd count gets an ordinary time, since subnormal leftovers are slow.
    if (count & 1) scratch[count] = times[from];
    run(runners[winner], kernel.base, count, 1);
    for (let i = 0; i < runners.length; i++) if (i !== winner) run(runners[i], kernel.base, count, 0);
    for (let i = 0; i < count; i++) {
      const density = weight * scratch[results + i];
      out[from + i] = density;
      if (!(density < Infinity)) unsure = true;
    }
  }
  return unsure;
}
