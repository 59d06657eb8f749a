import { logSum } from "@firstpass/numerics/log-space";
import { millsRatio, normalLogCdf, normalLogDensity } from "@firstpass/numerics/normal";
import { type Finish, scores } from "./finish.ts";

/**
 * With z = (t - mu) / sigma and k = sigma / tau: tau f(t) = exp(k^2 / 2 - k z) Phi(z - k), which is also
 * phi(z) Mills(k - z), and S(t) = Phi(-z) + tau f(t).
 */
export function exGaussianFinish(mu: number, sigma: number, tau: number): Finish {
  const k = sigma / tau;
  const logTau = Math.log(tau);
  const logScaled = (z: number): number =>
    z < k ? normalLogDensity(z) + Math.log(millsRatio(k - z)) : k * (k / 2 - z) + normalLogCdf(z - k);
  return {
    logDensity: (time) => logScaled((time - mu) / sigma) - logTau,
    logSurvival: (time) => Math.min(logSum(normalLogCdf((mu - time) / sigma), logScaled((time - mu) / sigma)), 0),
    draw: (random) => mu + sigma * random.normal() + tau * random.exponential(),
    landmarks: () => [...scores.map((score) => mu + score * sigma), mu + 8 * (sigma + tau), mu + 8 * sigma + 32 * tau],
  };
}
