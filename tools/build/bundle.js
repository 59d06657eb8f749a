import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const shared = {
  bundle: true,
  format: "esm",
  target: "es2023",
  outdir: "dist",
  minifyWhitespace: true,
  minifySyntax: true,
  mainFields: ["module", "main"],
  logLevel: "warning",
};

const forNode = { ...shared, platform: "node", external: ["piscina"] };

/** Keeps the large generated strings (pages, grammars) in files of their own, which are read only when they are used. */
const assets = {
  name: "assets",
  setup({ onResolve }) {
    onResolve({ filter: /\/generated\/[\w-]+\.ts$/ }, async ({ path, resolveDir }) => {
      const source = join(resolveDir, path);
      if (statSync(source).size < 250_000) return undefined;
      const name = `assets/${source.split(/[/\\]/).slice(-4).join("-").replace(/\.ts$/, "")}`;
      await build({ ...forNode, entryPoints: { [name]: source }, format: "cjs", outExtension: { ".js": ".cjs" } });
      return { path: `./${name}.cjs`, external: true };
    });
  },
};

/** The R parser imports "module" inside a function with a `require` of its own, which would hide the bundle's. */
const parserImport = {
  name: "parser-import",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^module$/ }, ({ path }) => ({ path, namespace: "builtin" }));
    onLoad({ filter: /./, namespace: "builtin" }, () => ({ contents: 'export { createRequire } from "node:module";' }));
  },
};

/** The program as one script, the entries that load it, and its compiled form. */
export async function bundleCommand() {
  await build({
    ...forNode,
    entryPoints: ["packages/cli/src/program.ts"],
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "entryUrl" },
    banner: { js: '(function (module, require, entryUrl) { "use strict";' },
    footer: { js: "})" },
    plugins: [assets, parserImport],
  });
  const entries = ["cli", "worker", "array-task", "warm-up"];
  await build({ ...forNode, entryPoints: entries.map((name) => `packages/cli/src/launch/${name}.ts`) });
  chmodSync("dist/cli.js", 0o755);
  execFileSync(process.execPath, ["dist/warm-up.js"], { stdio: "pipe" });
  rmSync("dist/warm-up.js");
}

export async function bundleForNode() {
  await build({
    ...forNode,
    entryPoints: ["packages/cli/src/node.ts"],
    splitting: true,
    chunkNames: "node/[name]-[hash]",
    // Some bundled CommonJS dependencies call require() on Node's own modules.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
  });
}

export async function bundleForBrowser() {
  await build({
    ...shared,
    entryPoints: ["packages/firstpass/src/index.ts"],
    splitting: true,
    chunkNames: "browser/[name]-[hash]",
    platform: "browser",
    // The script parser imports these only where it finds that it runs under Node.
    external: ["fs", "fs/promises", "module", "path", "url", "node:*"],
  });
}
