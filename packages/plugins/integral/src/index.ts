import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "integral" };

export default plugin;
