import { fit } from "@firstpass/library/verbs/fit";
import { score } from "@firstpass/library/verbs/score";
import { simulate } from "@firstpass/library/verbs/simulate";
import { runPython, timeOnce } from "../support.js";

const truth = { scale: 9, leak: 1.5, bound: 0.7, nonDecision: 0.31 };
const ranges = { scale: [0, 20], leak: [-2, 6], bound: [0.3, 2], nonDecision: [0.1, 0.5] };
const horizon = 4;
const spec = {
  firstpass: 1,
  model: { name: "diffusion", drift: "scale * coherence - leak * x" },
  factors: { coherence: ["0.05", "0.15", "0.3"] },
  parameters: Object.fromEntries(Object.entries(ranges).map(([name, range]) => [name, { range }])),
  // PyDDM's default share of lapses.
  observation: { horizon, lapse: { share: 0.02 } },
};

const { trials } = await simulate(spec, { set: truth, trials: 150, seed: 1 });
const costAt = async (values) => (await score(spec, { data: trials, set: values })).cost.value;

export default {
  order: 120,
  job: "Leaky model fit, 450 trials",
  must: 50,
  aim: 300,
  peer: "PyDDM",
  async ours() {
    const first = await timeOnce(() => fit(spec, { data: trials }));
    const later = [];
    for (let i = 0; i < 5; i++) later.push((await timeOnce(() => fit(spec, { data: trials }))).seconds);
    const [{ parameters, converged }] = first.value.fits;
    const cost = await costAt(parameters);
    return {
      seconds: later.sort((a, b) => a - b)[2],
      accuracy: `true cost at the estimates ${cost.toFixed(4)}`,
      accurate: converged && cost <= (await costAt(truth)),
      note: `${first.seconds.toFixed(2)} s for a process's first fit, compilation included`,
    };
  },
  async theirs() {
    const columns = {
      rt: trials.rt,
      correct: trials.response.map((response) => response && Number(response === "corr")),
      coherence: trials.coherence.map(Number),
    };
    const { seconds, values } = runPython("pyddm-fit.py", "pyddm", { trials: columns, ranges, horizon });
    return { seconds, accuracy: `true cost at the estimates ${(await costAt(values)).toFixed(4)}` };
  },
};
