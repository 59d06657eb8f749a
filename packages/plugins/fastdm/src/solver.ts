import {
  type Diffusion,
  type Interval,
  type Invalid,
  isDiffusion,
  type Solver,
  type Variability,
} from "@firstpass/core";
import { WienerDistribution } from "@firstpass/numerics/wiener";

function isFlat({ kind }: Variability): boolean {
  return kind === "constant" || kind === "uniform";
}

/** The range of a constant or uniform quantity. */
function rangeOf(variability: Variability): Interval {
  return variability.kind === "constant" ? [variability.value, variability.value] : (variability.range as Interval);
}

function refusalOf(process: Diffusion): string | undefined {
  const { driftVariability: extra } = process;
  if (typeof process.drift !== "number") return "the drift changes with time";
  if (typeof process.bound !== "number") return "the bound changes with time";
  if (typeof process.noise !== "number") return "the noise changes with time";
  if (process.leak || process.field) return "the drift depends on the evidence";
  if (extra && extra.kind !== "constant" && !(extra.kind === "normal" && !extra.range))
    return "the drift's variability is not normal";
  if (!isFlat(process.start)) return "the start is neither constant nor uniform";
  if (!process.nonDecision.every(isFlat)) return "the non-decision time is neither constant nor uniform";
  if ((process.decisionLimit ?? Infinity) < Infinity) return "the decision time has a limit";
  return undefined;
}

function distributionOf(process: Diffusion, tolerance: number): WienerDistribution | Invalid {
  const [noise, bound] = [process.noise as number, process.bound as number];
  const extra = process.driftVariability;
  const drift = (process.drift as number) + (extra?.kind === "normal" ? extra.mean : extra ? rangeOf(extra)[0] : 0);
  const driftSd = extra?.kind === "normal" ? extra.sd : 0;
  const [lowest, highest] = rangeOf(process.start);
  const nonDecision = [rangeOf(process.nonDecision[0]), rangeOf(process.nonDecision[1])] as const;

  if (!(noise > 0 && noise < Infinity)) return { invalid: "the noise must be positive and finite" };
  if (!(bound > 0 && bound < Infinity)) return { invalid: "the bound must be positive and finite" };
  if (!(Number.isFinite(drift + driftSd) && driftSd >= 0))
    return { invalid: "the drift must be finite, and its standard deviation not negative" };
  const middle = (lowest + highest) / 2;
  if (!(-bound <= lowest && lowest <= highest && highest <= bound && Math.abs(middle) < bound))
    return { invalid: "the start must lie between the bounds" };
  if (!nonDecision.every(([from, to]) => from <= to && Number.isFinite(to - from)))
    return { invalid: "the non-decision time must have a finite range" };

  // A range of starts that touches a bound is pulled in by a hair: the density is unbounded at the bound itself.
  const reach = Math.min((highest - lowest) / 2, (bound - Math.abs(middle)) * (1 - 1e-12));
  const scaled = {
    drift: drift / noise,
    driftSd: driftSd / noise,
    toUpper: (bound - middle) / noise,
    toLower: (bound + middle) / noise,
    reach: reach / noise,
    nonDecision,
  };
  return new WienerDistribution(scaled, tolerance);
}

/**
 * The series solution for constant drift and bounds, with normal drift, uniform start and uniform non-decision time.
 * The density is a closed form in the drift and a Gauss rule over the start. Averages over time integrate a piecewise
 * Chebyshev interpolant of it, built once for all the trials of a response, so the error falls geometrically with the
 * degree and stays relative in both tails. Choose it whenever it accepts. It needs no plan: the degree follows from the
 * tolerance alone, and the panels move smoothly with the parameters.
 */
export const fastdm: Solver = {
  name: "fastdm",
  description: "Series solution and exact draws for constant drift and bounds",
  rank: 10,
  references: [
    "Navarro, D. J., & Fuss, I. G. (2009). Fast and accurate calculations for first-passage times in Wiener diffusion models. Journal of Mathematical Psychology, 53, 222-230.",
  ],
  accepts: (process) => (isDiffusion(process) ? (refusalOf(process) ?? true) : "it is not a diffusion"),
  solve: (processes, { tolerance }) => processes.map((process) => distributionOf(process as Diffusion, tolerance)),
};
