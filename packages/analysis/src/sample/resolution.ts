// A solver on a grid spends dozens of solutions on choosing that grid, so sampling chooses it once for each subject, in
// the middle of the posterior, and holds it. A rough pilot run finds that middle.
import type { Point } from "@firstpass/core";
import type { RandomStream } from "@firstpass/numerics/random";
import { meanOf } from "@firstpass/summaries/samples";
import type { TaskContext } from "../runner.ts";
import type { Likelihood } from "./likelihood.ts";
import { advance, newRun, type Engine } from "./run.ts";

const pilotGoal = { iterations: 40, thin: 4 };

/** The point at which to hold each subject's resolution; undefined if the solvers have none to choose. */
export async function findAnchors(
  engine: Engine,
  random: RandomStream,
  context: TaskContext,
): Promise<number[][] | undefined> {
  const { likelihoods, posterior } = engine;
  if (!likelihoods.some((likelihood) => likelihood.hasResolution())) return undefined;
  for (const likelihood of likelihoods) likelihood.hold(likelihood.guess, true);
  const { draws } = await advance(engine, { ...newRun(random), goal: pilotGoal }, { ...context, save() {} });
  const size = posterior.unknowns.length;
  const all = draws.flat();
  return likelihoods.map((likelihood, i) => {
    const { length } = likelihood.unknowns;
    const offset = size - (likelihoods.length - i) * length;
    const points = Array.from({ length: all.length / size }, (_, t) =>
      all.slice(t * size + offset, t * size + offset + length),
    );
    const middle = points[0].map((_, j) => meanOf(points.map((point) => point[j])));
    return likelihood.logDensity([middle])[0] > -Infinity ? middle : points[0];
  });
}

export function holdAt({ likelihoods }: Engine, anchors: readonly Point[] | undefined): void {
  anchors?.forEach((anchor, i) => likelihoods[i].hold(anchor));
}

/** How much the error of the held log likelihood varies over these draws. A constant error would change no posterior. */
export function errorSpread(likelihood: Likelihood, draws: readonly Point[]): number {
  const exact = likelihood.exact.evaluate(draws.map((point) => likelihood.coefficients(point)));
  const errors = likelihood.logDensity(draws).map((held, k) => held + exact[k]);
  return Math.max(...errors) - Math.min(...errors);
}
