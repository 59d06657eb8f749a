import type { Plugin } from "@firstpass/core";
import { kfe } from "./solver.ts";

const plugin: Plugin = { name: "kfe", solvers: [kfe] };

export default plugin;
