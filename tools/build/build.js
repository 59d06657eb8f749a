// Builds dist/: generated modules first, then the bundles. --quick leaves out the browser's and the types.
import { existsSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { globSync } from "tinyglobby";
import { bundleCommand, bundleForBrowser, bundleForNode } from "./bundle.js";
import { compileKernels } from "./kernels.js";

process.chdir(resolve(import.meta.dirname, "../.."));

await compileKernels();

// A package that needs generated source has a generate.js. The playground's comes last, since it bundles the others.
const generators = globSync(["packages/*/generate.js", "packages/*/*/generate.js"], { ignore: "**/node_modules" });
const order = ["spec", "adapters", "report", "firstpass", "play"];
const rank = (file) => order.indexOf(file.split("/")[1]);
for (const file of generators.sort((a, b) => rank(a) - rank(b))) await import(pathToFileURL(file).href);

if (existsSync("dist")) rmSync("dist", { recursive: true });
await bundleCommand();
await bundleForNode();

if (!process.argv.includes("--quick")) {
  await bundleForBrowser();
  await (await import("./types.js")).bundleTypes();
}
