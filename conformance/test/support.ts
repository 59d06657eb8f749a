import { Registry } from "@firstpass/core";
import { defaultPlugins } from "../../packages/firstpass/src/plugins.ts";
import { references } from "../../packages/firstpass/src/generated/references.ts";

export const registry = new Registry(defaultPlugins);
export const setting = { registry, references, trusted: registry.all("solvers"), seed: 1 };
