import type { Diffusion, Process, Solver } from "@firstpass/core";
import { breaksOf, powerFor } from "@firstpass/numerics/passage-grid";
import { type Method, moreDriftNodes, moreSteps, refusal, solverParts } from "@firstpass/numerics/passage-refine";
import { onsetOf, startCount } from "@firstpass/numerics/passage-start";
import { type Resolution, solveVolterra } from "./volterra.ts";

function accepts(process: Process): true | string {
  const reason = refusal(process);
  if (reason) return reason;
  const { leak, field, bound } = process as Diffusion;
  if (leak || field) return "the drift depends on the evidence";
  return typeof bound === "number" || bound.slopes ? true : "the bound has no slope";
}

const volterra: Method<Resolution> = {
  guess(process, { tolerance }, least) {
    const digits = Math.max(-Math.log10(tolerance), 3);
    // A start that touches a bound makes the density infinite at time 0.
    const onset = onsetOf(process);
    const steep = [0, 1].some((response) => onset[response] < 1e-12 && onset[2 + response] < -0.3);
    const moves = typeof process.bound !== "number" || typeof process.noise !== "number";
    return {
      steps: Math.max(Math.ceil(4 * digits ** 2), least?.steps ?? 0),
      power: Math.max(1.5 * powerFor(process), steep ? 6 : 0, least?.power ?? 0),
      depth: Math.max((moves ? 3 : 2) * digits, least?.depth ?? 0),
      driftNodes: Math.max(Math.ceil(1.5 * digits), least?.driftNodes ?? 0),
      reach: least?.reach ?? 0,
    };
  },
  solve: (processes, resolution, horizon) => processes.map((process) => solveVolterra(process, resolution, horizon)),
  work: (process, { steps, depth }) =>
    0.04 * steps * (steps * (1 + breaksOf(process).length) + startCount(process.start, Math.exp(-1.5 * depth))),
  refinements: [
    moreSteps(1600),
    moreDriftNodes(),
    {
      finer: (some) => ({ ...some, depth: some.depth + 1.5 }),
      raise: (some, excess) =>
        some.depth < 30 ? { ...some, depth: some.depth + Math.min(Math.log(2 * excess), 3) } : undefined,
    },
  ],
};

/**
 * The Volterra integral equations for the passage densities, by a corrected trapezoid rule. The error falls as about
 * the fourth power of the step, and a solve takes time in proportion to the square of the steps. It has no grid in
 * space, so choose it to check `kfe`, which is far faster. The late tail is exponential once little is undecided.
 */
export const integral: Solver = {
  name: "integral",
  description: "Volterra integral equations, for a drift that does not depend on the evidence; a check on kfe",
  references: [
    "Buonocore, A., Giorno, V., Nobile, A. G., & Ricciardi, L. M. (1990). On the two-boundary first-crossing-time " +
      "problem for diffusion processes. Journal of Applied Probability, 27, 102-114.",
    "Smith, P. L. (2000). Stochastic dynamic models of response time and accuracy: A foundational primer. " +
      "Journal of Mathematical Psychology, 44, 408-463.",
  ],
  ...solverParts(volterra, accepts),
};
