import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./command.ts";

/** The named blocks of the guide to plugins, by file name. */
export function guideFiles() {
  const guide = readFileSync(join(root, "docs/plugins.md"), "utf8");
  return Object.fromEntries(
    [...guide.matchAll(/^```\w+ title=(\S+)\n(.*?)^```$/gms)].map(([, name, body]) => [name, body]),
  );
}
