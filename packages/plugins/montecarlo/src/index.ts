import type { Plugin } from "@firstpass/core";
import { montecarlo } from "./solver.ts";

const plugin: Plugin = { name: "montecarlo", solvers: [montecarlo] };

export default plugin;
