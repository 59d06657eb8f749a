import type { Plugin } from "@firstpass/core";
import { dmc } from "./dmc.ts";
import { dmcfun } from "./dmcfun.ts";
import { walkSimulation } from "./walk-simulation.ts";
import { walkSolver } from "./walk-solver.ts";

const plugin: Plugin = { name: "dmc", models: [dmc, dmcfun], solvers: [walkSolver, walkSimulation] };

export default plugin;
