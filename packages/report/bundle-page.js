// Bundles a page's script and style into a generated module. It is skipped while none of the sources has changed.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { build } from "esbuild";
import { writeGenerated } from "../../tools/build/generated.js";

function digestOf(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(existsSync(file) ? readFileSync(file) : "absent");
  return hash.digest("hex");
}

/** A page is a copy of the libraries in it, so it carries their licences. Each distinct text stands once. */
function noticesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const holders = new Map();
  for (const folder of [...folders].sort()) {
    const name = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!name) continue;
    const text = readFileSync(`${folder}/${name}`, "utf8").replaceAll(/\s+/g, " ").replaceAll("*/", "* /").trim();
    holders.set(text, [...(holders.get(text) ?? []), folder.replace(/^.*node_modules\//, "")]);
  }
  return [...holders].map(([text, names]) => `/* ${names.join(", ")}: ${text} */\n`).join("");
}

export async function bundlePage(folder) {
  const [target, record] = [`${folder}/src/generated/page.ts`, `${folder}/src/generated/page-sources.json`];
  const last = existsSync(target) && existsSync(record) && JSON.parse(readFileSync(record, "utf8"));
  if (last && last.digest === digestOf(last.sources)) return;

  const { outputFiles, metafile } = await build({
    entryPoints: [`${folder}/src/browser/main.ts`, `${folder}/src/browser/style.css`],
    outdir: "page",
    write: false,
    metafile: true,
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2023",
    platform: "browser",
    legalComments: "none",
    logLevel: "warning",
  });
  const textOf = (ending) => outputFiles.find(({ path }) => path.endsWith(ending)).text;
  const used = Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0),
  );
  // Inside a script element, "<!--" would change how the HTML parser looks for its end.
  const script = (textOf(".js") + noticesOf(used)).replaceAll("<!--", "\\x3C!--");
  const assets = { script, hash: createHash("sha256").update(script).digest("base64"), style: textOf(".css") };
  writeGenerated(
    target,
    Object.entries(assets)
      .map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`)
      .join(""),
  );
  const own = Object.keys(metafile.inputs).filter((file) => !file.includes("node_modules/"));
  const sources = [...own, "package-lock.json", "packages/report/bundle-page.js"];
  writeGenerated(record, JSON.stringify({ digest: digestOf(sources), sources }));
}
