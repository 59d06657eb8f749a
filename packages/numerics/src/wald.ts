// The Wald distribution: the time t at which a Wiener process with unit noise and drift v first lies a distance b > 0
// above its start. With a negative drift it is defective. For noise s, divide drift and distance by s.
import type { Random } from "@firstpass/core";
import { LOG_SQRT_2PI, meanExcess, millsRatio, normalLogCdf, normalLogDensity } from "./normal.ts";
import { gaussSum } from "./quadrature.ts";
import { drawNormal } from "./ziggurat.ts";

/** log of b / sqrt(2 pi t^3) exp(-(b - v t)^2 / (2 t)). */
export function waldLogDensity(time: number, drift: number, distance: number): number {
  if (time <= 0 || time === Infinity) return -Infinity;
  const short = distance - drift * time;
  return Math.log(distance) - 1.5 * Math.log(time) - LOG_SQRT_2PI - (short * short) / (2 * time);
}

/** log of Phi(low) + exp(2 v b) Phi(-high), with low = (v t - b) / sqrt(t) and high = (v t + b) / sqrt(t). */
export function waldLogCdf(time: number, drift: number, distance: number): number {
  if (time <= 0) return -Infinity;
  if (drift < 0) return 2 * drift * distance + waldLogCdf(time, -drift, distance);
  if (time === Infinity) return 0;
  const root = Math.sqrt(time);
  const low = (drift * time - distance) / root;
  if (low > -0.5) return logComplement(waldLogSurvival(time, drift, distance));
  return normalLogDensity(low) + Math.log(millsRatio(-low) + millsRatio((drift * time + distance) / root));
}

/** log(1 - CDF), as log of Phi(-low) (1 - M(high) / M(low)) with M the Mills ratio: accurate in both tails. */
export function waldLogSurvival(time: number, drift: number, distance: number): number {
  if (time <= 0) return 0;
  if (time === Infinity) return drift < 0 ? logComplement(2 * drift * distance) : -Infinity;
  const root = Math.sqrt(time);
  const low = (drift * time - distance) / root;
  const gap = (2 * distance) / root;
  let logRatio: number;
  // The slope of log M is minus the mean excess, whose integral does not cancel where the two ratios are close.
  if (gap < 0.02 * Math.max(1, low)) logRatio = -gaussSum((step) => meanExcess(low + step), 0, gap, 3);
  else if (low > -5) logRatio = Math.log(millsRatio(low + gap) / millsRatio(low));
  else logRatio = 2 * drift * distance + normalLogCdf(-low - gap) - normalLogCdf(-low);
  return normalLogCdf(-low) + logComplement(logRatio);
}

/** log(1 - p) from log p. */
export function logComplement(logP: number): number {
  return logP > -Math.LN2 ? Math.log(-Math.expm1(logP)) : Math.log1p(-Math.exp(logP));
}

/** An exact draw (Michael, Schucany and Haas 1976); Infinity if the process never gets there. */
export function drawWald(random: Random, drift: number, distance: number): number {
  if (drift < 0 && random.uniform() > Math.exp(2 * drift * distance)) return Infinity;
  const speed = Math.abs(drift);
  const normal = drawNormal(random);
  const square = normal * normal;
  // The smaller root of (b - v t)^2 = square t, in a form that holds at v = 0.
  const reach = 2 * speed * distance;
  const early = (2 * distance * distance) / (reach + square + Math.sqrt(square * (square + 2 * reach)));
  if (random.uniform() * (distance + speed * early) <= distance) return early;
  return (distance * distance) / (speed * speed * early);
}
