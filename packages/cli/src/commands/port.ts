import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { InputError } from "@firstpass/core";
import { portTo, type Port } from "@firstpass/library/verbs/port";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "../disk.ts";
import { addExamples, addModelFlags, modelOptions, type ModelFlags } from "../flags.ts";
import { jsonOf, printable, show } from "../output.ts";

interface PortFlags extends ModelFlags {
  readonly out?: string;
  readonly force?: boolean;
}

export default function define(command: Command): void {
  addModelFlags(command, ["--subject"])
    .description(
      "Turn a script into a spec. The spec goes to --out or to standard output. What was carried over, what was " +
        "skipped and where results will differ from the package's goes to standard error.",
    )
    .option("--out <file>", "write the spec (.yaml or .json), and beside it the trials if the script changes them")
    .option("--force", "replace files that exist")
    .action(portScript);
  addExamples(command, "port analysis.R --out analysis.yaml", "port analysis.R --model simon_fit --keep-optimizer");
}

async function portScript(script: string, data: string[], flags: PortFlags): Promise<void> {
  const { out } = flags;
  const stem = out && `${basename(out).replace(/\.[^.]*$/, "")}-trials`;
  const locate = (path: string): string => (out ? relative(dirname(out), path) : resolve(path)).replaceAll("\\", "/");
  const ported = await portTo(script, { ...(await modelOptions(data, flags)), stem }, locate);
  const warnings = [...ported.warnings];
  if (out) {
    const files = Object.entries(ported.files).map(([name, text]) => [join(dirname(out), name), text]);
    files.push([out, /\.json$/i.test(out) ? `${jsonOf(ported.spec, 2)}\n` : ported.yaml]);
    for (const [file] of files) {
      checkWritable(file);
      if (existsSync(file) && !flags.force)
        throw new InputError("It exists. Choose another --out, or pass --force.", { file });
    }
    for (const [file, text] of files) writeAtomically(file, text);
  } else if (Object.keys(ported.files).length > 0)
    warnings.push(
      "The script changes the trials after reading them. Pass --out, and they are written beside the spec.",
    );
  if (!flags.json) process.stderr.write(`${printable(account(ported))}\n`);
  show(flags, { ...ported, files: Object.keys(ported.files), warnings }, () =>
    out ? `Wrote ${out}.` : ported.yaml.trimEnd(),
  );
}

function account({ source, model, carried, skipped, differences }: Port): string {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [`${title}:`, ...lines.map((line) => `  ${line}`)] : [];
  return [
    ...section(`Carried over from ${model} (${source})`, carried),
    ...section(
      "Skipped",
      skipped.map(({ line, text, reason }) => `line ${line}: ${text}  (${reason})`),
    ),
    ...section(`Where results will differ from ${source}'s`, differences),
  ].join("\n");
}
