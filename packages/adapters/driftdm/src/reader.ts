import type { RPackage } from "@firstpass/adapter-r";
import { accessors } from "./accessors.ts";
import { dialect } from "./dialect.ts";
import { estimators } from "./estimate.ts";
import { members } from "./members.ts";
import { port } from "./port.ts";
import { simulators } from "./simulate.ts";

const datasets = [
  "dmc_synth_data",
  "ratcliff_synth_data",
  "ssp_synth_data",
  "ulrich_flanker_data",
  "ulrich_simon_data",
];
const results =
  "calc_stats check_discretization cost_value pdfs simulate_traces unpack_obj unpack_traces load_fits_ids get_example_fits get_example_fits_ids";

export const driftdm: RPackage = {
  name: "dRiftDM",
  namespaces: ["dRiftDM"],
  functions: { ...accessors, ...members, ...estimators, ...simulators },
  results: results.split(" "),
  datasets: Object.fromEntries(datasets.map((name) => [name, `dRiftDM::${name}`])),
  dialect,
  port,
};
