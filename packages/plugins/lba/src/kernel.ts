// Races of ballistic runners with normal rates, on the SIMD kernel.
import { normalCdf } from "@firstpass/numerics/normal";
import { lazyKernel } from "@firstpass/numerics/wasm";
import { wasm } from "./generated/ballistic.ts";
import type { Race } from "./race.ts";

type Pass = (times: number, out: number, count: number, ...runner: number[]) => void;

const load = lazyKernel<{ density: Pass; survive: Pass }>(wasm);

/** The most times that the kernel takes in one call. */
const block = 256;

/** A runner in units of its rates' sd. The kernel says what each number is. */
export interface KernelRunner {
  readonly onset: number;
  readonly gap: number;
  readonly range: number;
  readonly mean: number;
  readonly scale: number;
  readonly slope: number;
  readonly offset: number;
}

/** Undefined if the kernel does not cover this race. */
export function kernelRunners(race: Race): KernelRunner[] | undefined {
  if (race.stop || race.goFailure) return undefined;
  const runners: KernelRunner[] = [];
  for (const runner of race.runners) {
    if (runner.kind !== "ballistic" || runner.drift.kind !== "normal") return undefined;
    const { sd, positive } = runner.drift;
    const mean = runner.drift.mean / sd;
    const tail = positive ? normalCdf(-Math.abs(mean)) : 0;
    const mostlyCut = positive && mean < 0;
    if (mostlyCut && tail < 1e-200) return undefined;
    runners.push({
      onset: runner.onset,
      gap: runner.gap / sd,
      range: runner.startRange / sd,
      mean,
      scale: 1 / (mostlyCut ? tail : 1 - tail),
      slope: mostlyCut ? 0 : 1,
      offset: mostlyCut ? tail : -tail,
    });
  }
  return runners;
}

/** The density of a win by `winner`, at times in any order. Returns whether any is NaN, and so left to the caller. */
export function kernelDensity(
  runners: readonly KernelRunner[],
  winner: number,
  times: Float64Array,
  out: Float64Array,
): boolean {
  const kernel = load();
  const scratch = kernel.scratch(2 * block);
  const { density, survive } = kernel.exports;
  const timesAt = kernel.base;
  const outAt = timesAt + 8 * block;
  let sum = 0;
  for (let from = 0; from < times.length; from += block) {
    const count = Math.min(block, times.length - from);
    scratch.set(count === times.length ? times : times.subarray(from, from + count));
    // The spare lane of an odd count gets an ordinary time, since subnormal leftovers are slow.
    if (count & 1) scratch[count] = times[from];
    const won = runners[winner];
    density(timesAt, outAt, count, won.onset, won.gap, won.range, won.mean, won.scale);
    for (let i = 0; i < runners.length; i++) {
      const { onset, gap, range, mean, scale, slope, offset } = runners[i];
      if (i !== winner) survive(timesAt, outAt, count, onset, gap, range, mean, scale, slope, offset);
    }
    for (let i = 0; i < count; i++) sum += out[from + i] = scratch[block + i];
  }
  return Number.isNaN(sum);
}
