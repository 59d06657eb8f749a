import type { Comparison } from "@firstpass/analysis/compare";
import type { Crosscheck } from "@firstpass/analysis/crosscheck";
import type { Fits } from "@firstpass/analysis/fit";
import { parseResult, studyOf } from "@firstpass/analysis/result";
import { InputError } from "@firstpass/core";
import type { Recovery } from "@firstpass/analysis/recover";
import type { Sample } from "@firstpass/analysis/sample";
import { textOf } from "../load-model.ts";
import { checkOptionNames, open, registryFor } from "../open.ts";
import { isNamedContent, modelOptionNames, type ModelInput, type ModelOptions } from "../options.ts";

export interface ReportOptions extends ModelOptions {
  /** What fit, sample, recover or crosscheck returned for this model and these data. */
  readonly result?: Fits | Sample | Recovery | Crosscheck;
}

/** The options that change a model or its data. A stored result has settled them. */
const settled = [
  "data",
  "set",
  "fix",
  "subjects",
  "solver",
  "tolerance",
  "seed",
  "model",
  "keepOptimizer",
  "result",
] as const;

/** One self-contained HTML page on a result file, on what `compare` returned, or on a model. */
export async function report(input: ModelInput | Comparison, options: ReportOptions = {}): Promise<string> {
  checkOptionNames(options, [...modelOptionNames, "result"]);
  const { comparisonReport, studyReport } = await import("../reports.ts");
  const file = typeof input === "string" || isNamedContent(input) ? textOf(input) : undefined;
  const document = file ? jsonIn(file.text) : input;
  // By its text, so that a result that was cut short is called one.
  const stored = file !== undefined && /^\s*\{.*"firstpass"\s*:\s*"result"/s.test(file.text);

  if (stored || isComparison(document)) {
    const given = settled.find((name) => options[name] !== undefined);
    if (given)
      throw new InputError(`A result holds its own model and trials, so "${given}" cannot apply. Leave it out.`, {
        file: file?.name,
      });
  }
  if (isComparison(document)) return comparisonReport(document);
  if (file && stored) {
    const result = parseResult(file.text, file.name);
    return studyReport(studyOf(result, registryFor(options), file.name), result.output, result.versions.firstpass);
  }
  const model = file ? { name: file.name, content: file.text } : (input as ModelInput);
  const withoutTrials = options.result && Object.hasOwn(options.result, "runs");
  return studyReport(
    await open(model, options, { also: ["result"], ...(withoutTrials && { data: "levels" }) }),
    options.result,
  );
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isComparison(value: unknown): value is Comparison {
  const { criterion, models, group, subjects, warnings } = (value ?? {}) as Partial<Comparison>;
  return typeof criterion === "string" && [models, group?.models, subjects, warnings].every(Array.isArray);
}
