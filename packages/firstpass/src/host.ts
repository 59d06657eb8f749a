// What the library needs from where it runs. As it stands here it suits a browser; the Node entry replaces it.
import { localRunner, type Runner, type Watch } from "@firstpass/analysis/runner";
import { InputError } from "@firstpass/core";
import type { Files } from "@firstpass/data";
import type { ModelOptions } from "./options.ts";

export interface Host {
  files: Files;
  /** Makes a runner of several threads. */
  threads?(count: number, watch: Watch): Runner;
}

export const host: Host = {
  files: {
    read(path) {
      throw new InputError("Files cannot be read here. Pass the content, as { name, content }.", { file: path });
    },
    match: (pattern) => [pattern],
    resolve: (_, path) => path,
  },
};

export function runnerFor(options: Watch & Pick<ModelOptions, "threads" | "plugins">): Runner {
  const { threads = 1, plugins = [] } = options;
  if (!(Number.isInteger(threads) && threads >= 1))
    throw new InputError(`threads must be a whole number, at least 1, but is ${threads}.`);
  // A plugin object cannot cross to another thread.
  return threads > 1 && host.threads && plugins.length === 0 ? host.threads(threads, options) : localRunner(options);
}
