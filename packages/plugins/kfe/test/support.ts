import type { Diffusion, Distribution, Solver, Variability } from "@firstpass/core";
import { varying } from "@firstpass/numerics/curve";

export const constant = (value: number): Variability => ({ kind: "constant", value });
export const both = (delay: Variability) => ({ nonDecision: [delay, delay] as const });

export function diffusionWith(parts: Partial<Diffusion> = {}): Diffusion {
  return { kind: "diffusion", drift: 1.5, noise: 1, bound: 0.8, start: constant(0), ...both(constant(0)), ...parts };
}

/** The diffusion model for conflict tasks, incompatible, with a pulse of any shape. */
export function conflict({ muc = 4, b = 0.6, tau = 0.04, A = 0.1, a = 2, alpha = 4, mean = 0.3, sd = 0.02 } = {}) {
  const pulse = (t: number) => A * Math.exp(-t / tau) * ((Math.E * t) / ((a - 1) * tau)) ** (a - 1);
  return diffusionWith({
    drift: varying((t) => muc - pulse(t) * ((a - 1) / t - 1 / tau)),
    bound: b,
    start: { kind: "beta", shape: alpha, range: [-b, b] },
    ...both({ kind: "normal", mean, sd, range: [0, Infinity] }),
  });
}

export const requestWith = (parts = {}) => ({ tolerance: 1e-5, horizon: Infinity, options: {}, seed: 1, ...parts });

export function solved(solver: Solver, process: Diffusion, parts = {}): Distribution {
  const [result] = solver.solve([process], requestWith(parts));
  if ("invalid" in result) throw new Error(result.invalid);
  return result;
}

export function valuesAt(one: Distribution, what: "cdf" | "density" | "logDensity", response: number, times: number[]) {
  const out = new Float64Array(times.length);
  one[what]?.(response, Float64Array.from(times), out);
  return [...out];
}

export const largestGap = (one: number[], other: number[]) => Math.max(...one.map((x, i) => Math.abs(x - other[i])));

/** The textbook series for constant drift between -bound and bound, at noise 1. */
export function wienerLog(t: number, response: number, drift: number, bound: number, start = 0): number {
  const sign = 1 - 2 * response;
  const [way, width] = [bound - sign * start, 2 * bound];
  const tilt = sign * drift * way - (drift * drift * t) / 2;
  let sum = 0;
  if (t < 0.5 * width ** 2) {
    for (let k = -6; k <= 6; k++)
      sum += (way + 2 * k * width) * Math.exp((way ** 2 - (way + 2 * k * width) ** 2) / (2 * t));
    return tilt - way ** 2 / (2 * t) + Math.log(sum / Math.sqrt(2 * Math.PI * t ** 3));
  }
  const decay = (Math.PI ** 2 * t) / (2 * width ** 2);
  for (let k = 1; k <= 12; k++) sum += k * Math.sin((k * Math.PI * way) / width) * Math.exp((1 - k * k) * decay);
  return tilt - decay + Math.log((sum * Math.PI) / width ** 2);
}
