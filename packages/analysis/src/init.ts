// Writes a first spec for some trials and a model, as commented YAML.
import { InputError, type ModelParameter, type Registry } from "@firstpass/core";
import { readTrials, type Table } from "@firstpass/data";
import { survey, type Proposal } from "@firstpass/data/survey";
import { parseSpec, printSpec, specVersion, type Spec } from "@firstpass/spec";
import { openStudy } from "./study.ts";

export interface Draft {
  /** The spec, as YAML. */
  readonly text: string;
  /** Where a column's meaning had to be guessed. Each stands in the text too, as a CHECK comment. */
  readonly doubts: readonly string[];
}

export interface DraftRequest {
  readonly model: string;
  readonly tables: readonly Table[];
  /** What the spec should name as its data. */
  readonly files?: readonly string[];
  readonly registry: Registry;
}

/** A name from the user's file must not end the comment that it stands in. */
const comment = (text: string, indent = ""): string => `${indent}# ${text.replaceAll(/[\p{Cc}\u2028\u2029]/gu, " ")}`;
const yaml = (part: object): string[] =>
  printSpec(part as Spec)
    .trimEnd()
    .split("\n");
const entry = (section: string, key: string, value: unknown): string[] =>
  yaml({ [section]: { [key]: value } }).slice(1);

export function draftSpec({ model, tables, files, registry }: DraftRequest): Draft {
  const { description } = registry.get("models", model);
  const { definition } = openStudy({ spec: { firstpass: specVersion, model: { name: model } }, registry });
  if (!definition.accumulators && definition.responses.length !== 2)
    throw new InputError(
      `init knows models with two responses or with accumulators, and ${model} is neither. Start from its example spec.`,
    );
  const proposal = survey(tables, {
    factors: definition.factors ?? {},
    covariates: definition.parameters.filter(({ fixed }) => fixed),
    anyResponses: definition.accumulators ?? false,
  });
  const rate = rateOf(definition.parameters);
  const text = [
    comment(`${description}.`),
    comment("Run firstpass check on this file to see how it is read, and firstpass fit to fit it. Times are seconds."),
    ...yaml({ firstpass: specVersion, model }),
    "",
    ...designLines(proposal, rate?.name),
    "",
    comment("A range makes a parameter free, and a bare number fixes it."),
    "parameters:",
    ...definition.parameters
      .filter(({ name }) => !Object.hasOwn(proposal.factors, name))
      .map((parameter) => parameterLine(parameter, definition.accumulators && parameter === rate)),
    "",
    ...dataLines(proposal, files),
    "",
  ].join("\n");

  // What is handed over has been read back and tried on the trials.
  const { spec, source } = parseSpec(text, "the new spec");
  openStudy({ spec, source, registry, trials: (design) => readTrials(tables, spec.data ?? {}, design) });
  return { text, doubts: proposal.doubts.map((doubt) => doubt.text) };
}

/** The parameter that says how fast evidence grows, which is the one that conditions and accumulators usually differ in. */
function rateOf(parameters: readonly ModelParameter[]): ModelParameter | undefined {
  const free = parameters.filter(({ fixed }) => !fixed);
  return free.find(({ unit }) => unit === "1/s") ?? free.find(({ domain }) => domain[0] === -Infinity) ?? free[0];
}

function designLines({ factors, responses, correct, spare }: Proposal, rate: string | undefined): string[] {
  const stated = Object.keys(factors).length > 0;
  const others = Object.entries(spare).flatMap(([column, levels]) => entry("factors", column, levels));
  const hint = `These columns could be factors. To use one, remove its # and give a parameter such as ${rate} "by: NAME".`;
  return [
    ...(stated ? yaml({ factors }) : []),
    ...(others.length > 0
      ? [
          comment(hint),
          ...(stated ? [] : ["# factors:"]),
          ...others.map((line) => comment(line).replace("#   ", stated ? "  # " : "#   ")),
        ]
      : []),
    ...yaml({ responses, correct }),
  ];
}

function parameterLine({ name, description, unit, value, range, fixed }: ModelParameter, byMatch = false): string {
  const number = (one: number): string => (Number.isFinite(one) ? String(one) : one > 0 ? ".inf" : "-.inf");
  const settings = [
    byMatch && "by: M",
    value !== undefined && `value: ${number(value)}`,
    range && `range: [${range.map(number).join(", ")}]`,
  ];
  const stated = fixed && value !== undefined ? number(value) : `{ ${settings.filter(Boolean).join(", ")} }`;
  const match = byMatch ? "; M is whether the accumulator's response is the correct one" : "";
  return `  ${name}: ${stated} ${comment(`${description}${unit ? ` (${unit})` : ""}${match}`)}`;
}

function dataLines({ data, doubts }: Proposal, files: readonly string[] | undefined): string[] {
  const settings = Object.entries({ ...(files && { files }), ...data });
  return [
    "data:",
    ...settings.flatMap(([key, value]) => [
      ...doubts.filter((doubt) => doubt.key === key).map((doubt) => comment(`CHECK: ${doubt.text}`, "  ")),
      ...entry("data", key, value),
    ]),
    ...(data.trim ? [] : [comment("trim: [0.15, 3] would keep just the times between these, in seconds.", "  ")]),
  ];
}
