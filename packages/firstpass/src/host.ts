// What the library needs from where it runs. As it stands here it suits a browser; the Node entry replaces it.
import { localRunner, type Runner, type Watch } from "@firstpass/analysis/runner";
import { InputError } from "@firstpass/core";
import type { Files } from "@firstpass/data";

export interface Host {
  files: Files;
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

/** The library computes on the calling thread. */
export function runnerFor(options: Watch): Runner {
  return localRunner(options);
}
