import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "montecarlo" };

export default plugin;
