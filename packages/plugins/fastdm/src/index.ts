import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "fastdm" };

export default plugin;
