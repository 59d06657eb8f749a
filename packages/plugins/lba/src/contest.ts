import type { Random } from "@firstpass/core";
import { logSum } from "@firstpass/numerics/log-space";
import { kernelDensity, type KernelRunner, kernelRunners } from "./kernel.ts";
import type { Race, Runner } from "./race.ts";
import { ballisticFinish } from "./runners/ballistic.ts";
import { exGaussianFinish } from "./runners/exgaussian.ts";
import type { Finish } from "./runners/finish.ts";
import { waldFinish } from "./runners/wald.ts";

/** The mass that may lie past the last edge. */
const negligible = 1e-14;

interface Entrant {
  readonly onset: number;
  readonly finish: Finish;
}

function finishOf(runner: Runner): Finish {
  if (runner.kind === "ballistic") return ballisticFinish(runner.startRange, runner.gap, runner.drift);
  return runner.kind === "wald" ? waldFinish(runner) : exGaussianFinish(runner.mu, runner.sigma, runner.tau);
}

/** A runner that, with probability `failure`, never starts. */
function unreliable(finish: Finish, failure: number): Finish {
  const logStarts = Math.log1p(-failure);
  const logFails = Math.log(failure);
  return {
    logDensity: (time) => logStarts + finish.logDensity(time),
    logSurvival: (time) => logSum(logFails, logStarts + finish.logSurvival(time)),
    draw: (random) => (random.uniform() < failure ? Infinity : finish.draw(random)),
    landmarks: () => finish.landmarks(),
  };
}

/**
 * Who wins a race and when, before its shared delay. Runner i wins at t with density f_i(t) times the product of the
 * others' survivals. The stop runner, if any, comes last. Go failures are part of every density.
 */
export class Contest {
  private readonly race: Race;
  private readonly fast?: readonly KernelRunner[];
  private knownEntrants?: readonly Entrant[];
  private knownEdges?: Float64Array;

  constructor(race: Race) {
    this.race = race;
    this.fast = kernelRunners(race);
  }

  /** At times in any order. */
  density(winner: number, times: Float64Array, out: Float64Array): void {
    const { fast } = this;
    if (fast && !kernelDensity(fast, winner, 1 - (this.race.goFailure ?? 0), times, out)) return;
    for (let i = 0; i < times.length; i++)
      if (!fast || !(out[i] < Infinity)) out[i] = Math.exp(this.logDensity(winner, times[i]));
  }

  logDensity(winner: number, time: number): number {
    if (Math.abs(time) === Infinity) return -Infinity;
    const { entrants } = this;
    let sum = entrants[winner].finish.logDensity(time - entrants[winner].onset);
    for (let i = 0; i < entrants.length && sum > -Infinity; i++)
      if (i !== winner) sum += entrants[i].finish.logSurvival(time - entrants[i].onset);
    return this.race.goFailure ? sum + Math.log1p(-this.race.goFailure) : sum;
  }

  /** The probability that no runner has finished. */
  running(time: number): number {
    const failure = this.race.goFailure ?? 0;
    let sum = 0;
    for (const { onset, finish } of this.entrants) sum += finish.logSurvival(time - onset);
    return failure + (1 - failure) * Math.exp(sum);
  }

  draw(random: Random, responses: Int32Array, times: Float64Array): void {
    const { entrants } = this;
    const { runners, delayRange, goFailure } = this.race;
    for (let trial = 0; trial < times.length; trial++) {
      let winner = -1;
      let best = Infinity;
      if (!goFailure || random.uniform() >= goFailure)
        for (let i = 0; i < entrants.length; i++) {
          const time = entrants[i].onset + entrants[i].finish.draw(random);
          if (!(time < best)) continue;
          best = time;
          winner = i;
        }
      const stopped = winner === runners.length;
      responses[trial] = stopped ? -1 : winner;
      times[trial] = stopped ? Infinity : delayRange > 0 ? best + delayRange * random.uniform() : best;
    }
  }

  /** Ascending times that span all but a negligible mass. No kink, narrow peak or long tail lies between neighbours. */
  get edges(): Float64Array {
    return (this.knownEdges ??= this.findEdges());
  }

  private get entrants(): readonly Entrant[] {
    if (this.knownEntrants) return this.knownEntrants;
    const { runners, stop } = this.race;
    const entrants = runners.map((runner) => ({ onset: runner.onset, finish: finishOf(runner) }));
    if (stop) entrants.push({ onset: stop.runner.onset, finish: unreliable(finishOf(stop.runner), stop.failure) });
    return (this.knownEntrants = entrants);
  }

  private findEdges(): Float64Array {
    const onsets = this.entrants.map(({ onset }) => onset);
    const marks = this.entrants.flatMap(({ onset, finish }) => finish.landmarks().map((time) => onset + time));
    const sorted = Float64Array.from(new Set([...onsets, ...marks.filter((time) => time < 1e12)])).sort();
    const never = this.running(Infinity);
    const edges = [sorted[0]];
    for (
      let next = 1, last = sorted[0];
      last < 1e300 && (next < sorted.length || this.running(last) - never > negligible);
    ) {
      // Tails may fall as slowly as a power of the time since an onset, so that time at most quadruples in a step.
      const since = last - Math.max(...onsets.filter((onset) => onset <= last));
      const stride = since > 0 ? last + 3 * since : Infinity;
      if (next < sorted.length && sorted[next] <= stride) last = sorted[next++];
      else last = stride < Infinity ? stride : last + 1e-9 * (1 + Math.abs(last));
      edges.push(Math.min(last, 1e300));
    }
    return Float64Array.from(edges);
  }
}
