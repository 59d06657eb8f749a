// What the library needs from where it runs. As it stands here it suits a browser; the Node entry replaces it.
import { localRunner, type Runner, type Watch } from "@firstpass/analysis/runner";
import { InputError } from "@firstpass/core";
import type { Files } from "@firstpass/data";
import type { ModelOptions } from "./options.ts";
import type { Target } from "./writers.ts";

export interface Host {
  files: Files;
  /** Makes a runner of several threads, if it can load the caller's plugins there. */
  threads?(count: number, options: Watch & Pick<ModelOptions, "plugins">): Runner | undefined;
  /** Runs a crosscheck's script in its package, and gives the text of the CDFs that it saves. */
  runScript?(target: Target, script: string): Promise<string>;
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
  const { threads = 1 } = options;
  if (!(Number.isInteger(threads) && threads >= 1))
    throw new InputError(`threads must be a whole number, at least 1, but is ${threads}.`);
  return (threads > 1 && host.threads?.(threads, options)) || localRunner(options);
}
