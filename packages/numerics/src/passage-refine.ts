// Chooses a resolution by comparing solves, and estimates the error in the same way. Shared by the solvers on a grid.
import {
  type Diffusion,
  type Distribution,
  type Invalid,
  isDiffusion,
  isInvalid,
  type Process,
  type Solver,
  type SolveRequest,
} from "@firstpass/core";
import { valueAt } from "./curve.ts";
import { type Passage, PassageDistribution } from "./passage.ts";
import { takeBack } from "./passage-arrays.ts";
import { boundJump, checked } from "./passage-check.ts";
import { type Gap, gapBetween } from "./passage-gap.ts";
import { breaksOf, lastDecision, MOST_BREAKS, type Spacing, timeScale } from "./passage-grid.ts";

/** What every method's resolution has. Plain JSON, so that it can be a plan. */
export interface Sampling extends Spacing {
  /** Values of a drift that varies between trials. */
  readonly driftNodes: number;
}

/** One way in which a resolution can be too coarse. */
export interface Refinement<Resolution> {
  /** A resolution whose error in this respect is several times smaller; undefined if the process has no such error. */
  finer(resolution: Resolution, process: Diffusion): Resolution | undefined;
  /** One whose error is about `excess` times smaller; undefined at the limit. */
  raise(resolution: Resolution, excess: number): Resolution | undefined;
}

/** A way of finding passage densities on a grid. */
export interface Method<Resolution extends Sampling> {
  /** A first try for this process, at least as fine as `least`. */
  guess(process: Diffusion, request: SolveRequest, least?: Resolution): Resolution;
  readonly refinements: readonly Refinement<Resolution>[];
  /** Roughly the microseconds that one stretch takes for one value of the drift. */
  work(process: Diffusion, resolution: Resolution): number;
  /** It may use borrowed arrays, but not in what it returns. */
  solve(processes: readonly Diffusion[], resolution: Resolution, horizon: number): (Passage | Invalid)[];
}

/** The gap between a solve and a finer one, times this, bounds the error of the first. */
const SAFETY = 1.6;
/** How many rounds of refinement relative accuracy in the tails may ask for. */
const TAIL_ROUNDS = 3;
/** After those, only an error of a log density above this is worth more rounds. */
const GROSS_TAIL = 0.03;
/** In microseconds, roughly: no resolution is raised further once one solve takes this long, or all of them together. */
const MOST_WORK = 2e5;
const MOST_TOTAL_WORK = 2e6;
/** A solve that would take longer is not begun. */
const REFUSED_WORK = 2e7;

interface Attempt<Resolution> {
  readonly resolution: Resolution;
  readonly passage: Passage | Invalid;
  readonly error: number;
}

/** Between bounds that draw apart, the evidence becomes a spike that no grid can follow for long. */
function furthestReach(process: Diffusion): number {
  const scale = timeScale(process);
  const isSpike = (time: number) => (valueAt(process.bound, time) / valueAt(process.noise, time)) ** 2 > 150 * time;
  let reach = 10;
  while (reach < 1e5 && !isSpike(reach * scale)) reach *= 2;
  return reach;
}

/** A copy that is laid out like all others. Each spread has a layout of its own, for which V8 compiles the solver anew. */
function uniform<Resolution extends Sampling>(resolution: Resolution): Resolution {
  return Object.assign({}, resolution);
}

/** Runs one method on one process for one request. */
class Refiner<Resolution extends Sampling> {
  private readonly method: Method<Resolution>;
  private readonly process: Diffusion;
  private readonly request: SolveRequest;
  private spent = 0;
  /** The resolutions that `settle` has passed through. */
  private readonly attempts: Attempt<Resolution>[] = [];

  constructor(method: Method<Resolution>, process: Diffusion, request: SolveRequest) {
    this.method = method;
    this.process = process;
    this.request = request;
  }

  /** Allowed for what both solves of a comparison share: the quadrature of the non-decision time, and rounding. */
  private get unseen(): number {
    return 0.05 * Math.min(this.request.tolerance, 1e-4) + 5e-11;
  }

  private work(resolution: Resolution): number {
    const { process } = this;
    const end = Math.min(
      lastDecision(process, this.request.horizon),
      resolution.reach * timeScale(process) || Infinity,
    );
    const stretches = Math.min(1 + breaksOf(process).filter((time) => time < end).length, MOST_BREAKS);
    return stretches * (process.driftVariability ? resolution.driftNodes : 1) * this.method.work(process, resolution);
  }

