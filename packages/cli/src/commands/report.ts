import { report } from "@firstpass/library/verbs/report";
import type { Command } from "commander";
import { addExamples, addModelFlags, modelOptions, type ModelFlags } from "../flags.ts";
import { checkPagePath, pageBeside, writePage } from "../report-flag.ts";

export default function define(command: Command): void {
  addModelFlags(command, ["--json"])
    .usage("[options] <result|model> [data...]")
    .description(
      "Write one HTML page, which works offline, on a file that fit, sample, recover, compare or crosscheck wrote with --out, or on a model at its stated values.",
    )
    .option("--out <file>", "the page (default: the input's name, ending in .html)")
    .action(async (input: string, data: string[], flags: ModelFlags & { out?: string }) => {
      const out = flags.out ?? pageBeside(input, ".html");
      if (flags.out !== undefined) checkPagePath(out);
      writePage(out, await report(input, await modelOptions(data, flags)));
    });
  addExamples(command, "report fit.json", "report specs/examples/dmc.yaml --set tau=0.1 --out dmc.html");
}
