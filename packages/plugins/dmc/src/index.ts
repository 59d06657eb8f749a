import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "dmc" };

export default plugin;