  private solve(resolution: Resolution): Passage | Invalid {
    const work = this.work(resolution);
    if (!(work < REFUSED_WORK))
      return {
        invalid: "one solve would take too long; raise solver.tolerance, or use fewer jumps or less extreme values",
      };
    this.spent += work;
    takeBack();
    return this.method.solve([this.process], uniform(resolution), this.request.horizon)[0];
  }

  private gap(coarse: Passage | Invalid, fine: Passage | Invalid): Gap {
    if (isInvalid(coarse) || isInvalid(fine)) return { cdf: 1, density: 0 };
    const { cdf, density } = gapBetween(coarse, fine, this.process, this.request.horizon);
    return { cdf: SAFETY * cdf, density };
  }

  /** Finer in one respect after another, each keeping the ones before. */
  private ladder(resolution: Resolution) {
    const further: Refinement<Resolution> = {
      finer: (some) => (some.reach > 0 ? { ...some, reach: 1.5 * some.reach } : undefined),
      raise: (some) => (some.reach < furthestReach(this.process) ? { ...some, reach: 1.5 * some.reach } : undefined),
    };
    const rungs = [];
    for (const refinement of [...this.method.refinements, further]) {
      const finer = refinement.finer(resolution, this.process);
      if (finer) rungs.push({ refinement, resolution: (resolution = finer) });
    }
    return rungs;
  }

  error(passage: Passage, resolution: Resolution): number {
    const rungs = this.ladder(resolution);
    return this.gap(passage, this.solve(rungs[rungs.length - 1].resolution)).cdf + this.unseen;
  }

  /** For a far horizon: the time by which next to all that will ever decide has done so. */
  private withReach(resolution: Resolution): Resolution {
    const { process, request } = this;
    const scale = timeScale(process);
    const needed = Math.min(lastDecision(process, request.horizon), process.decisionLimit ?? Infinity) / scale;
    if (needed < 300) return { ...resolution, reach: resolution.reach && Math.max(resolution.reach, needed) };
    const lastBreak = breaksOf(process).at(-1) ?? 0;
    const furthest = furthestReach(process);
    for (let reach = Math.max(1, resolution.reach); ; reach *= 1.7) {
      const passage = this.solve({ ...resolution, reach });
      if (isInvalid(passage) || reach > furthest || this.spent > MOST_TOTAL_WORK) return { ...resolution, reach };
      const stalled = passage.tailRate === 0 && reach * scale > lastBreak;
      const spent = !(passage.survival > 1e-7 * request.tolerance && passage.survival < 1.01);
      if (stalled || spent || passage.times[passage.times.length - 1] < reach * scale) return { ...resolution, reach };
    }
  }

  /** Raises the resolution until the error estimate meets the tolerance, or can be raised no further. */
  settle(least?: Resolution): Attempt<Resolution> {
    const { tolerance } = this.request;
    const allowed = Math.max(tolerance - this.unseen, tolerance / 2);
    let resolution = this.withReach(this.method.guess(this.process, this.request, least));
    for (let round = 0, tailRounds = 0; ; round++) {
      const passage = this.solve(resolution);
      if (isInvalid(passage)) return { resolution, passage, error: Infinity };
      const rungs = this.ladder(resolution);
      const finest = this.solve(rungs[rungs.length - 1].resolution);
      if (isInvalid(finest)) return { resolution, passage: finest, error: Infinity };
      const total = this.gap(passage, finest);
      const wanted = Math.max(200 * tolerance, tailRounds < TAIL_ROUNDS && round < 2 * TAIL_ROUNDS ? 1e-5 : GROSS_TAIL);
      const tails = tailRounds < 2 * TAIL_ROUNDS ? wanted : Infinity;
      const excessOf = ({ cdf, density }: Gap) => Math.max(cdf / allowed, Math.min(density / tails, 8));
      const result = { resolution, passage, error: total.cdf + this.unseen };
      this.attempts.push(result);
      const spent = this.work(resolution) > MOST_WORK || this.spent > MOST_TOTAL_WORK;
      if (excessOf(total) <= 1 || spent || round >= 20) return result;
      if (total.cdf <= allowed) tailRounds++;
      const excesses = rungs.map(() => 0);
      let before: Passage | Invalid = passage;
      for (let i = 0, left = excessOf(total); i < rungs.length && left > Math.min(0.5, excessOf(total) / 3); i++) {
        const after = i + 1 < rungs.length ? this.solve(rungs[i].resolution) : finest;
        excesses[i] = after === finest ? left : excessOf(this.gap(before, after));
        left = after === finest ? 0 : excessOf(this.gap(after, finest));
        before = after;
      }
      const worst = Math.max(...excesses);
      for (const [i, { refinement }] of rungs.entries()) {
        if (excesses[i] < Math.min(worst, Math.max(0.5, worst / 10))) continue;
        const raised = refinement.raise(resolution, Math.max(1.3 * excesses[i], 1.3));
        if (raised) resolution = raised;
        else if (excesses[i] === worst) return result;
      }
    }
  }

