import { readFileSync } from "node:fs";
import { fit } from "@firstpass/library/verbs/fit";
import { open, publicData, runR, timeOnce } from "../support.js";

const spec = "specs/examples/dmcfun-group.yaml";
/** dmcFitDE's default: 100 members, evaluated once and in each of 200 generations. */
const evaluations = 20100;
const members = 20;

export default {
  order: 40,
  job: "DMC group fit by RMSE, flanker",
  must: 3000,
  aim: 20000,
  peer: "DMCfun's dmcFitDE",
  async ours() {
    const data = publicData("dmcfun-flanker.csv");
    const first = await timeOnce(() => fit(spec, { data }));
    const later = [];
    for (let i = 0; i < 3; i++) later.push((await timeOnce(() => fit(spec, { data }))).seconds);
    const { value } = first.value.fits[0].cost;
    return {
      seconds: later.sort((a, b) => a - b)[1],
      accuracy: `RMSE ${value.toFixed(3)}`,
      accurate: value <= 4.35,
      note: `${first.seconds.toFixed(2)} s for a process's first fit, compilation included`,
    };
  },
  async theirs() {
    const data = publicData("dmcfun-flanker.csv");
    const ranges = Object.fromEntries((await open(spec, {})).table.free.map(({ name, range }) => [name, range]));
    const { fits } = JSON.parse(readFileSync("conformance/reference/dmc-published.json", "utf8"));
    const published = fits.find((one) => one.data === "dmcfun-flanker.csv" && one.optimizer !== "simplex");
    const { early, late } = runR("dmcfun-fit.R", ["DMCfun"], {
      data,
      ranges,
      members,
      estimates: published.parameters,
    });
    return {
      seconds: early * evaluations,
      accuracy: `RMSE ${late.cost.toFixed(2)} at its published estimates`,
      note:
        `scaled up from ${members} first-generation evaluations to ${evaluations}; ` +
        `at the pace of one at its estimates, ${(late.seconds * evaluations).toFixed(0)} s`,
    };
  },
};
