// From processes to passage densities at one resolution.
import { type Diffusion, type Invalid, isInvalid } from "@firstpass/core";
import type { Passage } from "@firstpass/numerics/passage";
import { settledDecay, tailRateOf } from "@firstpass/numerics/passage-grid";
import { driftRule, mixtureOf } from "@firstpass/numerics/passage-mixture";
import { onsetOf } from "@firstpass/numerics/passage-start";
import { courseOf, type Resolution } from "./course.ts";
import { EarlyDensity } from "./early.ts";
import { Job, runAll } from "./lanes.ts";

/** A flux more than e^-this below the other is lost in rounding. */
const ROUNDING = 27;

/**
 * Gives a value to each knot from `first` on whose flux is negative or lost in rounding. Against a strong drift it is
 * the other flux times exp(-2 drift bound / noise^2), the ratio at equilibrium; elsewhere the neighbours' trend.
 */
function mend({ course, extraDrift, logDensities }: Job, response: number, first: number, power: number): boolean {
  const { step, push, bound, noise } = course;
  const { times } = course.grid;
  let good = first - 1;
  for (let i = first; i < step.length; i++) {
    if (step[i] === 0) continue;
    const at = 2 * i + response;
    const other = logDensities[2 * i + 1 - response];
    const own = logDensities[at];
    if (!(Math.abs(own) < Infinity) || own < other - ROUNDING) {
      const drift = push[i] / step[i] + extraDrift;
      const against = ((2 * response - 1) * 2 * drift * bound[i]) / noise[i] ** 2;
      if (against > 8 && i > 5 && Math.abs(other) < Infinity) logDensities[at] = other - against;
      else if (!(Math.abs(own) < Infinity)) {
        if (good < 1) continue;
        const decay = settledDecay(drift, bound[i], noise[i]);
        logDensities[at] = logDensities[2 * good + response] - decay * (times[i] - times[good]);
      }
    }
    if (good < 1)
      for (let j = 1; j < i; j++)
        logDensities[2 * j + response] = logDensities[at] + power * Math.log(times[j] / times[i]);
    good = i;
  }
  return good > 0;
}

function passageOf(job: Job, early: EarlyDensity | undefined, onset: readonly number[]): Passage | Invalid {
  const { logDensities, logSurvival } = job;
  const { grid, bound, noise } = job.course;
  for (let response = 0; response < 2; response++) {
    if (!mend(job, response, early ? early.splice(job, response) : 1, onset[2 + response]))
      return { invalid: "the density is not finite; check that the drift is finite between the bounds" };
  }
  const { times, steps } = grid;
  const last = times.length - 1;
  const hazard = Math.exp(logDensities[2 * last] - logSurvival) + Math.exp(logDensities[2 * last + 1] - logSurvival);
  const survival = Math.exp(logSurvival) || 0;
  return { times, steps, logDensities, onset, survival, tailRate: tailRateOf(grid, bound, noise, hazard) };
}

export function solveForward(
  processes: readonly Diffusion[],
  resolution: Resolution,
  horizon: number,
): (Passage | Invalid)[] {
  const jobs: Job[] = [];
  const plans = processes.map((process) => {
    const course = courseOf(process, resolution, horizon);
    if (isInvalid(course)) return course;
    const { nodes, weights } = driftRule(process.driftVariability, resolution.driftNodes);
    const first = jobs.length;
    for (let i = 0; i < nodes.length; i++) jobs.push(new Job(course, nodes[i]));
    return { course, weights, first };
  });
  runAll(jobs, resolution.modes);
  return plans.map((plan) => {
    if (isInvalid(plan)) return plan;
    const { course, weights, first } = plan;
    const early = course.pushed && new EarlyDensity(course, course.pushed, resolution);
    const onset = onsetOf(course.process);
    const parts: Passage[] = [];
    for (let i = 0; i < weights.length; i++) {
      const part = passageOf(jobs[first + i], early, onset);
      if (isInvalid(part)) return part;
      parts.push(part);
    }
    return mixtureOf(parts, weights);
  });
}
