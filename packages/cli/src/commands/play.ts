import { parse } from "node:path";
import { reopen, type Study } from "@firstpass/analysis/study";
import { InputError } from "@firstpass/core";
import type { Command } from "commander";
import { addExamples, addModelFlags, openModel, type ModelFlags } from "../flags.ts";
import { checkPagePath, pageBeside, writePage } from "../report-flag.ts";

export default function define(command: Command): void {
  addModelFlags(command, ["--json"])
    .description(
      "Write one HTML page that solves the model in the browser, with no server: move a slider for each parameter, drop in trials, fit them and save the spec. It holds the built-in plugins alone.",
    )
    .option("--out <file>", "the page (default: the model's name, ending in .play.html)")
    .action(async (model: string, data: string[], flags: ModelFlags & { out?: string }) => {
      if (flags.plugin)
        throw new InputError(
          "A plugin cannot go into the page, which holds the built-in models and solvers alone. For figures of a plugin's model, use: firstpass report MODEL --plugin FILE",
        );
      if (flags.out !== undefined) checkPagePath(flags.out);
      const study = naming(data, await openModel(model, data, flags));
      const { playPage } = await import("@firstpass/play");
      writePage(flags.out ?? pageBeside(model, ".play.html"), playPage(study, { name: `${parse(model).name}.yaml` }));
    });
  command.options.find(({ long }) => long === "--plugin")?.hideHelp();
  addExamples(command, "play specs/examples/dmc.yaml --out dmc.html", "play model.yaml trials.csv");
}

/** A spec that is saved from the page must name the trials that the page shows. */
function naming(files: string[], study: Study): Study {
  if (files.length === 0) return study;
  const data = { ...study.spec.data, files };
  delete data.sets;
  return reopen(study, { data });
}
