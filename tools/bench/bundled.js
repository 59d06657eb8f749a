import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** Bundles a module of this folder, so that it may import the workspace's TypeScript, and runs it in a new process. */
export function runBundled(name, contents, args = [], stdout = "pipe") {
  const outfile = join("node_modules/.cache/bench", `${name}.mjs`);
  const banner = { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' };
  const stdin = { contents, resolveDir: import.meta.dirname };
  buildSync({ stdin, outfile, banner, bundle: true, platform: "node", format: "esm", mainFields: ["module", "main"] });
  return spawnSync(process.execPath, [outfile, ...args], { encoding: "utf8", stdio: ["ignore", stdout, 2] });
}
