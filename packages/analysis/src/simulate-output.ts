// What the simulate verb hands out: columns and true parameters, or the text of a trial file.
import { InputError, suggest } from "@firstpass/core";
import { writeCsv } from "@firstpass/data";
import { checkSpec, Source, type SimulateSpec, type Spec } from "@firstpass/spec";
import type { Field, SimulatedTable } from "./simulate-columns.ts";
import type { Simulation } from "./simulate.ts";
import type { Study } from "./study.ts";

export interface Simulated {
  /** Columns, which other verbs take as `data`. A trial without a response has null for its response and time. */
  readonly trials: Readonly<Record<string, readonly Field[]>>;
  /** For each subject, `subject` and the true values of the free parameters. */
  readonly parameters: readonly Readonly<Record<string, number | string>>[];
  readonly warnings: readonly string[];
}

const linesInChunk = 20_000;

/** The spec with a caller's settings in its simulate section, and with simulate.levels for its factors. */
export function forSimulation(spec: Spec, overrides: Pick<SimulateSpec, "trials" | "subjects" | "from">): Spec {
  const given = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined));
  const checked = checkSpec({ firstpass: spec.firstpass, model: spec.model, simulate: given }, new Source()).simulate;
  const simulate = { ...spec.simulate, ...checked };
  if (!simulate.levels) return { ...spec, simulate };
  const factors = Object.keys(spec.factors ?? {});
  const unknown = Object.keys(simulate.levels).find((name) => !factors.includes(name));
  if (unknown !== undefined)
    throw new InputError(`simulate.levels names "${unknown}", which is no factor. ${suggest(unknown, factors)}`);
  return { ...spec, simulate, factors: { ...spec.factors, ...simulate.levels } };
}

export function outputOf(study: Study, { subjects }: Simulation, { columns, warnings }: SimulatedTable): Simulated {
  const trials = [...columns].map(([name, field]) => {
    const values: Field[] = [];
    for (const subject of subjects)
      for (let trial = 0; trial < subject.times.length; trial++) values.push(field(subject, trial));
    return [name, values];
  });
  const parameters = subjects.map(({ name, point }) => ({
    subject: name,
    ...Object.fromEntries(study.table.free.map((one, k) => [one.name, point[k]])),
  }));
  return { trials: Object.fromEntries(trials), parameters, warnings };
}

export function parametersCsv(study: Study, { subjects }: Simulation): string {
  const header = ["subject", ...study.table.free.map(({ name }) => name)];
  return writeCsv(
    header,
    subjects.map(({ name, point }) => [name, ...point]),
  );
}

/** The trial file in pieces. It is plain CSV unless the data section states another format. */
export function* trialsCsv(study: Study, { subjects }: Simulation, { columns }: SimulatedTable): Generator<string> {
  const format = (study.spec.simulate?.columns ? undefined : study.spec.data?.format) ?? {};
  const stated = format.separator ?? (format.decimal === "," ? ";" : ",");
  const separator = stated === "tab" ? "\t" : stated === "space" ? " " : stated;
  const known = new Map<Field, string>();
  const quoted = (text: string): string => (text[0] !== '"' && text.includes(separator) ? `"${text}"` : text);
  const textOf = (value: Field): string => {
    if (typeof value === "number" && Number.isFinite(value))
      return format.decimal === "," ? quoted(String(value).replace(".", ",")) : String(value);
    let text = known.get(value);
    if (text === undefined) known.set(value, (text = quoted(writeCsv([], [[value]]).slice(1, -1))));
    return text;
  };
  yield "Simulated trials\n".repeat(format.skip ?? 0);
  if (!format.names) yield `${[...columns.keys()].map(textOf).join(separator)}\n`;
  const fields = [...columns.values()];
  let [chunk, lines] = ["", 0];
  for (const subject of subjects)
    for (let trial = 0; trial < subject.times.length; trial++) {
      for (let k = 0; k < fields.length; k++)
        chunk += textOf(fields[k](subject, trial)) + (k + 1 < fields.length ? separator : "\n");
      if (++lines % linesInChunk > 0) continue;
      yield chunk;
      chunk = "";
    }
  yield chunk;
}
