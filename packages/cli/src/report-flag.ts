// The flag --report, which several verbs share, and writing a page.
import { parse, resolve } from "node:path";
import { InputError } from "@firstpass/core";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "./disk.ts";
import { printable } from "./output.ts";

export interface ReportFlags {
  readonly report?: string;
  readonly out?: string;
  readonly draws?: string;
}

export function addReportFlag(command: Command): Command {
  return command.option("--report <file>", "write figures and tables as one HTML page");
}

/** Refuses, before any work is done, a page that could not be written. */
export function checkReportFlag({ report, out, draws }: ReportFlags): void {
  if (report === undefined) return;
  checkPagePath(report);
  if ([out, draws].some((path) => path !== undefined && resolve(path) === resolve(report)))
    throw new InputError("Two outputs cannot share it. Give --report a path of its own.", { file: report });
}

/** The ending guards against a slip such as `--report trials.csv`, which would replace the data. */
export function checkPagePath(path: string): void {
  if (/\.(json|ya?ml|csv|tsv|txt|dat|xlsx|r|rmd|qmd|py|ctl|pdf|svg|png)$/i.test(path))
    throw new InputError("The page is HTML. Give it a name that ends in .html.", { file: path });
  checkWritable(path);
}

/** Beside the input, under its name. */
export function pageBeside(input: string, ending: string): string {
  return input.slice(0, input.length - parse(input).ext.length) + ending;
}

export function writePage(path: string, html: string): void {
  writeAtomically(path, html);
  process.stderr.write(`Wrote ${printable(path)}\n`);
}

/** Writes the page that --report asks for, if it was given. */
export async function writeReport(
  { report }: ReportFlags,
  make: (reports: typeof import("@firstpass/library/reports")) => string,
): Promise<void> {
  if (report !== undefined) writePage(report, make(await import("@firstpass/library/reports")));
}
