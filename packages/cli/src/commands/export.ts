import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "@firstpass/core";
import { exportScript } from "@firstpass/library/verbs/export";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "../disk.ts";
import { addExamples, addModelFlags, modelOptions, type ModelFlags } from "../flags.ts";
import { printable, show } from "../output.ts";

interface ExportFlags extends ModelFlags {
  readonly to: string;
  readonly out?: string;
  readonly force?: boolean;
}

export default function define(command: Command): void {
  addModelFlags(command, ["--tolerance", "--keep-optimizer"])
    .description(
      "Write a model as a script for another package, in its units and conventions. The script prints predictions; " +
        "with data it scores them and has the fit ready. Where its results will differ goes to standard error.",
    )
    .requiredOption("--to <package>", "driftdm, dmcfun, ggdmc, rtdists or pyddm")
    .option(
      "--out <file>",
      "write the script, and the trials beside it (default: standard output, with the trials inside)",
    )
    .option("--force", "replace files that exist")
    .action(write);
  addExamples(
    command,
    "export specs/examples/dmc.yaml --to driftdm --out dmc.R",
    "export analysis.R --to pyddm --out analysis.py",
  );
}

async function write(model: string, data: string[], flags: ExportFlags): Promise<void> {
  const { out, to } = flags;
  const trialsFile = out && `${basename(out).replace(/\.[^.]*$/, "")}-trials.csv`;
  const exported = await exportScript(model, { ...(await modelOptions(data, flags)), to, trialsFile });
  const { target, script, differences } = exported;
  const beside = Object.entries(exported.files).map(([name, text]) => [join(dirname(out ?? ""), name), text]);
  const files = out ? [[out, script], ...beside] : [];
  for (const [file] of files) {
    checkWritable(file);
    if (existsSync(file) && !flags.force)
      throw new InputError("It exists. Choose another --out, or pass --force.", { file });
  }
  for (const [file, text] of files) writeAtomically(file, text);
  if (differences.length > 0)
    process.stderr.write(
      printable(`Where ${target}'s results will differ:\n${differences.map((line) => `  ${line}\n`).join("")}`),
    );
  const written = files.map(([file]) => file);
  show(flags, { ...exported, files: written }, () =>
    out ? printable(`Wrote ${written.join(" and ")}.`) : script.trimEnd(),
  );
}
