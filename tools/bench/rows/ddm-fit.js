import { fit } from "@firstpass/library/verbs/fit";
import { drawTrials, plainCost, spec, truth } from "../diffusion.js";
import { runR, Skip, timeOnce } from "../support.js";

const trials = drawTrials(480);
const start = { ...truth, a: 1, "v.first": 1, "v.second": -1, t0: 0.2, sz: 0.1, sv: 0.5, st0: 0.1 };

let peerRun;
const peerFit = () => (peerRun ??= runR("rtdists-diffusion.R", ["rtdists"], { job: "fit", trials, values: start }));

/** The true cost at the peer's estimates or, without the peer, at the values that the trials were drawn from. */
function costToReach() {
  try {
    return plainCost(trials, process.argv.includes("--no-peers") ? truth : peerFit().values);
  } catch (error) {
    if (error instanceof Skip) return plainCost(trials, truth);
    throw error;
  }
}

export default {
  order: 70,
  job: "Seven-parameter DDM fit, 480 trials",
  must: 20,
  aim: 100,
  peer: "rtdists with nlminb",
  async ours() {
    const first = await timeOnce(() => fit(spec, { data: trials }));
    const later = [];
    for (let i = 0; i < 15; i++) later.push((await timeOnce(() => fit(spec, { data: trials }))).seconds);
    const cost = plainCost(trials, first.value.fits[0].parameters);
    return {
      seconds: later.sort((a, b) => a - b)[7],
      accuracy: `true cost at the estimates ${cost.toFixed(4)}`,
      accurate: cost <= costToReach(),
      note: `${first.seconds.toFixed(2)} s for a process's first fit, compilation included`,
    };
  },
  theirs() {
    const { seconds, values } = peerFit();
    return {
      seconds,
      accuracy: `true cost at the estimates ${plainCost(trials, values).toFixed(4)}`,
      note: "one start",
    };
  },
};
