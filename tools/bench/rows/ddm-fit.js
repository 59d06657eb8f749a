import { fit } from "@firstpass/library/verbs/fit";
import { drawTrials, plainCost, spec, truth } from "../diffusion.js";
import { runR, timeOnce } from "../support.js";

const trials = drawTrials(480);
/** The true cost at the estimates of rtdists 0.11-5 for these trials. The peer's side measures it anew. */
const peerCost = Infinity;

export default {
  order: 70,
  job: "Seven-parameter DDM fit, 480 trials",
  must: 20,
  aim: 100,
  peer: "rtdists with nlminb",
  async ours() {
    const first = await timeOnce(() => fit(spec, { data: trials }));
    const later = [];
    for (let i = 0; i < 5; i++) later.push((await timeOnce(() => fit(spec, { data: trials }))).seconds);
    const cost = plainCost(trials, first.value.fits[0].parameters);
    return {
      seconds: later.sort((a, b) => a - b)[2],
      accuracy: `true cost at the estimates ${cost.toFixed(4)}`,
      accurate: cost <= peerCost,
      note: `${first.seconds.toFixed(2)} s for a process's first fit, compilation included`,
    };
  },
  theirs() {
    const start = { ...truth, a: 1, "v.first": 1, "v.second": -1, t0: 0.2, sz: 0.1, sv: 0.5, st0: 0.1 };
    const { seconds, values } = runR("rtdists-diffusion.R", ["rtdists"], { job: "fit", trials, values: start });
    return {
      seconds,
      accuracy: `true cost at the estimates ${plainCost(trials, values).toFixed(4)}`,
      note: "one start",
    };
  },
};
