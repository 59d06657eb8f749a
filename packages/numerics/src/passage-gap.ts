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
    let [sum, total] = [0, 0];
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

function cdfGap(both: readonly PassageDistribution[], response: number, times: Float64Array, blur: number): number {
  const [one, other] = both.map((distribution) => evaluated(distribution, "cdf", response, times));
  for (let i = 0; i < times.length; i++) one[i] -= other[i];
  return largestBlurred(times, one, blur);
}

/** Compares midway between the first passage's knots, and in its tail if the horizon reaches that far. */
export function gapBetween(coarse: Passage, fine: Passage, { nonDecision }: Diffusion, horizon: number): Gap {
  const knots = coarse.times;
  const end = Math.min(knots[knots.length - 1], fine.times[fine.times.length - 1]);
  const marks: number[] = [];
  for (let i = 0; i + 1 < knots.length; i++) if (knots[i + 1] > knots[i]) marks.push((knots[i] + knots[i + 1]) / 2);
  for (const time of fine.times) if (time > knots[knots.length - 1] && time < horizon) marks.push(time);
  const middles = Float64Array.from(marks);
  const late = Float64Array.of(end, end + 1 / coarse.tailRate, Infinity).map((time) =>
    Math.max(Math.min(time, horizon), end),
  );
  const normal = nonDecision.map((delay) => (delay.kind === "normal" && blurOf(delay) > 1e-3 * end ? delay : instant));
  const decisions = [coarse, fine].map((passage) => new PassageDistribution(passage, [instant, instant], 0, 1));
  const responses = [coarse, fine].map((passage) => new PassageDistribution(passage, normal, 0, 1));
  let cdf = 0;
  for (let response = 0; response < 2; response++) {
    const within = cdfGap(decisions, response, middles, blurOf(nonDecision[response]));
    cdf = Math.max(cdf, within, cdfGap(decisions, response, horizon > end ? late : late.subarray(0, 1), 0));
  }
  const logs = normal.map((delay, response) => {
    let times = middles;
    if (delay.kind === "normal") {
      const spaced = [-4 * delay.sd, -2.5 * delay.sd, -delay.sd];
      for (const time of marks) if (time > 1.3 * spaced[spaced.length - 1] + delay.sd / 2) spaced.push(time);
      times = Float64Array.from(spaced.map((time) => time + delay.mean).filter((time) => time <= horizon));
    }
    return responses.map((distribution) => evaluated(distribution, "logDensity", response, times));
  });
  const peak = Math.max(...logs.map(([, other]) => other.reduce((a, b) => Math.max(a, b), -Infinity)));
  // However faint the end of the tail is, a slow outlier's likelihood needs it.
  const [oneEnd, otherEnd] = decisions.map((distribution) =>
    Math.max(...[0, 1].map((response) => evaluated(distribution, "logDensity", response, late.subarray(0, 1))[0])),
  );
  let density = Math.abs(oneEnd - otherEnd) / (1 + 0.4 * Math.max(peak - otherEnd, 0)) || 0;
  for (const [one, other] of logs) {
    for (let i = 0; i < one.length; i++) {
      const depth = peak - Math.max(one[i], other[i]);
      if (depth < FAINT) density = Math.max(density, Math.abs(one[i] - other[i]) / (1 + 0.4 * depth));
    }
  }
  return { cdf: cdf < 1 ? cdf : 1, density: density < 1 ? density : 1 };
}
