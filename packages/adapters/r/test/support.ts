import { posix } from "node:path";
import { InputError } from "@firstpass/core";

/** A request for a script beside these files, all held in memory. */
export function requestOf(text, contents = {}, more = {}) {
  const files = {
    read(path) {
      if (!Object.hasOwn(contents, path)) throw new InputError("There is no such file.", { file: path });
      return new TextEncoder().encode(contents[path]);
    },
    match: (pattern) =>
      Object.keys(contents)
        .filter((path) => (pattern.endsWith("*") ? posix.dirname(path) === posix.dirname(pattern) : path === pattern))
        .sort(),
    resolve: (from, path) => posix.join(posix.dirname(from), path),
  };
  return { file: "analysis.R", text, files, functions: [], ...more };
}

/** The InputError that reading ends in. */
export async function refusalOf(reading) {
  const error = await reading.then(
    () => new Error("The script was accepted."),
    (thrown) => thrown,
  );
  if (!(error instanceof InputError)) throw error;
  return error;
}
