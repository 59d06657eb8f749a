import { readFileSync } from "node:fs";
import { fitStudy } from "@firstpass/analysis/fit";
import { localRunner } from "@firstpass/analysis/runner";
import { scoreStudy } from "@firstpass/analysis/score";
import { open, publicData, runR, timeOnce } from "../support.js";

const known = JSON.parse(readFileSync("conformance/reference/dmc-optima.json", "utf8"));
const studyOf = (subject, options) =>
  open("specs/examples/dmc.yaml", { data: publicData(known.data), subjects: [subject], ...options });

/** How far the cost at these estimates lies above a participant's optimum. */
async function excess({ subject, cost }, estimates) {
  return scoreStudy(await studyOf(subject, { set: estimates, tolerance: 1e-7 })).cost.value - cost;
}

export default {
  order: 30,
  job: "DMC fit, one flanker participant",
  must: 100,
  aim: 400,
  peer: "dRiftDM, default DEoptim",
  async ours() {
    const [times, excesses] = [[], []];
    for (const optimum of known.fits) {
      const study = await studyOf(optimum.subject);
      const { seconds, value } = await timeOnce(() => fitStudy(study, localRunner()));
      times.push(seconds);
      excesses.push(await excess(optimum, value.fits[0].parameters));
    }
    const worst = Math.max(...excesses);
    return {
      seconds: times.reduce((sum, seconds) => sum + seconds) / times.length,
      accuracy: `at most ${worst.toFixed(4)} above the optimum`,
      accurate: worst <= 0.05,
      note: `mean of ${times.length} participants, with standard errors; the first took ${times[0].toFixed(2)} s, compilation included`,
    };
  },
  async theirs() {
    const [optimum] = known.fits;
    const { free } = (await studyOf(optimum.subject)).table;
    const ends = (side) => Object.fromEntries(free.map(({ name, range }) => [name, range[side]]));
    const input = { file: publicData(known.data), subject: optimum.subject, lower: ends(0), upper: ends(1) };
    const { seconds, values } = runR("driftdm-fit.R", ["dRiftDM"], input);
    return {
      seconds,
      accuracy: `${(await excess(optimum, values)).toFixed(2)} above the optimum`,
      note: "participant 1",
    };
  },
};
