import type { Distribution, Random } from "@firstpass/core";
import { cdfAt } from "@firstpass/numerics/distribution";
import { integrate } from "@firstpass/numerics/quadrature";
import { Contest } from "./contest.ts";
import { type Integrand, integratePieces } from "./pieces.ts";
import type { Race } from "./race.ts";
import { integrateWindows, logWindow } from "./windows.ts";

/** Below this a density is worked out again in logarithms. */
const tiny = 1e-250;
/** CDFs ignore errors below this share of their response's probability. */
const negligibleShare = 1e-13;

export type SolvedRace = Required<Omit<Distribution, "improper">>;

/** The integrals and the closed-form survival must total 1, which checks the quadrature as a whole. */
export function massError(race: SolvedRace): number {
  let total = race.survival(Infinity);
  for (let response = 0; response < race.responses; response++) total += cdfAt(race, response, Infinity);
  return Math.abs(total - 1) + 1e-10;
}

export class RaceDistribution implements Distribution {
  readonly responses: number;
  private readonly contest: Contest;
  private readonly delay: number;
  private readonly hasStop: boolean;
  /** For each runner, its probability of having won by each of the contest's edges. */
  private tables?: Float64Array[];

  constructor(race: Race) {
    this.responses = race.runners.length;
    this.contest = new Contest(race);
    this.delay = race.delayRange;
    this.hasStop = race.stop !== undefined;
  }

  get error(): number {
    return massError(this);
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    const { contest, delay } = this;
    if (delay === 0) return contest.density(response, times, out);
    const [from, to] = this.withWindow(times);
    for (const [first, end] of [
      [0, from],
      [to, times.length],
    ])
      if (end > first) contest.density(response, times.subarray(first, end), out.subarray(first, end));
    if (to === from) return;
    const inside = times.subarray(from, to);
    const { masses } = integrateWindows(this.wins(response), contest.edges, inside[0] - delay, inside, delay, 1e-280);
    inside.forEach((time, i) => (out[from + i] = masses[i] / (time - (time - delay))));
  }

  logDensity(response: number, times: Float64Array, out: Float64Array): void {
    const { contest, delay } = this;
    const logAt = (time: number): number => contest.logDensity(response, time);
    this.density(response, times, out);
    for (let i = 0; i < times.length; i++) {
      const time = times[i];
      if (out[i] > tiny) out[i] = Math.log(out[i]);
      else if (!(time - delay < time)) out[i] = logAt(time);
      else out[i] = logWindow(logAt, contest.edges, time - delay, time) - Math.log(time - (time - delay));
    }
  }

  /** The delay adds the integral of (t - x) f(x) / delay over the window to the undelayed CDF at the window's start. */
  cdf(response: number, times: Float64Array, out: Float64Array): void {
    const { delay } = this;
    const { edges } = this.contest;
    const table = this.table(response);
    const total = table[edges.length - 1];
    let [from, to] = [0, times.length];
    while (from < to && times[from] <= edges[0]) out[from++] = 0;
    while (to > from && times[to - 1] - delay >= edges[edges.length - 1]) out[--to] = total;
    if (to === from) return;
    const inside = times.subarray(from, to);
    const first = edges.findLastIndex((edge) => edge <= inside[0] - delay);
    const start = first < 0 ? inside[0] - delay : edges[first];
    const windows = integrateWindows(this.wins(response), edges, start, inside, delay, negligibleShare * total);
    for (let i = 0; i < inside.length; i++) {
      const delayed = delay > 0 ? windows.moments[i] / delay : 0;
      out[from + i] = Math.min((first < 0 ? 0 : table[first]) + windows.before[i] + delayed, total);
    }
  }

  survival(time: number): number {
    const { contest, delay } = this;
    const stopped = this.hasStop ? cdfAt(this, this.responses, time) : 0;
    const from = time - delay;
    if (!(from < time)) return Math.min(stopped + contest.running(time), 1);
    const cuts = [from, ...contest.edges.filter((edge) => edge > from && edge < time), time];
    return Math.min(stopped + integrate((x) => contest.running(x), cuts) / (time - from), 1);
  }

  draw(random: Random, responses: Int32Array, times: Float64Array): void {
    this.contest.draw(random, responses, times);
  }

  private wins(winner: number): Integrand {
    return (points, out) => this.contest.density(winner, points, out);
  }

  private table(winner: number): Float64Array {
    const tables = (this.tables ??= []);
    if (tables[winner]) return tables[winner];
    const { masses } = integratePieces(this.wins(winner), this.contest.edges, 1e-280, negligibleShare);
    const table = new Float64Array(masses.length + 1);
    masses.forEach((mass, i) => (table[i + 1] = Math.min(table[i] + mass, 1)));
    return (tables[winner] = table);
  }

  /** The range of `times` that are not so large, or infinite, that the delay vanishes beside them. */
  private withWindow(times: Float64Array): [from: number, to: number] {
    let [from, to] = [0, times.length];
    const vanishes = (time: number): boolean => !(time - this.delay < time);
    while (from < to && vanishes(times[from])) from++;
    while (to > from && vanishes(times[to - 1])) to--;
    return [from, to];
  }
}
