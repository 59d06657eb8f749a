// The response times at one boundary of a Wiener process: a first passage plus a uniform non-decision time.
import { passageDensity, passageLogDensity } from "./wiener-density.ts";
import type { Passage } from "./wiener-kernel.ts";
import { envelope, pace, peakTime } from "./wiener-panels.ts";
import { type Resolution, type Span, TailTable, windowDensities } from "./wiener-table.ts";

/** Times whose envelope is within this of its peak share a table of densities; each of the others gets its own. */
const SHARED_DENSITY = 150;
/** The same for CDFs and survivors, whose table is kept. */
const SHARED_TAIL = 12;
/** Below this envelope every probability and density underflows. */
const UNDERFLOW = -900;
/** Past this pace neighbouring times are hardly distinct doubles, and the density is an exponential in time. */
const STEEPEST = 1e10;

type Measure = "density" | "before" | "after";

/** Private methods take the latest decision time that a response time allows, which is where its window ends. */
export class WienerResponse {
  private readonly passage: Passage;
  private readonly delay: number;
  private readonly window: number;
  private readonly resolution: Resolution;
  private peak = NaN;
  private whole?: TailTable;

  /** The non-decision time is uniform on [delay, delay + window]. */
  constructor(passage: Passage, delay: number, window: number, resolution: Resolution) {
    this.passage = passage;
    this.delay = delay;
    this.window = window;
    this.resolution = resolution;
  }

  /** Densities or their logarithms. The times may come in any order, and `out` may be `times` itself. */
  density(times: Float64Array, out: Float64Array, log: boolean): void {
    const { passage, delay, window } = this;
    if (window === 0) return passageDensity(passage, times, out, delay, log);
    const floor = envelope(passage, this.peakTime()) - SHARED_DENSITY;
    let first = Infinity;
    let last = -Infinity;
    for (let i = 0; i < times.length; i++) {
      const early = times[i] - delay;
      const late = times[times.length - 1 - i] - delay;
      if (early < first && this.level(early) > floor) first = early;
      if (late > last && this.level(late) > floor) last = late;
    }
    const apart: [index: number, value: number][] = [];
    for (let i = 0; i < times.length; i++) {
      const time = times[i] - delay;
      if (time >= first && time <= last) continue;
      apart.push([i, log ? this.logFarTail(time, "density") : this.farTail(time, "density")]);
    }
    if (first <= last) this.densities(this.spanOf(this.peakTime(), first, last, "density"), delay, times, out, log);
    for (const [index, value] of apart) out[index] = value;
  }

  /** The probability of this response by each time. */
  cdf(times: Float64Array, out: Float64Array): void {
    let logTail: ReturnType<TailTable["load"]> | undefined;
    for (let i = 0; i < times.length; i++) {
      const time = times[i] - this.delay;
      if (this.inFarTail(time, false)) [out[i], logTail] = [this.farTail(time, "before"), undefined];
      else out[i] = Math.exp((logTail ??= this.wholeTable().load())(time, this.window, false));
    }
  }

  logCdf(responseTime: number): number {
    const time = responseTime - this.delay;
    if (this.inFarTail(time, false)) return this.logFarTail(time, "before");
    return this.wholeTable().load()(time, this.window, false);
  }

  /** The logarithm of the probability of this response later than `responseTime`. */
  logLater(responseTime: number): number {
    const time = responseTime - this.delay;
    if (this.inFarTail(time, true)) return this.logFarTail(time, "after");
    return this.wholeTable().load()(time, this.window, true);
  }

  private peakTime(): number {
    if (Number.isNaN(this.peak)) this.peak = peakTime(this.passage);
    return this.peak;
  }

  /** Where in the window the envelope is highest. */
  private heaviest(time: number): number {
    return Math.min(Math.max(this.peakTime(), time - this.window), time);
  }

  private level(time: number): number {
    return envelope(this.passage, this.heaviest(time));
  }

  private inFarTail(time: number, late: boolean): boolean {
    const peak = this.peakTime();
    return time > peak === late && this.level(time) < envelope(this.passage, peak) - SHARED_TAIL;
  }

  private wholeTable(): TailTable {
    if (this.whole) return this.whole;
    const anchor = this.peakTime();
    const floor = envelope(this.passage, anchor) - SHARED_TAIL - this.resolution.depth;
    const span = { anchor, from: 0, to: Infinity, earlyFloor: floor, lateFloor: floor };
    return (this.whole = new TailTable(this.passage, span, this.resolution));
  }

  /** What the windows that end from `first` to `last` need. */
  private spanOf(anchor: number, first: number, last: number, measure: Measure): Span {
    return {
      anchor,
      from: measure === "before" ? 0 : first - this.window,
      to: measure === "after" ? Infinity : last,
      earlyFloor: this.level(first) - this.resolution.depth,
      lateFloor: this.level(last) - this.resolution.depth,
    };
  }

  private densities(span: Span, delay: number, times: Float64Array, out: Float64Array, log: boolean): void {
    const { passage, window } = this;
    const { depth, degree } = this.resolution;
    // Panels shrink with a short window, so that the density meets the exact one at window 0 without a step.
    const change = this.resolution.change * (1 - 0.8 * Math.exp(-100 * window));
    windowDensities(passage, span, { depth, degree, change }, { delay, window, log }, times, out);
  }

  private farTail(time: number, measure: Measure): number {
    return time <= 0 || this.level(time) < UNDERFLOW ? 0 : Math.exp(this.logFarTail(time, measure));
  }

  private logFarTail(time: number, measure: Measure): number {
    if (this.level(time) === -Infinity) return Number.isNaN(time) ? NaN : -Infinity;
    const { passage, window } = this;
    const anchor = this.heaviest(time);
    const steepness = pace(passage, anchor);
    if (steepness > STEEPEST) {
      const rate = steepness / anchor;
      const share = rate * window > 0 ? -Math.expm1(-rate * window) / (rate * window) : 1;
      return passageLogDensity(passage, anchor) + Math.log(measure === "density" ? share : share / rate);
    }
    const span = this.spanOf(anchor, time, time, measure);
    if (measure !== "density")
      return new TailTable(passage, span, this.resolution).load()(time, window, measure === "after");
    const slot = Float64Array.of(time);
    this.densities(span, 0, slot, slot, true);
    return slot[0];
  }
}
