import type { Plugin } from "@firstpass/core";
import { ddm } from "./model.ts";
import { fastdm } from "./solver.ts";

const plugin: Plugin = { name: "fastdm", models: [ddm], solvers: [fastdm] };

export default plugin;
