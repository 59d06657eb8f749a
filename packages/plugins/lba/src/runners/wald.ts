import { normalCdf, normalLogCdf } from "@firstpass/numerics/normal";
import { integrate } from "@firstpass/numerics/quadrature";
import { drawWald, waldLogDensity, waldLogSurvival } from "@firstpass/numerics/wald";
import type { Wald } from "../race.ts";
import { ballisticFinish } from "./ballistic.ts";
import { type Finish, scores } from "./finish.ts";

/** A diffusion to one bound, from a uniform start (Tillman, Van Zandt and Logan 2020). */
export function waldFinish(runner: Wald): Finish {
  const drift = runner.drift / runner.noise;
  const gap = runner.gap / runner.noise;
  const range = runner.startRange / runner.noise;
  const threshold = gap + range;

  // At any one time t, the density is that of a ballistic runner whose rate has the sd 1 / sqrt(t).
  const ballistic = (time: number): Finish =>
    ballisticFinish(range, gap, { kind: "normal", mean: drift, sd: 1 / Math.sqrt(time), positive: false });

  /** That runner's survival, less the mean over distances b of K(b) = exp(2 v b) Phi(-(b + v t) / sqrt(t)). */
  const logMeanSurvival = (time: number): number => {
    if (time < Infinity) {
      const root = Math.sqrt(time);
      // 2 v times an antiderivative of K.
      const primitive = (b: number): number =>
        Math.exp(2 * drift * b + normalLogCdf(-(b + drift * time) / root)) + normalCdf((b - drift * time) / root);
      const upper = primitive(threshold) / (2 * drift * range);
      const survival = Math.exp(ballistic(time).logSurvival(time)) - upper + primitive(gap) / (2 * drift * range);
      if (survival > 1e-4 * Math.abs(upper) + 1e-280) return Math.min(Math.log(survival), 0);
    }
    // The closed form has cancelled or underflowed. The survival is largest, and may be steep, at the farthest start.
    const peak = waldLogSurvival(time, drift, threshold);
    if (peak === -Infinity) return peak;
    const scaled = (share: number): number => Math.exp(waldLogSurvival(time, drift, threshold - share * range) - peak);
    const edges = [0, 1];
    while (scaled(edges[1] / 2) < 1e-3) edges.splice(1, 0, edges[1] / 4);
    return peak + Math.log(integrate(scaled, edges, 1e-11 - 1e-14 * peak));
  };

  return {
    logDensity: (time) => (range > 0 && time > 0 ? ballistic(time).logDensity(time) : waldLogDensity(time, drift, gap)),
    logSurvival: (time) => (range > 0 && time > 0 ? logMeanSurvival(time) : waldLogSurvival(time, drift, gap)),
    draw: (random) => drawWald(random, drift, range > 0 ? gap + range * random.uniform() : gap),
    // The times at which b - |v| t is z sqrt(t).
    landmarks: () =>
      [gap, threshold]
        .flatMap((b) => scores.map((z) => ((2 * b) / (z + Math.sqrt(z * z + 4 * Math.abs(drift) * b))) ** 2))
        .filter((time) => time < 1e9),
  };
}
