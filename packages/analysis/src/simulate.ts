import { InputError, isInvalid, suggest, type Invalid, type Random } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import { toNumber, type SimulateSpec } from "@firstpass/spec";
import { Predictor, valid } from "./predictor.ts";
import type { Watch } from "./runner.ts";
import { drawsOf, gridDraws, type Draw } from "./simulate-draws.ts";
import { truthsOf } from "./simulate-parameters.ts";
import { sizesOf } from "./simulate-sizes.ts";
import type { Study, StudyCell } from "./study.ts";

const mostRedraws = 1000;
const mostGridPoints = 1_000_000;

/** One subject's trials, in the order of the design's cells. */
export interface DrawnTrials {
  /** For each trial, an index into the simulator's cells. */
  readonly cells: Int32Array;
  /** -1 for a trial without a response, whose time is Infinity. */
  readonly responses: Int32Array;
  /** Seconds. */
  readonly times: Float64Array;
}

export interface SimulatedSubject extends DrawnTrials {
  readonly name: string;
  /** The true values of the free coefficients, in the table's order. */
  readonly point: Float64Array;
}

export interface Simulation {
  /** The study's cells, then any that a staircase led to. */
  readonly cells: readonly StudyCell[];
  readonly subjects: readonly SimulatedSubject[];
  readonly warnings: readonly string[];
}

/** Simulates the subjects that `settings` describe. `trialsOf` in simulate-trials.ts makes data of the outcome. */
export function simulateStudy(
  study: Study,
  settings: SimulateSpec = study.spec.simulate ?? {},
  watch: Watch = {},
): Simulation {
  const sizes = sizesOf(study, settings);
  const truths = truthsOf(study, settings);
  const simulator = new Simulator(study, settings);
  let redraws = 0;
  const subjects = sizes.map(({ name, counts }, subject) => {
    watch.signal?.throwIfAborted();
    watch.onProgress?.(subject, sizes.length, "subjects");
    // Separate streams keep a subject's parameters the same whatever the number of trials.
    const [ofPoint, ofTrials] = ["parameters", "trials"].map((part) =>
      randomStream(study.seed, "simulate", part, subject),
    );
    for (let attempt = 1; ; attempt++, redraws++) {
      const point = truths.point(subject, ofPoint);
      const drawn = simulator.draw(point, counts, ofTrials);
      if (!isInvalid(drawn)) return { name, point, ...drawn };
      if (!truths.drawn) valid(study, sizes.length > 1 ? { invalid: `for subject ${name}, ${drawn.invalid}` } : drawn);
      if (attempt === mostRedraws)
        throw new InputError(
          `${mostRedraws} draws of subject ${name}'s parameters were all invalid; in the last, ${drawn.invalid}. Narrow what they are drawn from.`,
          { file: study.source.file },
        );
    }
  });
  watch.onProgress?.(sizes.length, sizes.length, "subjects");
  const warnings = [...simulator.warnings];
  if (redraws > 0) warnings.push(`Invalid sets of parameters were drawn again (${redraws} in all).`);
  return { cells: simulator.cells, subjects, warnings };
}

/** Draws one subject's trials at a point. Of the settings it heeds `grid`, `staircase` and `digits`. */
export class Simulator {
  /** The study's cells, then any that a staircase has led to. */
  readonly cells: StudyCell[];
  readonly warnings: Set<string> = new Set();
  private readonly study: Study;
  private readonly settings: SimulateSpec;
  private readonly grid?: Float64Array;
  private readonly predictors: Predictor[] = [];
  private readonly positions: Map<string, number>;
  /** For each cell, its draws at `point`. Subjects often share a point. */
  private draws: (Draw | Invalid)[] = [];
  private point?: Float64Array;
  private solves = 0;

  constructor(study: Study, settings: SimulateSpec = {}) {
    this.study = study;
    this.settings = settings;
    this.cells = [...study.cells];
    this.positions = new Map(settings.staircase && study.cells.map((cell, i) => [this.keyOf(cell.levels), i]));
    this.grid = settings.grid && gridOf(study, settings.grid);
    if (settings.staircase) checkStaircase(study, settings.staircase.factor);
  }

