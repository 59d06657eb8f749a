import { lstatSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { InputError } from "@firstpass/core";
import { host } from "@firstpass/library/host";
import { init } from "@firstpass/library/verbs/init";
import type { Command } from "commander";
import { disk, writeAtomically } from "../disk.ts";
import { addExamples, addPluginFlag } from "../flags.ts";
import { loadPlugins } from "../load-plugins.ts";
import { show, warn } from "../output.ts";

interface Flags {
  readonly model: string;
  readonly out?: string;
  readonly plugin?: string[];
  readonly json?: boolean;
}

export default function define(command: Command): void {
  command
    .description(
      "Look at trial files and write a commented spec that fits them as it stands. Each guess is marked CHECK.",
    )
    .argument("<data...>", "trial files or globs")
    .requiredOption("--model <name>", "the model, such as ddm, dmc or lba; firstpass plugins lists them")
    .option("--out <file>", "write the spec to this new file instead of standard output")
    .option("--json", "print one JSON document with the spec's text and the guesses");
  addPluginFlag(command).action(async (data: string[], flags: Flags) => {
    const { model, out } = flags;
    if (out !== undefined && lstatSync(out, { throwIfNoEntry: false }))
      throw new InputError("It exists already, and init never overwrites a file. Choose another name, or remove it.", {
        file: out,
      });
    host.files = disk;
    // A spec's paths are relative to the spec.
    const files = data.map((path) =>
      (out === undefined || isAbsolute(path) ? path : relative(dirname(out), path)).replaceAll(sep, "/"),
    );
    const draft = await init(data, { model, files, plugins: await loadPlugins(flags.plugin) });
    if (out !== undefined) writeAtomically(out, draft.text);
    show(flags, draft, ({ text }) => (out === undefined ? text.trimEnd() : `Wrote ${out}. Next: firstpass fit ${out}`));
    for (const doubt of draft.doubts) warn(doubt);
  });
  addExamples(command, "init trials.csv --model ddm --out ddm.yaml", 'init "data/*.csv" --model lba');
}
