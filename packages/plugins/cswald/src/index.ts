import type { Plugin } from "@firstpass/core";
import { bmmFunctions } from "./functions.ts";
import { cswald } from "./model.ts";
import { waldSolver } from "./solver.ts";

const plugin: Plugin = { name: "cswald", models: [cswald], solvers: [waldSolver], functions: bmmFunctions };

export default plugin;
