import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, type Plugin } from "@firstpass/core";
import { runtime } from "./runtime.ts";

/** A plugin is code, so only a path on the command line loads one. */
export async function loadPlugins(paths: readonly string[] = []): Promise<Plugin[]> {
  const plugins = [];
  for (const file of paths) {
    if (!existsSync(file)) throw new InputError("There is no such plugin file. Check the path.", { file });
    const module = (await runtime.importModule(pathToFileURL(resolve(file)).href).catch((error: Error) => {
      throw new InputError(`The plugin failed to load: ${error.message}`, { file });
    })) as { default?: Plugin };
    if (typeof module.default !== "object")
      throw new InputError('A plugin needs a default export, as in: export default { name: "mine", solvers: [...] }.', {
        file,
      });
    plugins.push(module.default);
  }
  return plugins;
}
