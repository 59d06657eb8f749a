// How far apart two solves of one process are.
import type { Diffusion, Variability } from "@firstpass/core";
import { type Passage, PassageDistribution } from "./passage.ts";
import { zeros } from "./passage-arrays.ts";

export interface Gap {
  /** The largest difference of a CDF. */
  readonly cdf: number;
  /** The largest difference of a log density, those far below the peak counting less. */
  readonly density: number;
}

/** Densities more than e^-this below the peak do not count. */
const FAINT = 21;
const GROSS_DEFECT = 0.01;
/** The tolerance at which both solves are read. What it costs them is the same for both. */
const QUADRATURE = 1e-4;
const instant: Variability = { kind: "constant", value: 0 };

/** Half the width over which a non-decision time surely averages an error of the decision time's CDF. */
function blurOf(delay: Variability): number {
  if (delay.kind === "uniform") return (delay.range[1] - delay.range[0]) / 4;
  if (delay.kind !== "normal") return 0;
  const [from, to] = delay.range ?? [-Infinity, Infinity];
  return Math.min(delay.mean - from, to - delay.mean) > 3 * delay.sd ? 2 * delay.sd : 0;
}

/** The largest of the differences after averaging with the weights (1 - (distance / blur)^2)^2. */
function largestBlurred(times: Float64Array, differences: Float64Array, blur: number): number {
  let largest = 0;
  for (let i = 0, first = 0, done = -Infinity; i < times.length; i++) {
    if (times[i] < done + blur / 8) continue;
    done = times[i];
    while (times[first] < times[i] - blur) first++;
    let sum = 0;
    let total = 0;
    for (let j = first; j < times.length && times[j] < times[i] + blur; j++) {
      const span = times[Math.min(j + 1, times.length - 1)] - (j > 0 ? times[j - 1] : 0);
      const weight = span * (1 - ((times[j] - times[i]) / blur) ** 2) ** 2;
      sum += weight * differences[j];
      total += weight;
    }
    largest = Math.max(largest, Math.abs(total > 0 ? sum / total : differences[i]));
  }
  return largest;
}

function evaluated(
  distribution: PassageDistribution,
  what: "cdf" | "logDensity",
  response: number,
  times: Float64Array,
) {
  const out = zeros(times.length);
  distribution[what](response, times, out);
  return out;
}

function subtract(from: Float64Array, values: Float64Array): Float64Array {
  for (let i = 0; i < from.length; i++) from[i] -= values[i];
  return from;
}

/** Midway between the coarse knots, and then the fine knots that lie past those. */
function marksOf(coarse: Float64Array, fine: Float64Array, horizon: number): Float64Array {
  const marks = zeros(coarse.length + fine.length);
  let count = 0;
  for (let i = 1; i < coarse.length; i++)
    if (coarse[i] > coarse[i - 1]) marks[count++] = (coarse[i - 1] + coarse[i]) / 2;
  for (let i = 0; i < fine.length; i++)
    if (fine[i] > coarse[coarse.length - 1] && fine[i] < horizon) marks[count++] = fine[i];
  return marks.subarray(0, count);
}

/** Response times after a normal non-decision time: three early ones, then as few marks as its blur calls for. */
function blurredMarks(marks: Float64Array, mean: number, sd: number, horizon: number): Float64Array {
  const times = zeros(marks.length + 3);
  let count = 0;
  for (let i = -3, last = 0; i < marks.length; i++) {
    if (i >= 0 && !(marks[i] > 1.3 * last + sd / 2)) continue;
    last = i < 0 ? (1.5 * i + 0.5) * sd : marks[i];
    if (last + mean <= horizon) times[count++] = last + mean;
  }
  return times.subarray(0, count);
}

function highest(values: Float64Array): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}

function largestLogGap(one: Float64Array, other: Float64Array, peak: number): number {
  let largest = 0;
  for (let i = 0; i < one.length; i++) {
    const depth = peak - Math.max(one[i], other[i]);
    if (depth < FAINT) largest = Math.max(largest, Math.abs(one[i] - other[i]) / (1 + 0.4 * depth));
  }
  return largest;
}

/** Compares midway between the first passage's knots, and in its tail if the horizon reaches that far. */
export function gapBetween(coarse: Passage, fine: Passage, { nonDecision }: Diffusion, horizon: number): Gap {
  const end = Math.min(coarse.times[coarse.times.length - 1], fine.times[fine.times.length - 1]);
  const marks = marksOf(coarse.times, fine.times, horizon);
  const last = Float64Array.of(end);
  const late =
    horizon > end ? Float64Array.of(end, Math.max(Math.min(end + 1 / coarse.tailRate, horizon), end), horizon) : last;
  const normal = nonDecision.map((delay) => (delay.kind === "normal" && blurOf(delay) > 1e-3 * end ? delay : instant));
  const times = normal.map((delay) =>
    delay.kind === "normal" ? blurredMarks(marks, delay.mean, delay.sd, horizon) : marks,
  );
  // The kernel holds one table at a time, so each passage is asked for everything at once.
  const [one, other] = [coarse, fine].map((passage) => {
    const decision = new PassageDistribution(passage, [instant, instant], 0, QUADRATURE);
    const readings = [0, 1].map((response) => ({
      within: evaluated(decision, "cdf", response, marks),
      late: evaluated(decision, "cdf", response, late),
      lastLog: evaluated(decision, "logDensity", response, last)[0],
    }));
    const whole = normal.every((delay) => delay === instant)
      ? decision
      : new PassageDistribution(passage, normal, 0, QUADRATURE);
    const logs = times.map((some, response) => evaluated(whole, "logDensity", response, some));
    return { readings, logs, defect: decision.defect, lastLog: Math.max(readings[0].lastLog, readings[1].lastLog) };
  });
  const cdfGaps = one.readings.flatMap((own, response) => [
    largestBlurred(marks, subtract(own.within, other.readings[response].within), blurOf(nonDecision[response])),
    largestBlurred(late, subtract(own.late, other.readings[response].late), 0),
  ]);
  const peak = Math.max(...other.logs.map(highest));
  // However faint the end of the tail is, a slow outlier's likelihood needs it.
  const endGap = Math.abs(one.lastLog - other.lastLog) / (1 + 0.4 * Math.max(peak - other.lastLog, 0)) || 0;
  // Two solves that have both lost mass, as before their first knot, can agree once each is scaled to total 1.
  const cdf = Math.max(...cdfGaps, one.defect <= GROSS_DEFECT ? 0 : one.defect);
  const density = Math.max(
    endGap,
    ...one.logs.map((logs, response) => largestLogGap(logs, other.logs[response], peak)),
  );
  return { cdf: cdf < 1 ? cdf : 1, density: density < 1 ? density : 1 };
}
