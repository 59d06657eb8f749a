import type { Plugin } from "@firstpass/core";
import { lba } from "./models/lba.ts";
import { lnr } from "./models/lnr.ts";
import { rdm } from "./models/rdm.ts";
import { stopSignal } from "./models/stop-signal.ts";
import { functions } from "./rtdists.ts";
import { raceSolver } from "./solver.ts";

const plugin: Plugin = { name: "lba", models: [lba, rdm, lnr, stopSignal], solvers: [raceSolver], functions };

export default plugin;
