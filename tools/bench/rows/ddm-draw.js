import fastdm from "@firstpass/fastdm";
import { call } from "@firstpass/library/verbs/call";
import { randomStream } from "@firstpass/numerics/random";
import { argumentsAt, solve, truth } from "../diffusion.js";
import { runR, timeRepeated } from "../support.js";

const count = 1e5;

/** The largest gap between the drawn and the computed CDF of upper responses. Chance alone leaves up to about 0.005. */
function accuracyOf(upperTimes) {
  const rt = upperTimes.sort((a, b) => a - b);
  const cdf = call("rtdists::pdiffusion", { rt, ...argumentsAt(truth, "first") });
  const gap = cdf.reduce((worst, p, i) => Math.max(worst, Math.abs(p - (i + 0.5) / count)), 0);
  return { accuracy: `CDF of 1e5 draws off by ${gap.toFixed(4)}`, accurate: gap < 0.006 };
}

export default {
  order: 80,
  job: "Seven-parameter DDM draw",
  must: 3,
  aim: 10,
  peer: "rtdists",
  ours() {
    const [responses, times] = [new Int32Array(count), new Float64Array(count)];
    const work = () => solve(fastdm, { ...truth, v: truth["v.first"] }).draw(randomStream(1), responses, times);
    const seconds = timeRepeated(work) / count;
    return { seconds, ...accuracyOf([...times].filter((_, i) => responses[i] === 0)), note: "an exact method" };
  },
  theirs() {
    const { seconds, upperTimes } = runR("rtdists-diffusion.R", ["rtdists"], { job: "draw", count, values: truth });
    return { seconds: seconds / count, accuracy: accuracyOf(upperTimes).accuracy };
  },
};
