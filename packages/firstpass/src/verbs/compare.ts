import { type Candidate, compareResults, type Comparison } from "@firstpass/analysis/compare";
import { parseResult } from "@firstpass/analysis/result";
import { InputError } from "@firstpass/core";
import { textOf } from "../load-model.ts";
import { checkOptionNames } from "../open.ts";
import { isNamedContent, type NamedContent } from "../options.ts";

/** A result file, as a path or as content; or what `fit` or `sample` returned. */
export type ResultInput = string | NamedContent | Candidate["output"];

export interface CompareOptions {
  /** aic (the default), bic or cost for fits; waic (the default), dic or bpic for posteriors. */
  readonly criterion?: string;
}

/** Ranks models of the same trials. In a list they are named after their files; an object's keys name them. */
export async function compare(
  results: readonly ResultInput[] | Readonly<Record<string, ResultInput>>,
  options: CompareOptions = {},
): Promise<Comparison> {
  checkOptionNames(options, ["criterion"]);
  if (typeof results !== "object" || results === null)
    throw new InputError("Pass the results as a list, or as an object by name.");
  const candidates = Object.values(results).map(candidateOf);
  const stems = candidates.map(({ name }) => name.replace(/^.*[/\\]|\.json$/gi, ""));
  const distinct = new Set(stems).size === stems.length;
  const names = Array.isArray(results)
    ? candidates.map(({ name }, k) => (distinct ? stems[k] : name))
    : Object.keys(results);
  return compareResults(
    candidates.map((candidate, k) => ({ ...candidate, name: names[k] })),
    options.criterion,
  );
}

function candidateOf(input: ResultInput, position: number): Candidate {
  if (typeof input !== "string" && !isNamedContent(input)) return { name: `model ${position + 1}`, output: input };
  const { name, text } = textOf(input);
  const { output, data, spec } = parseResult(text, name);
  const settings = Object.entries(spec.cost ?? {})
    .filter(([key]) => key !== "name")
    .sort();
  const costOptions = settings.length > 0 ? ` ${JSON.stringify(Object.fromEntries(settings))}` : "";
  return { name, output: output as Candidate["output"], fingerprint: data?.fingerprint, costOptions };
}
