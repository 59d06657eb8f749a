// Joins the uses of a script's models with their trials. The fits that a loop makes of one model are its subjects.
import { InputError, isInputError } from "@firstpass/core";
import type { Ported, PortRequest, Table } from "@firstpass/data";
import { playsRole } from "@firstpass/data/reading/usual-names";
import type { DataSpec, Spec } from "@firstpass/spec";
import { stopAt } from "./python/evaluator.ts";
import { isMissing, summarize } from "./python/series.ts";
import { toText, Unknown, type Scalar } from "./python/values.ts";
import { Sample } from "./sample.ts";
import type { Script } from "./script.ts";
import type { Use } from "./session.ts";
import { translate, type Translation } from "./to-spec.ts";

const maxModels = 100;
const dataAdvice = "Clean the data in Python, save them with to_csv, and read that file in the script.";

interface Group {
  readonly uses: Use[];
  readonly translation: Translation | InputError;
}

/** Models that are only built come first, then scored ones, then fitted ones; the last is the main one. */
export function portedModels(script: Script, request: PortRequest): Ported[] {
  const { session, evaluator } = script;
  const met = new Set(session.uses.map(({ model }) => model.definition));
  const idle = session.models.filter(({ model }) => !met.has(model.definition)).slice(-maxModels);
  const uses = [
    ...idle.map(({ model, labels }) =>
      session.snapshot(model, { place: model.place, labels, sample: session.sample, idle: true }),
    ),
    ...session.uses.filter(({ search }) => !search),
    ...session.uses.filter(({ search }) => search),
  ];
  if (uses.length === 0) {
    const [statement, reason] = [...evaluator.skipped].find(([{ text }]) => /gddm|Model/.test(text)) ?? [];
    const cause = reason ? ` This line was passed over: ${reason}.` : "";
    throw new InputError(
      `Found no PyDDM model. The script must import pyddm and call gddm or Model.${cause}`,
      statement?.place ?? { file: request.file },
    );
  }
  const skipped = [...evaluator.skipped].flatMap(([{ place, text }, reason]) =>
    place.file === request.file ? [{ line: place.line ?? 0, text: text.split("\n")[0].slice(0, 200), reason }] : [],
  );
  const groups = grouped(uses, request).slice(-maxModels);
  const taken = new Set<string>();
  const models = groups.flatMap((group, i) => {
    try {
      return [{ ...withDataIfMeant(group), name: nameOf(group, groups, taken), source: "PyDDM", skipped }];
    } catch (error) {
      if (!isInputError(error) || i === groups.length - 1) throw error;
      skipped.push({
        line: group.uses[0].model.place.line ?? 0,
        text: group.uses[0].model.name ?? "A model",
        reason: error.message,
      });
      return [];
    }
  });
  skipped.sort((a, b) => a.line - b.line);
  return models;
}

function grouped(uses: readonly Use[], { keepOptimizer }: PortRequest): Group[] {
  const groups = new Map<string, Group>();
  for (const use of uses) {
    let translation: Translation | InputError;
    try {
      translation = translate(use, keepOptimizer);
      markExtremes(translation.spec, use.sample);
    } catch (error) {
      if (!(error instanceof Unknown)) throw error;
      translation = stopAt(
        error,
        error === use.parts ? use.model.place : use.place,
        error.absent ? "Write the value into the script." : error.reason.includes(";") ? "" : undefined,
      );
    }
    const key = JSON.stringify([
      use.place,
      isInputError(translation) ? translation.message : { ...translation.spec, seed: 0, title: "" },
    ]);
    const group = groups.get(key) ?? { uses: [], translation };
    groups.set(key, group);
    // Fitting the same trials again is no further subject.
    const again = group.uses.findIndex(({ sample }) => sameTrials(sample, use.sample));
    if (again < 0) group.uses.push(use);
  }
  return [...groups.values()];
}

