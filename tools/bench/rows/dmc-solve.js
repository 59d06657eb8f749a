import dmcPlugin from "@firstpass/dmc";
import integralPlugin from "@firstpass/integral";
import kfePlugin from "@firstpass/kfe";
import { cdfAt } from "@firstpass/numerics/distribution";
import { runR, timeRepeated } from "../support.js";

const values = { muc: 4, b: 0.6, non_dec: 0.3, sd_non_dec: 0.02, tau: 0.04, a: 2, A: 0.1, alpha: 4, sigma: 1 };
const cell = { values, levels: { Cond: "incomp" }, correct: 0, accumulators: [] };
const process = dmcPlugin.models[0].define({}, {}).process(cell);
/** The same solve, read without the blur of the non-decision time, as the peer's is. */
const sharp = { kind: "normal", mean: 0, sd: 1e-7 };
const decision = { ...process, nonDecision: [sharp, sharp] };
const [kfe] = kfePlugin.solvers;
const request = { tolerance: 5e-5, horizon: 1.5, options: {}, seed: 1 };
const batch = 16;

/** The largest error of two CDFs at these times, against the integral equations. */
function errorOf(one, times, cdf) {
  const [truth] = integralPlugin.solvers[0].solve([one], { ...request, tolerance: 1e-7 });
  const errors = [0, 1].flatMap((response) => times.map((time, i) => cdf(response, i) - cdfAt(truth, response, time)));
  return Math.max(...errors.map(Math.abs));
}

const upTo = (end) => Array.from({ length: end / 0.005 }, (_, i) => 0.005 * (i + 1));
const microseconds = (seconds) => `${(1e6 * seconds).toFixed(0)} µs`;

export default {
  order: 10,
  job: "DMC solve",
  must: 300,
  aim: 1000,
  peer: "dRiftDM's C++ at dt 0.0005, dx 0.005",
  ours() {
    const held = { ...request, plan: kfe.plan([process], request) };
    const solve = (processes, how) => kfe.solve(processes, how).map((one) => cdfAt(one, 0, request.horizon));
    const many = Array(batch).fill(process);
    const seconds = timeRepeated(() => solve(many, held)) / batch;
    const [alone, checked] = [held, request].map((how) => timeRepeated(() => solve([process], how)));
    const errors = [process, decision].map((one) => {
      const [solved] = kfe.solve([one], held);
      const times = upTo(one === process ? 1.5 : 1.2);
      return errorOf(one, times, (response, i) => cdfAt(solved, response, times[i]));
    });
    const error = Math.max(...errors);
    return {
      seconds,
      accuracy: `CDF off by ${error.toExponential(0)}`,
      accurate: error <= 5e-5,
      note:
        `one of ${batch} with the resolution held, as in a search, CDF table included; ${microseconds(alone)} for ` +
        `one alone, ${microseconds(checked)} with the resolution chosen and checked`,
    };
  },
  theirs() {
    const times = upTo(0.5);
    const { seconds, cdfs } = runR("driftdm-solve.R", ["dRiftDM"], { values, times });
    const error = errorOf(decision, times, (response, i) => cdfs[response][i]);
    return { seconds, accuracy: `CDF off by ${error.toExponential(0)} up to 0.5 s; it stops at 99.9% of the mass` };
  },
};
