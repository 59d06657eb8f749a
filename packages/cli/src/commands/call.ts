import { once } from "node:events";
import { Readable } from "node:stream";
import { callFunction, type CallArguments } from "@firstpass/analysis/call";
import { InputError, type Random, type Registry, suggest } from "@firstpass/core";
import { decodeText } from "@firstpass/data";
import { registryFor } from "@firstpass/library/open";
import { randomStream } from "@firstpass/numerics/random";
import type { Command } from "commander";
import { disk } from "../disk.ts";
import { addExamples, addPluginFlag, wholeNumber } from "../flags.ts";
import { encoded, linesOf, longestLine } from "../json-lines.ts";
import { loadPlugins } from "../load-plugins.ts";

const requestKeys = ["fn", "args", "seed"];

export default function define(command: Command): void {
  addPluginFlag(command)
    .description(
      'Evaluate distribution functions under their R names. Each input line is {"fn": ..., "args": {...}} and is answered ' +
        'at once by a line {"value": ...} or {"error": ...}. NA is null; other non-finite numbers are "Inf", "-Inf" and "NaN". ' +
        "Given an R script that calls these functions, it prints what the script prints.",
    )
    .argument("[file]", "JSON lines (default: standard input), or an .R, .Rmd or .qmd script")
    .option("--seed <number>", 'the seed of all draws, unless a line has its own "seed" (default: 1)', wholeNumber(0))
    .action(async (file: string | undefined, flags: { seed?: number; plugin?: string[] }) => {
      const registry = registryFor({ plugins: await loadPlugins(flags.plugin) });
      if (file !== undefined && /\.(r|rmd|qmd)$/i.test(file)) {
        process.stdout.write(await printedBy(file, registry, flags.seed));
        return;
      }
      const random = randomStream(flags.seed ?? 1, "call");
      for await (const line of linesOf(file === undefined ? process.stdin : Readable.from([disk.read(file)]))) {
        if (line?.trim() === "") continue;
        if (!process.stdout.write(`${answer(line, registry, random)}\n`)) await once(process.stdout, "drain");
      }
    });
  addExamples(
    command,
    `call <<< '{"fn": "ddiffusion", "args": {"rt": [0.5, 0.8], "a": 1, "v": 2, "t0": 0.3}}'`,
    "call requests.jsonl --seed 7",
    "call densities.R",
  );
}

async function printedBy(file: string, registry: Registry, seed: number | undefined): Promise<string> {
  const { printR } = await import("@firstpass/library/r-packages");
  const text = decodeText(disk.read(file), file);
  // On the script's first line, so that messages keep their line numbers.
  const seeded = seed === undefined || !/\.r$/i.test(file) ? text : `set.seed(${seed}); ${text}`;
  if (seed !== undefined && seeded === text)
    throw new InputError("In a document, call set.seed() instead of passing --seed.");
  return printR({ file, text: seeded, files: disk, functions: registry.all("functions") });
}

function answer(line: string | undefined, registry: Registry, random: Random): string {
  try {
    const { fn, args = {}, seed } = requestOf(line);
    const value = callFunction(registry, fn, args, seed === undefined ? random : randomStream(seed, "call"));
    return JSON.stringify({ value: encoded(value) });
  } catch (error) {
    return JSON.stringify({ error: error instanceof Error ? error.message : String(error) });
  }
}

function requestOf(line: string | undefined): { fn: string; args?: CallArguments; seed?: number } {
  if (line === undefined) throw new InputError(`The line is longer than ${longestLine} characters. Split the call.`);
  let request;
  try {
    request = JSON.parse(line);
  } catch (error) {
    const hint = /NaN|Inf/.test(line) ? ' Write non-finite numbers as "Inf", "-Inf" and "NaN", in quotes.' : "";
    throw new InputError(`The line is not JSON: ${(error as Error).message}.${hint}`);
  }
  if (typeof request !== "object" || request === null || Array.isArray(request))
    throw new InputError('A line must be an object, as in {"fn": "ddiffusion", "args": {...}}.');
  const unknown = Object.keys(request).find((key) => !requestKeys.includes(key));
  if (unknown !== undefined) throw new InputError(`There is no key "${unknown}". ${suggest(unknown, requestKeys)}`);
  if (request.seed !== undefined && !(Number.isSafeInteger(request.seed) && request.seed >= 0))
    throw new InputError('The "seed" must be a whole number, at least 0.');
  return request;
}
