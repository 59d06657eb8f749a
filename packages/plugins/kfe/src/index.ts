import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "kfe" };

export default plugin;
