// The flags that several verbs share, and opening the model that they describe.
import type { Study } from "@firstpass/analysis/study";
import { host } from "@firstpass/library/host";
import { open, type Opening } from "@firstpass/library/open";
import type { ModelOptions } from "@firstpass/library/options";
import { InvalidArgumentError, Option, type Command } from "commander";
import { disk } from "./disk.ts";
import { loadPlugins } from "./load-plugins.ts";
import { warn } from "./output.ts";

export interface ModelFlags {
  readonly set?: Record<string, number>;
  readonly fix?: Record<string, number>;
  readonly subject?: string[];
  readonly solver?: string;
  readonly tolerance?: number;
  readonly seed?: number;
  readonly plugin?: string[];
  readonly model?: string;
  readonly keepOptimizer?: boolean;
  readonly json?: boolean;
}

export function parseNumber(text: string): number {
  const value = text.trim() === "" ? NaN : Number(text.replace(/Inf$/, "Infinity"));
  if (Number.isNaN(value)) throw new InvalidArgumentError("Give a number, with a point for decimals.");
  return value;
}

/** A parser of whole numbers from `least` up. */
export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (!Number.isSafeInteger(value) || value < least)
      throw new InvalidArgumentError(`Give a whole number, at least ${least}.`);
    return value;
  };
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function assignment(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const at = text.lastIndexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [text.slice(0, at).trim()]: parseNumber(text.slice(at + 1)) };
}

export function addPluginFlag(command: Command): Command {
  return command.option("--plugin <file>", "load a plugin module; repeatable", repeatable);
}

/** Adds the arguments <model> and [data...], and the flags of `ModelFlags` other than those in `without`. */
export function addModelFlags(command: Command, without: readonly string[] = []): Command {
  const options = [
    new Option("--set <name=value>", "give a parameter a value; repeatable").argParser(assignment),
    new Option("--fix <name=value>", "fix a parameter at a value; repeatable").argParser(assignment),
    new Option("--subject <names>", "keep these subjects alone (commas, or repeat it)").argParser(repeatable),
    new Option("--solver <name>", "the solver (default: the fastest that accepts the model)"),
    new Option("--tolerance <error>", "the largest error of a CDF (default: 1e-5)").argParser(parseNumber),
    new Option("--seed <number>", "the seed of all random numbers (default: 1)").argParser(wholeNumber(0)),
    new Option("--model <name>", "which of a script's models to take"),
    new Option("--keep-optimizer", "keep a script's own optimizer"),
    new Option("--json", "print one JSON document instead of tables"),
  ];
  command
    .argument("<model>", "a spec (.yaml, .json) or a script (.R, .Rmd, .qmd, .py, .ctl)")
    .argument("[data...]", "trial files or globs, in place of those that the model names");
  for (const option of options) if (!without.includes(option.long ?? "")) command.addOption(option);
  return addPluginFlag(command);
}

/** The library's options for these flags. */
export async function modelOptions(data: readonly string[], flags: ModelFlags): Promise<ModelOptions> {
  host.files = disk;
  const { set, fix, solver, tolerance, seed, model, keepOptimizer } = flags;
  return {
    ...{ set, fix, solver, tolerance, seed, model, keepOptimizer },
    ...(flags.subject && { subjects: flags.subject.flatMap((names) => names.split(",")) }),
    data: data.length > 0 ? data : undefined,
    plugins: await loadPlugins(flags.plugin),
    onWarning: warn,
  };
}

export async function openModel(
  model: string,
  data: readonly string[],
  flags: ModelFlags,
  opening?: Opening,
): Promise<Study> {
  return open(model, await modelOptions(data, flags), opening);
}

/** Appends example command lines to a verb's --help. */
export function addExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  firstpass ${line}`).join("\n")}`);
}