function sameTrials(a: Use["sample"], b: Use["sample"]): boolean {
  if (!(a instanceof Sample && b instanceof Sample)) return a === b;
  const [first, second] = [a, b].map((sample) => sample.frame.values(sample.rt));
  return first.length === second.length && first.every((time, i) => Object.is(time, second[i]));
}

/** A range that ends at a participant's fastest or slowest time is the same range for all of them. */
function markExtremes(spec: Spec, sample: Use["sample"]): void {
  if (!(sample instanceof Sample)) return;
  const times = sample.frame.values(sample.rt);
  const extremes = new Map([
    [summarize("min", times, true), "minRt"],
    [sample.longest, "maxRt"],
  ]);
  for (const parameter of Object.values(spec.parameters ?? {})) {
    const end = typeof parameter === "object" ? parameter.range?.[1] : undefined;
    // A round number was typed, and matches by chance.
    if (typeof parameter === "object" && parameter.range && typeof end === "number" && (end * 20) % 1 !== 0)
      parameter.range[1] = extremes.get(end) ?? end;
  }
}

function nameOf(group: Group, all: readonly Group[], taken: Set<string>): string {
  const plain = ({ uses: [{ model }] }: Group): string =>
    model.name ?? (model.definition instanceof Unknown ? undefined : model.definition.title) ?? "model";
  const { labels } = group.uses[0];
  const shared = labels.filter((label, i) => label !== "" && group.uses.every((use) => use.labels[i] === label));
  const usual = all.some((other) => other !== group && plain(other) === plain(group))
    ? [plain(group), ...shared].join(".")
    : plain(group);
  let name = usual;
  for (let copy = 2; taken.has(name); copy++) name = `${usual}.${copy}`;
  taken.add(name);
  return name;
}

/** A model that the script never brings together with its sample is not at fault if the two do not go together. */
function withDataIfMeant(group: Group): ReturnType<typeof withData> {
  try {
    return withData(group);
  } catch (error) {
    if (!isInputError(error) || !group.uses[0].idle) throw error;
    return { ...withData({ ...group, uses: [{ ...group.uses[0], sample: undefined }] }), missingData: error.message };
  }
}

function withData({
  uses,
  translation,
}: Group): Pick<Ported, "spec" | "tables" | "missingData" | "carried" | "differences"> {
  if (isInputError(translation)) throw translation;
  const { spec, conditions, carried, differences } = translation;
  const [first] = uses;
  const lost = uses.find(({ sample }) => sample instanceof Unknown);
  if (lost?.sample instanceof Unknown && !lost.sample.absent) throw stopAt(lost.sample, lost.place, dataAdvice);
  const samples = uses.map(({ sample }) => sample).filter((sample) => sample instanceof Sample);
  const [upper, lower] = spec.responses as string[];
  const responses = Object.fromEntries([
    [upper, ["1"]],
    [lower, ["0"]],
  ]);
  if (lost || samples.length === 0) {
    const cause = lost?.sample as Unknown | undefined;
    const missingData = cause
      ? `Line ${cause.place?.line}: ${cause.reason.replace(/\.$/, "")}.`
      : "The script gives this model no Sample.";
    return { spec: { ...spec, ...solvedLevels(first, conditions) }, missingData, carried, differences };
  }
  const subjects = subjectsOf(uses, samples);
  const tables = samples.map((sample, i) => {
    try {
      return tableOf(sample, [...conditions.values()], spec, subjects?.[i]);
    } catch (error) {
      throw error instanceof Unknown
        ? stopAt(error, uses[i].place, error.reason.includes(";") ? "" : dataAdvice)
        : error;
    }
  });
  const { rt, choice } = samples[0];
  const undecided = samples.some((sample) => sample.frame.values(sample.rt).some(isMissing));
  const data: DataSpec = {
    columns: {
      subject: subjects ? [subjectColumn] : [],
      rt: [rt],
      response: [choice],
      ...Object.fromEntries([...conditions].map(([factor, condition]) => [factor, [condition]])),
    },
    responses,
    ...(undecided && { timeouts: { deadline: spec.observation?.horizon } }),
  };
  const trials = `${tables.reduce((rows, table) => rows + table.rows, 0)} trials, as the script leaves them`;
  // Simulated trials can then go through the script as DATA.
  const columns = Object.fromEntries([
    ...(subjects ? [["subject", "subject"]] : []),
    [rt, "rt"],
    [choice, "response"],
    ...[...conditions].map(([factor, condition]) => [condition, factor]),
  ]);
  return {
    spec: { ...spec, data, simulate: { ...spec.simulate, columns } },
    tables,
    differences,
    carried: [...carried, `${trials}${subjects ? `, in ${subjects.length} samples that are fitted one by one` : ""}.`],
  };
}

