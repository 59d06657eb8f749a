import { Scorer } from "@firstpass/analysis/scorer";
import { drawTrials, plainCost, spec, truth } from "../diffusion.js";
import { open, runR, timeRepeated } from "../support.js";

const count = 2000;
const trials = drawTrials(count);
const exact = plainCost(trials, truth);
const accuracyOf = (cost) => `log likelihood off by ${Math.abs(cost - exact).toExponential(0)}`;

export default {
  order: 60,
  job: "Seven-parameter DDM likelihood, a trial of 2,000",
  must: 20,
  aim: 100,
  peer: "rtdists",
  async ours() {
    const study = await open(spec, { data: trials });
    const scorer = new Scorer(study, study.trials.subjects);
    const points = [Float64Array.from(study.table.free, ({ name }) => truth[name])];
    const [cost] = scorer.evaluate(points);
    const seconds = timeRepeated(() => scorer.evaluate(points)) / count;
    return { seconds, accuracy: accuracyOf(cost), accurate: Math.abs(cost - exact) <= 0.01 };
  },
  theirs() {
    const { seconds, cost } = runR("rtdists-diffusion.R", ["rtdists"], { job: "likelihood", trials, values: truth });
    return { seconds: seconds / count, accuracy: accuracyOf(cost) };
  },
};
