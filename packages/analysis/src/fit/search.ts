import { ComputeError, type Distribution, InputError, type Minimum, type Optimizer } from "@firstpass/core";
import { lowest } from "@firstpass/numerics/box";
import { randomStream } from "@firstpass/numerics/random";
import { choose, type Chosen } from "@firstpass/spec";
import type { Study } from "../study.ts";
import type { Problem } from "./problem.ts";
import { findStarts, tableStarts, whyInvalid } from "./starts.ts";
import type { FitRun } from "./types.ts";

export interface Found extends Minimum {
  readonly distributions: readonly Distribution[];
  readonly runs?: readonly FitRun[];
}

export interface Searching {
  log(line: string): void;
  /** Evaluates batches elsewhere, in place of this thread. */
  evaluate?(points: readonly Float64Array[]): Promise<Float64Array>;
}

export function optimizerOf({ registry, spec, source }: Study): Chosen<Optimizer> {
  return choose(registry, "optimizers", spec.fit?.optimizer ?? { name: "auto" }, source, ["fit", "optimizer"]);
}

/** The lowest point that the optimizer finds, its cost at the spec's full tolerance; and all runs of a table of starts. */
export async function search(problem: Problem, { log, evaluate }: Searching): Promise<Found> {
  const { study, group } = problem;
  const { component: optimizer, options } = optimizerOf(study);
  const objective = {
    ...problem.objective(),
    ...(evaluate && { evaluate: (points: readonly Float64Array[]) => evaluate(problem.counted(points)) }),
  };
  const say = (level: number, event: string, point: Float64Array, cost?: number): void => {
    if ((study.spec.fit?.verbose ?? 0) < level) return;
    const values = problem.names.map((name, i) => `${name} ${Number(point[i].toPrecision(4))}`).join(", ");
    log(`subject ${group.name}: ${event}${cost === undefined ? "" : ` ${Number(cost.toPrecision(8))}`} at ${values}`);
  };

  const rows = tableStarts(problem);
  const random = randomStream(study.seed, "fit", group.name);
  const runs = rows.length > 0 ? rows.map((row) => [row]) : [await findStarts(problem, random)];
  const minima: Found[] = [];
  for (const starts of runs) {
    say(1, `${optimizer.name} starts`, starts[0]);
    const progress = (point: Float64Array, cost: number): void => say(2, "has reached", point, cost);
    const found = await optimizer.minimize(objective, { starts, options, random, progress });
    const { value, distributions } = problem.exactly(found.point);
    say(1, "ends with", found.point, value);
    minima.push({ ...found, value, distributions, converged: found.converged && value < Infinity });
  }

  const k = lowest(minima.map(({ value }) => value));
  const best = minima[k];
  if (best.value === Infinity)
    throw new InputError(`The search found no values with a finite cost. ${whyInvalid(problem, best.point)}`);
  if (!best.converged && best.point.every((value, i) => value === runs[k][0][i]))
    throw new ComputeError(
      `The search never left its start: ${best.message ?? "it gave no reason"}. Try --optimizer auto, or other start values.`,
    );
  if (rows.length === 0) return best;
  const described = minima.map(({ point, value, converged }, row) => ({
    start: problem.named(rows[row]),
    parameters: problem.named(point),
    cost: value,
    converged,
  }));
  return { ...best, runs: described };
}