/** Without trials, the conditions that the script solves for give the levels. */
function solvedLevels({ model }: Use, conditions: ReadonlyMap<string, string>): Pick<Spec, "factors"> {
  const levels = (condition: string): string[] => [
    ...new Set(
      model.solved.flatMap((solved) => (solved.get(condition) === undefined ? [] : [toText(solved.item(condition))])),
    ),
  ];
  return conditions.size > 0
    ? { factors: Object.fromEntries([...conditions].map(([factor, condition]) => [factor, levels(condition)])) }
    : {};
}

const subjectColumn = "sample_subject";

/** Names for the samples: from a subject column, else the loop's values, else any column that tells them apart. */
function subjectsOf(uses: readonly Use[], samples: readonly Sample[]): string[] | undefined {
  const constant = (name: string): string[] | undefined => {
    const columns = samples.map(({ frame }) => frame.columns.get(name));
    const same = columns.every(
      (column) => Array.isArray(column) && column.length > 0 && column.every((value) => value === column[0]),
    );
    return same ? columns.map((column) => toText((column as Scalar[])[0])) : undefined;
  };
  if (samples.length === 1 && uses[0].labels.length === 0) return undefined;
  const names = [...samples[0].frame.columns.keys()];
  const varying = (depth: number): boolean => uses.some(({ labels }) => labels[depth] !== uses[0].labels[depth]);
  const byLoop = uses.map(({ labels }) =>
    labels
      .filter((_, depth) => varying(depth))
      .map((label) => label.replace(/^.*[/\\]|\.(csv|tsv|txt|xlsx)$/g, ""))
      .join("."),
  );
  const candidates = [
    ...names.filter((name) => playsRole("subject", name)).map(constant),
    byLoop,
    ...(samples.length > 1 ? names.map(constant) : []),
  ];
  return (
    candidates.find((labels) => labels?.every(Boolean) && new Set(labels).size === samples.length) ??
    samples.map((_, i) => String(i + 1))
  );
}

function tableOf(sample: Sample, conditions: readonly string[], spec: Spec, subject: string | undefined): Table {
  const { frame, rt, choice, responses } = sample;
  const horizon = spec.observation?.horizon as number;
  if (responses.join() !== spec.responses?.join())
    throw new Unknown(
      `The sample's choice_names are ${responses.join(", ")}, and the model's ${spec.responses?.join(", ")}; give both the same`,
    );
  if (sample.longest > horizon) {
    const remedy = sample.longest > 50 ? "divide milliseconds by 1000" : "raise T_dur, or leave out the slower trials";
    throw new Unknown(`The longest time in ${rt} is ${sample.longest}, past T_dur of ${horizon} s; ${remedy}`);
  }
  const plain = (value: Scalar): string | number | null =>
    isMissing(value) ? null : typeof value === "boolean" ? toText(value) : value;
  const columns = new Map(conditions.map((name) => [name, frame.values(name).map(plain)]));
  columns.set(rt, frame.values(rt).map(plain));
  columns.set(
    choice,
    frame.values(choice).map((value) => (isMissing(value) ? null : Number(value))),
  );
  if (subject !== undefined)
    columns.set(
      subjectColumn,
      frame.index.map(() => subject),
    );
  const { file = "the script's data", lines, notes } = frame.origin;
  return { name: file, rows: frame.length(), columns, lines, notes };
}
