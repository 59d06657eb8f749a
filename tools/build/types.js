import { mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";

const staging = resolve("dist/declarations");
const staged = (source) => join(staging, relative(".", source)).replace(/\.ts$/, ".d.ts");

function sourceOf(specifier, importer) {
  if (specifier.startsWith(".")) return resolve(dirname(importer), specifier);
  const [, name, module = "index"] = /^(@firstpass\/[^/]+)(?:\/(.+))?$/.exec(specifier) ?? [];
  return name && realpathSync(resolve("node_modules", name, "src", `${module}.ts`));
}

/** Stages the declarations of a source and of all it refers to. Every export is annotated, so no type check is needed. */
function stage(fileName, done = new Set()) {
  if (done.has(fileName)) return;
  done.add(fileName);
  const { outputText } = ts.transpileDeclaration(readFileSync(fileName, "utf8"), { fileName });
  const text = outputText.replaceAll(/(?<= from ")[^"]+(?=";)/g, (specifier) => {
    const source = sourceOf(specifier, fileName);
    if (!source) return specifier;
    stage(source, done);
    return `./${relative(dirname(fileName), source).replaceAll("\\", "/").replace(/\.ts$/, ".js")}`;
  });
  mkdirSync(dirname(staged(fileName)), { recursive: true });
  writeFileSync(staged(fileName), text);
}

/** Writes dist/index.d.ts: the library's whole public surface, in one file. */
export async function bundleTypes() {
  const entry = resolve("packages/firstpass/src/index.ts");
  stage(entry);
  const types = await rollup({ input: staged(entry), plugins: [dts()], treeshake: { moduleSideEffects: false } });
  await types.write({ file: "dist/index.d.ts", format: "es" });
  rmSync(staging, { recursive: true });
}
