// The response times at one boundary of a Wiener process: a first passage plus a uniform non-decision time.
import { type Passage, passageDensity, passageLogDensity } from "./wiener-density.ts";
import { envelope, pace, peakTime } from "./wiener-panels.ts";
import { PassageTable, type Resolution } from "./wiener-table.ts";

/** Times whose envelope is within this of its peak share a table of densities; each of the others gets its own. */
const SHARED_DENSITY = 150;
/** The same for CDFs and survivors, whose table is kept. */
const SHARED_TAIL = 12;
/** Past this pace neighbouring times are hardly distinct doubles, and the density is an exponential in time. */
const STEEPEST = 1e10;

/** For tables that do not outlive a call: one for the shared table, and one for a far tail's. */
const storage = { shared: new Float64Array(2048), own: new Float64Array(1024) };

type Measure = "density" | "before" | "after";

export class WienerResponse {
  private readonly passage: Passage;
  private readonly delay: number;
  private readonly window: number;
  private readonly resolution: Resolution;
  private peak = NaN;
  private whole?: PassageTable;

  /** The non-decision time is uniform on [delay, delay + window]. */
  constructor(passage: Passage, delay: number, window: number, resolution: Resolution) {
    this.passage = passage;
    this.delay = delay;
    this.window = window;
    this.resolution = resolution;
  }

  /** Densities or their logarithms. The times may come in any order; ascending ones are quickest. */
  density(times: Float64Array, out: Float64Array, log: boolean): void {
    const { passage, delay, window } = this;
    if (window === 0) return passageDensity(passage, times, out, delay, 0, log);
    if (times.length === 0) return;
    const peak = this.peakTime();
    const floor = envelope(passage, peak) - SHARED_DENSITY;

    let first = Infinity;
    let last = -Infinity;
    for (let i = 0; i < times.length; i++) {
      const time = times[i] - delay;
      if (time < first && this.level(time) > floor) first = time;
    }
    for (let i = times.length - 1; i >= 0; i--) {
      const time = times[i] - delay;
      if (time > last && this.level(time) > floor) last = time;
    }
    const table = first <= last ? this.tableFor(peak, first, last, "density", storage.shared) : undefined;
    const unit = table ? Math.exp(table.logUnit) : NaN;
    for (let i = 0; i < times.length; i++) {
      const time = times[i] - delay;
      if (table && time >= first && time <= last) {
        const scaled = table.density(time, window);
        out[i] = log ? table.logUnit + Math.log(scaled) : unit * scaled;
      } else out[i] = log ? this.logFarTail(time, "density") : this.farTail(time, "density");
    }
  }

  /** The probability of this response by `time`. */
  cdf(time: number): number {
    const decision = time - this.delay;
    if (this.inFarTail(decision, false)) return this.farTail(decision, "before");
    const table = this.wholeTable();
    return Math.min(Math.exp(table.logUnit) * table.tail(decision, this.window, false), 1);
  }

  logCdf(time: number): number {
    const decision = time - this.delay;
    if (this.inFarTail(decision, false)) return this.logFarTail(decision, "before");
    const table = this.wholeTable();
    return Math.min(table.logUnit + Math.log(table.tail(decision, this.window, false)), 0);
  }

  /** The logarithm of the probability of this response later than `time`. */
  logLater(time: number): number {
    const decision = time - this.delay;
    if (this.inFarTail(decision, true)) return this.logFarTail(decision, "after");
    const table = this.wholeTable();
    return Math.min(table.logUnit + Math.log(table.tail(decision, this.window, true)), 0);
  }

  private peakTime(): number {
    if (Number.isNaN(this.peak)) this.peak = peakTime(this.passage);
    return this.peak;
  }

  /** Where the envelope is highest in the window that ends at `time`. */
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

  private wholeTable(): PassageTable {
    if (this.whole) return this.whole;
    const anchor = this.peakTime();
    const floor = envelope(this.passage, anchor) - SHARED_TAIL - this.resolution.depth;
    const span = { anchor, from: 0, to: Infinity, earlyFloor: floor, lateFloor: floor };
    return (this.whole = new PassageTable(this.passage, span, this.resolution));
  }

  /** A short-lived table for the windows that end from `first` to `last`. */
  private tableFor(anchor: number, first: number, last: number, measure: Measure, room: Float64Array): PassageTable {
    const { depth, degree, change } = this.resolution;
    const span = {
      anchor,
      from: measure === "before" ? 0 : first - this.window,
      to: measure === "after" ? Infinity : last,
      earlyFloor: this.level(first) - depth,
      lateFloor: this.level(last) - depth,
    };
    // Panels shrink with a short window, so that the density meets the exact one at window 0 without a step.
    const shrink = measure === "density" ? Math.min(1, 0.3 + 70 * this.window) : 1;
    return new PassageTable(this.passage, span, { depth, degree, change: change * shrink }, room);
  }

  private farTail(time: number, measure: Measure): number {
    return this.level(time) < -900 && !Number.isNaN(time) ? 0 : Math.exp(this.logFarTail(time, measure));
  }

  private logFarTail(time: number, measure: Measure): number {
    if (Number.isNaN(time)) return NaN;
    if (this.level(time) === -Infinity) return -Infinity;
    const { passage, window } = this;
    const anchor = this.heaviest(time);
    const steepness = pace(passage, anchor);
    if (steepness > STEEPEST) {
      const rate = steepness / anchor;
      const share = rate * window > 0 ? -Math.expm1(-rate * window) / (rate * window) : 1;
      return passageLogDensity(passage, anchor) + Math.log(measure === "density" ? share : share / rate);
    }
    const table = this.tableFor(anchor, time, time, measure, storage.own);
    const scaled = measure === "density" ? table.density(time, window) : table.tail(time, window, measure === "after");
    return table.logUnit + Math.log(scaled);
  }
}
