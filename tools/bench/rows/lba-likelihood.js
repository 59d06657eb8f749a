import { Scorer } from "@firstpass/analysis/scorer";
import { needValues } from "@firstpass/analysis/study";
import { simulate } from "@firstpass/library/verbs/simulate";
import { normalCdf, normalDensity } from "@firstpass/numerics/normal";
import { integrate } from "@firstpass/numerics/quadrature";
import { open, runR, timeRepeated } from "../support.js";

const spec = "specs/examples/lba.yaml";
const count = 1000;
const { trials, parameters } = await simulate(spec, { trials: count / 2 });
const values = parameters[0];

/** A trial's likelihood by quadrature over the start, which shares no formula with either side. */
function byQuadrature(time, correct) {
  const { A, B, t0 } = values;
  const [won, lost] = [correct, !correct].map((match) => values[`mean_v.${match}`]);
  const t = time - t0;
  const overStart = (f) => integrate((distance) => f(distance / t), [B, A + B], 1e-13) / A;
  const density = overStart((rate) => (rate / t) * normalDensity(rate - won)) / normalCdf(won);
  return (density * overStart((rate) => normalCdf(rate - lost) - normalCdf(-lost))) / normalCdf(lost);
}

const exact = trials.rt.map((time, i) => byQuadrature(time, trials.S[i] === trials.response[i]));

/** The largest relative error of the trials' likelihoods, whatever order they come in. */
function errorOf(likelihoods) {
  const expected = Float64Array.from(exact).sort();
  return Math.max(
    ...Float64Array.from(likelihoods)
      .sort()
      .map((value, i) => Math.abs(value / expected[i] - 1)),
  );
}

export default {
  order: 90,
  job: `LBA likelihood, two accumulators, for each of ${count} trials`,
  must: 4,
  aim: 10,
  peer: "ggdmc",
  async ours() {
    const study = await open(spec, { data: trials });
    const scorer = new Scorer(study, study.trials.subjects);
    const points = [needValues(study)];
    const error = errorOf(scorer.terms(points)[0].map((term) => Math.exp(-term)));
    const seconds = timeRepeated(() => scorer.evaluate(points)) / count;
    return { seconds, accuracy: `relative error ${error.toPrecision(1)}`, accurate: error < 1e-8 };
  },
  theirs() {
    const { seconds, likelihoods } = runR("lba-likelihood.R", ["ggdmc"], { trials, values });
    return { seconds: seconds / count, accuracy: `relative error ${errorOf(likelihoods).toPrecision(1)}` };
  },
};
