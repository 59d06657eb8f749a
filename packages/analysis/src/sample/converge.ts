// Lengthens the chains of one posterior until its diagnostics pass, or a limit is reached.
import { meanOf, pooledTimes, sampleQuantile, sdOf } from "@firstpass/summaries/samples";
import { diagnose, type Diagnostics, type Series } from "./diagnostics.ts";
import { withGoal, type Goal, type Run } from "./run.ts";
import type { Settings } from "./settings.ts";
import type { ParameterSummary } from "./types.ts";

/** The draws of one posterior and what they say, as plain data. */
export interface Outcome {
  readonly chains: number;
  readonly iterations: number;
  /** For each unknown. */
  readonly summaries: ParameterSummary[];
  /** For each unknown, each chain's kept draws. */
  readonly kept: number[][][];
  /** Points spread evenly over all chains, for the criteria and the predictive summaries. */
  readonly points: number[][];
}

const pointCount = 1000;

/** How many times as many draws this parameter seems to need; at most 1 if it has enough. */
export function shortfall({ rhat, essBulk, essTail }: Diagnostics, settings: Settings): number {
  const need = Math.max(settings.ess / Math.min(essBulk, essTail), rhat > settings.rhat ? 1.25 : 0);
  return Number.isNaN(need + rhat) ? Infinity : Math.max(need, Math.min(2, (rhat - 1) / (settings.rhat - 1)));
}

/** `extend` takes each run to its goal; `size` is the length of a point. */
export async function converge(
  first: readonly Run[],
  size: number,
  settings: Settings,
  extend: (runs: readonly Run[]) => Promise<Run[]>,
): Promise<Outcome> {
  let runs = first;
  const count = runs.length > 1 ? runs.length : Math.max(1, runs[0].draws.length);
  const aim = (iterations: number): Run[] => {
    const goal = goalFor(iterations, count, size, settings);
    return runs.map((run) => withGoal(run, goal, size));
  };
  if (runs[0].goal.iterations === 1) runs = aim(Math.max(100, Math.max(2 * settings.ess, settings.keep) / count));
  for (;;) {
    runs = await extend(runs);
    const chains = runs.flatMap(({ draws }) => draws);
    const { iterations } = runs[0];
    const last = iterations >= settings.maxDraws;
    const summaries = [];
    let need = 0;
    // The leading unknowns of a hierarchy are the slow ones. If they fall short, the many others need no look.
    for (let j = 0; j < size && (last || need <= 1 || j < size / 5 || j < 8); j++) {
      summaries.push(summarise(column(chains, size, j)));
      need = Math.max(need, shortfall(summaries[j], settings));
    }
    if (last || need <= 1) return { chains: count, iterations, summaries, ...thinned(chains, size, settings.keep) };
    runs = aim(iterations * Math.min(3, Math.max(1.25, 1.1 * need)));
  }
}

/** Thinning doubles as the chains grow, which bounds memory while leaving room for the effective draws asked for. */
function goalFor(wanted: number, chains: number, size: number, { ess, keep, maxDraws }: Settings): Goal {
  const iterations = Math.min(maxDraws, 2 * Math.ceil(wanted / 2));
  const stored = Math.max(400, Math.max((size > 200 ? 4 : 8) * ess, 4000, 2 * keep) / chains + 4);
  return { iterations, thin: 2 ** Math.max(0, Math.ceil(Math.log2(iterations / stored))) };
}

function column(chains: readonly number[][], size: number, j: number): Series {
  return chains.map((chain) => {
    const series = new Float64Array(chain.length / size);
    for (let t = 0; t < series.length; t++) series[t] = chain[t * size + j];
    return series;
  });
}

function summarise(series: Series): ParameterSummary {
  const sorted = pooledTimes(series);
  const [lower, median, upper] = [0.025, 0.5, 0.975].map((p) => sampleQuantile(sorted, p, 7));
  return { mean: meanOf(sorted), sd: sdOf(sorted), median, lower, upper, ...diagnose(series, sorted) };
}

/** At most `count` indices below `length`, evenly spaced. */
export function evenIndices(length: number, count: number): number[] {
  const taken = Math.min(length, count);
  return Array.from({ length: taken }, (_, k) => Math.floor((k * length) / taken));
}

function thinned(chains: readonly number[][], size: number, keep: number): Pick<Outcome, "kept" | "points"> {
  const length = chains[0].length / size;
  const times = evenIndices(length, Math.max(1, Math.floor(keep / chains.length)));
  return {
    kept: Array.from({ length: size }, (_, j) => chains.map((chain) => times.map((t) => chain[t * size + j]))),
    points: evenIndices(length * chains.length, pointCount).map((k) => {
      const at = (k % length) * size;
      return chains[Math.floor(k / length)].slice(at, at + size);
    }),
  };
}
