import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "costs" };

export default plugin;