  /** `counts` has an entry for each of the study's cells. */
  draw(point: Float64Array, counts: readonly number[], random: Random): DrawnTrials | Invalid {
    if (!this.point?.every((value, k) => value === point[k])) [this.point, this.draws] = [point.slice(), []];
    for (const [cell, count] of counts.entries()) {
      const draw = count > 0 ? this.drawsIn(cell) : undefined;
      if (draw && isInvalid(draw)) return draw;
    }
    const total = counts.reduce((sum, count) => sum + count, 0);
    const trials = { cells: new Int32Array(total), responses: new Int32Array(total), times: new Float64Array(total) };
    const { staircase } = this.settings;
    let at = 0;
    for (const [first, count] of counts.entries()) {
      const steps =
        staircase && Number.isFinite(toNumber(this.cells[first].levels[staircase.factor])) ? staircase : undefined;
      const stride = steps ? 1 : count;
      for (let cell = first, end = at + count; at < end; at += stride) {
        const draw = this.drawsIn(cell);
        if (isInvalid(draw)) return draw;
        const [responses, times] = [trials.responses.subarray(at, at + stride), trials.times.subarray(at, at + stride)];
        draw(random, responses, times);
        this.record(responses, times);
        trials.cells.fill(cell, at, at + stride);
        if (steps && at + 1 < end) cell = this.stepped(cell, steps.factor, responses[0] < 0 ? steps.step : -steps.step);
      }
    }
    return trials;
  }

  private drawsIn(cell: number): Draw | Invalid {
    if (this.draws[cell]) return this.draws[cell];
    const predictor = (this.predictors[cell] ??= new Predictor(this.study, [this.cells[cell]], this.grid?.at(-1)));
    const [solved] = predictor.solve([this.point as Float64Array]);
    if (isInvalid(solved)) return solved;
    const [distribution] = solved;
    // An error estimate can cost more than the draws, so only the first solutions are checked.
    if ((this.grid || !distribution.draw) && this.solves++ < 8)
      for (const doubt of predictor.doubts(solved)) this.warnings.add(doubt);
    return (this.draws[cell] = this.grid
      ? gridDraws(distribution, this.grid)
      : drawsOf(distribution, predictor.precision.tolerance));
  }

  /** Rounds the times, and loses the responses that the data's deadline cuts off. */
  private record(responses: Int32Array, times: Float64Array): void {
    const { unit, timeouts } = this.study.spec.data ?? {};
    const { digits } = this.settings;
    const deadline = timeouts?.deadline ?? Infinity;
    const scale = digits === undefined ? 0 : 10 ** (digits + (unit === "ms" ? 3 : 0));
    for (let i = 0; i < times.length; i++) {
      if (scale > 0) times[i] = Math.round(times[i] * scale) / scale;
      if (times[i] < deadline) continue;
      responses[i] = -1;
      times[i] = Infinity;
    }
  }

  /** The cell whose level of `factor` differs from this one's by `step`, but is not below 0. */
  private stepped(cell: number, factor: string, step: number): number {
    const from = this.cells[cell].levels;
    const level = Math.max(Number((toNumber(from[factor]) + step).toFixed(9)), 0);
    const levels = { ...from, [factor]: String(level) };
    const key = this.keyOf(levels);
    if (!this.positions.has(key)) this.positions.set(key, this.cells.push(this.study.cellAt(levels)) - 1);
    return this.positions.get(key) as number;
  }

  private keyOf(levels: StudyCell["levels"]): string {
    const stepped = this.settings.staircase?.factor;
    return JSON.stringify(
      Object.keys(this.study.factors).map((name) => (name === stepped ? toNumber(levels[name]) : levels[name])),
    );
  }
}

/** Time 0 is left out, since it is no response time. */
function gridOf(study: Study, { step, to }: NonNullable<SimulateSpec["grid"]>): Float64Array {
  const length = Math.floor(to / step + 1e-9);
  if (!(length >= 1 && length <= mostGridPoints))
    throw study.source.fault(
      ["simulate", "grid"],
      `it has ${length} steps, but must have from 1 to ${mostGridPoints}. Change step or to.`,
    );
  return Float64Array.from({ length }, (_, i) => Number(((i + 1) * step).toPrecision(12)));
}

function checkStaircase({ factors, source, table }: Study, factor: string): void {
  const fault = (reason: string): InputError => source.fault(["simulate", "staircase", "factor"], reason);
  if (!Object.hasOwn(factors, factor))
    throw fault(`there is no factor "${factor}". ${suggest(factor, Object.keys(factors))}`);
  const odd = factors[factor].find((level) => Number.isNaN(toNumber(level)));
  if (odd !== undefined) throw fault(`a staircase needs levels that are numbers or Inf, but ${factor} has "${odd}".`);
  const varying = [...table.entries.values()].find(({ levels }) => Object.hasOwn(levels, factor));
  if (varying)
    throw fault(
      `a staircase makes new levels of ${factor}, so ${varying.parameter} cannot vary by it. Use ${factor} in an expression instead.`,
    );
}
