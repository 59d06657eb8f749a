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
    const studies = await Promise.all(known.fits.map(({ subject }) => studyOf(subject)));
    const fitAll = async () => {
      const fits = [];
      for (const study of studies) fits.push(...(await fitStudy(study, localRunner())).fits);
      return fits;
    };
    const cold = await timeOnce(fitAll);
    const { seconds, value: fits } = await timeOnce(fitAll);
    const excesses = await Promise.all(known.fits.map((optimum, k) => excess(optimum, fits[k].parameters)));
    const worst = Math.max(...excesses);
    return {
      seconds: seconds / fits.length,
      accuracy: `at most ${worst.toFixed(4)} above the optimum`,
      accurate: worst <= 0.05,
      note: `mean of ${fits.length} participants, with standard errors; ${(cold.seconds / fits.length).toFixed(3)} s in a process's first pass, compilation included`,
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
