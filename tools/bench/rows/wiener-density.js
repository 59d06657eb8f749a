import fastdm from "@firstpass/fastdm";
import { call } from "@firstpass/library/verbs/call";
import { plainDensity, solve } from "../diffusion.js";
import { runR, timeRepeated } from "../support.js";

const values = { a: 1.3, v: 1.5, t0: 0.3, z: 0.45 };
const driftSds = [0, 1];
// Ascending, as a likelihood has them. The peer gets the same order.
const times = Float64Array.from(call("rtdists::rdiffusion", { n: 1e5, a: 1.3, v: 1.5, t0: 0.3 }).rt).sort();

function accuracyOf(densities) {
  const { a, v, t0, z } = values;
  const errors = driftSds.map((sv, k) =>
    times.reduce(
      (worst, t, i) => Math.max(worst, Math.abs(densities[k][i] / plainDensity(t - t0, a, v, z * a, sv) - 1)),
      0,
    ),
  );
  const worst = Math.max(...errors);
  return { accuracy: `relative error ${worst.toExponential(0)}`, accurate: worst <= 1e-10 };
}

export default {
  order: 50,
  job: "Wiener density, with or without sv, 1e5 times",
  must: 3,
  aim: 7,
  peer: "fddm",
  ours() {
    const densities = driftSds.map(() => new Float64Array(times.length));
    const work = () => driftSds.forEach((sv, k) => solve(fastdm, { ...values, sv }).density(1, times, densities[k]));
    return { seconds: timeRepeated(work) / (2 * times.length), ...accuracyOf(densities), note: "for one density" };
  },
  theirs() {
    const { seconds, densities } = runR("fddm-density.R", ["fddm"], { ...values, times: [...times], driftSds });
    return { seconds, accuracy: accuracyOf(densities).accuracy };
  },
};