  /** Where the tolerance is out of reach, a search must not pay at every point for refinements that gained little. */
  plan(least?: Resolution): Resolution {
    const { resolution, error } = this.settle(least);
    if (error <= this.request.tolerance) return resolution;
    return this.attempts.find((attempt) => attempt.error <= 3 * error)?.resolution ?? resolution;
  }
}

/** The resolution with one count multiplied, unless that has reached `most`. */
export function raised<Resolution extends Record<Count, number>, Count extends string>(
  resolution: Resolution,
  count: Count,
  factor: number,
  most: number,
): Resolution | undefined {
  if (resolution[count] >= most) return undefined;
  return { ...resolution, [count]: Math.min(Math.ceil(resolution[count] * factor), most) };
}

export function moreSteps<Resolution extends Sampling>(most: number): Refinement<Resolution> {
  return {
    finer: (some) => ({ ...some, steps: Math.ceil(1.5 * some.steps) }),
    raise: (some, excess) => raised(some, "steps", Math.min(excess ** 0.22, 2.2), most),
  };
}

export function moreDriftNodes<Resolution extends Sampling>(): Refinement<Resolution> {
  return {
    finer: (some, { driftVariability }) =>
      driftVariability && { ...some, driftNodes: Math.ceil(1.5 * some.driftNodes) + 2 },
    raise: (some, excess) => raised(some, "driftNodes", Math.min(1.15 * excess ** 0.1, 2), 150),
  };
}

/** Why a solver on a grid cannot take a process, as far as its form tells. */
export function refusal(process: Process): string | undefined {
  return isDiffusion(process) ? boundJump(process) : `it solves diffusions, not a ${process.kind}`;
}

/** The `plan` and `solve` of a solver that uses this method on the processes for which `accepts` is true. */
export function solverParts<Resolution extends Sampling>(
  method: Method<Resolution>,
  accepts: Solver["accepts"],
): Required<Pick<Solver, "accepts" | "plan" | "solve">> {
  const prepared = (process: Process): Diffusion | Invalid => {
    const verdict = accepts(process);
    return verdict === true ? checked(process as Diffusion) : { invalid: verdict };
  };
  const alone = (process: Diffusion, request: SolveRequest): Distribution | Invalid => {
    const { passage, error } = new Refiner(method, process, request).settle();
    if (isInvalid(passage)) return passage;
    if (error <= request.tolerance)
      return new PassageDistribution(passage, process.nonDecision, error, request.tolerance);
    if (!(error < 0.3))
      return {
        invalid: "no resolution can follow the process; its drift, bound, noise or start is too steep or extreme",
      };
    const reached = `the error is about ${error.toPrecision(1)} at the finest resolution, above the tolerance`;
    const horizon = request.horizon === Infinity ? ", set observation.horizon" : "";
    return {
      invalid: `${reached} of ${request.tolerance}; raise solver.tolerance${horizon} or use less extreme values`,
    };
  };
  const held = (all: readonly (Diffusion | Invalid)[], resolution: Resolution, request: SolveRequest) => {
    const sound: Diffusion[] = [];
    for (let i = 0; i < all.length; i++) if (!isInvalid(all[i])) sound.push(all[i] as Diffusion);
    takeBack();
    const passages = method.solve(sound, uniform(resolution), request.horizon);
    const results: (Distribution | Invalid)[] = [];
    for (let i = 0, next = 0; i < all.length; i++) {
      const process = sound[next];
      const passage = all[i] === process ? passages[next++] : (all[i] as Invalid);
      if (isInvalid(passage)) results.push(passage);
      else {
        const error = () => new Refiner(method, process, request).error(passage, resolution);
        results.push(new PassageDistribution(passage, process.nonDecision, error, request.tolerance));
      }
    }
    return results;
  };
  return {
    accepts,
    plan(processes, request) {
      let resolution: Resolution | undefined;
      for (const process of processes.map(prepared))
        if (!isInvalid(process)) resolution = new Refiner(method, process, request).plan(resolution);
      return resolution;
    },
    solve(processes, request) {
      const all = processes.map(prepared);
      const resolution = request.plan as Resolution | null | undefined;
      if (resolution) return held(all, resolution, request);
      return all.map((process) => (isInvalid(process) ? process : alone(process, request)));
    },
  };
}
