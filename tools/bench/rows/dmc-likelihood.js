import { Scorer } from "@firstpass/analysis/scorer";
import { score } from "@firstpass/library/verbs/score";
import { open, publicData, runR, timeRepeated } from "../support.js";

const spec = "specs/examples/dmc.yaml";
/** The first participant's estimates. */
const values = { muc: 4.706, b: 0.4416, non_dec: 0.3423, sd_non_dec: 0.0327, tau: 0.037, A: 0.1042, alpha: 8 };
const optionsOf = () => ({ data: publicData("ulrich-flanker.csv"), subjects: ["1"], set: values });

async function errorOf(cost) {
  return Math.abs(cost - (await score(spec, { ...optionsOf(), solver: "integral" })).cost.value);
}

export default {
  order: 20,
  job: "DMC likelihood, 336 trials",
  must: 15,
  aim: 40,
  peer: "dRiftDM, default grid",
  async ours() {
    const study = await open(spec, optionsOf());
    const point = Float64Array.from(study.table.free, ({ name }) => values[name]);
    const scorer = new Scorer(study, study.trials.subjects).near(point);
    const seconds = timeRepeated(() => scorer.evaluate([point]));
    const error = await errorOf(scorer.evaluate([point])[0]);
    return {
      seconds,
      accuracy: `log likelihood off by ${error.toExponential(0)}`,
      accurate: error <= 0.02,
      note: "one point a call, with the resolution held as in a search",
    };
  },
  async theirs() {
    const { seconds, cost } = runR("driftdm-likelihood.R", ["dRiftDM"], { data: optionsOf().data, subject: 1, values });
    return { seconds, accuracy: `log likelihood off by ${(await errorOf(cost)).toPrecision(2)}` };
  },
};
