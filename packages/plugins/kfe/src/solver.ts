import type { Diffusion, Solver, SolveRequest } from "@firstpass/core";
import { valueAt } from "@firstpass/numerics/curve";
import { hasPole, powerFor, timeScale } from "@firstpass/numerics/passage-grid";
import {
  type Method,
  moreDriftNodes,
  moreSteps,
  raised,
  refusal,
  solverParts,
} from "@firstpass/numerics/passage-refine";
import { startCount } from "@firstpass/numerics/passage-start";
import { isGentle, type Resolution } from "./course.ts";
import { solveForward } from "./forward.ts";

/** drift bound / noise^2 once the start is forgotten. The late density goes as exp(this y), which takes polynomials. */
function peclet(process: Diffusion): number {
  const time = timeScale(process) / 2;
  const [drift, bound, noise] = [process.drift, process.bound, process.noise].map((curve) => valueAt(curve, time));
  return Math.min(Math.abs((drift * bound) / noise ** 2), 40) || 0;
}

function guess(process: Diffusion, { tolerance }: SolveRequest, least?: Resolution): Resolution {
  const power = Math.max(powerFor(process), least?.power ?? 2);
  const { start } = process;
  const mild = isGentle(process) && start.kind === "beta" && start.shape <= 12 && power === 2;
  const digits = Math.max(-Math.log10(tolerance), 2);
  return {
    steps: Math.max(Math.ceil(Math.min(8 * 1.5 ** digits, 500)), least?.steps ?? 0),
    modes: Math.max(
      2 * Math.ceil(mild ? 2 + digits : 3 + 1.3 * digits),
      2 * Math.ceil(3 + 0.8 * peclet(process)),
      least?.modes ?? 0,
    ),
    driftNodes: Math.max(Math.ceil(1.5 * digits), least?.driftNodes ?? 0),
    handover: Math.min(tolerance / 2, 1e-3, least?.handover ?? 1),
    ringing: Math.max(5 * digits - 13, 5),
    plain: mild && (least?.plain ?? true),
    pole: least?.pole || (power > 2 && hasPole(process)),
    power,
    reach: least?.reach ?? 0,
  };
}

const spectral: Method<Resolution> = {
  guess,
  solve: solveForward,
  work: ({ field, start }, { steps, modes, handover }) =>
    steps * (0.01 * modes + (field ? 0.0003 * modes ** 3 : 0) + 0.2 + 0.02 * startCount(start, handover)),
  refinements: [
    moreSteps(6000),
    {
      finer: (some) => ({ ...some, modes: Math.ceil(Math.max(1.4 * some.modes, some.modes + 6)) }),
      raise: (some, excess) => raised(some, "modes", Math.min(1.08 * excess ** 0.07, 1.6), 320),
    },
    moreDriftNodes(),
    {
      finer: (some) => ({ ...some, plain: false, handover: some.handover / 4 }),
      raise(some, excess) {
        if (some.plain) return { ...some, plain: false };
        return some.handover > 1e-16 ? { ...some, handover: some.handover / Math.min(2 * excess, 10) } : undefined;
      },
    },
  ],
};

/**
 * The Kolmogorov forward equation, by Legendre polynomials in space and BDF5 in time. The error falls exponentially with
 * the polynomials and as the fifth power of the step. A solve takes time in proportion to polynomials times steps, or
 * to their cube times steps if the drift is not linear in the evidence. Choose it for any diffusion whose drift, bound
 * or noise changes with time or evidence.
 */
export const kfe: Solver = {
  name: "kfe",
  description: "Forward equation by a spectral method, for any diffusion",
  rank: 30,
  references: [
    "Shen, J. (1994). Efficient spectral-Galerkin method I. Direct solvers of second- and fourth-order equations " +
      "using Legendre polynomials. SIAM Journal on Scientific Computing, 15, 1489-1505.",
  ],
  ...solverParts(spectral, (process) => refusal(process) ?? true),
};
