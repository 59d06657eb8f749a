// Simulated trials as the columns of a data file: those that the spec's data section reads, or simulate.columns.
import { suggest } from "@firstpass/core";
import type { Value } from "@firstpass/data";
import { namesMilliseconds } from "@firstpass/data/reading/usual-names";
import type { DataSpec } from "@firstpass/spec";
import { supportingColumns } from "./simulate-support.ts";
import type { SimulatedSubject, Simulation } from "./simulate.ts";
import type { Study, StudyCell } from "./study.ts";

export type Field = Value | boolean;

/** A column's value for one trial of a subject. */
export type FieldOf = (subject: SimulatedSubject, trial: number) => Field;

export interface SimulatedTable {
  readonly columns: ReadonlyMap<string, FieldOf>;
  readonly warnings: readonly string[];
}

function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function tableOf(study: Study, simulation: Simulation): SimulatedTable {
  const { data = {}, simulate = {} } = study.spec;
  const warnings = [...simulation.warnings];
  const early = simulation.subjects.reduce((sum, { times }) => sum + times.filter((time) => time <= 0).length, 0);
  if (early > 0) warnings.push(`${early} of the times are 0 or less. To read them back, set data.trim: [0, .inf].`);
  if (simulate.columns) return { columns: statedColumns(study, simulation, simulate.columns), warnings };

  const columns = dataColumns(study, simulation);
  const unmet = supportingColumns(data, simulation, columns);
  if (unmet.length > 0)
    warnings.push(
      `The trials cannot be written so that ${unmet.join(" and ")} reads them back. Leave that out to read them.`,
    );
  const stepped = simulate.staircase?.factor;
  if (stepped && simulation.cells.length > study.cells.length && !own(simulate.levels, stepped))
    warnings.push(
      `The staircase led to levels of ${stepped} that the spec does not list. To read the trials back, move its levels to simulate.levels and leave it as ${stepped}: [] under factors.`,
    );
  const { names } = data.format ?? {};
  if (!names) return { columns, warnings };
  // A file without a header has just the named columns, in their order.
  const lost = [...columns.keys()].filter(
    (name) => !names.includes(name) && (name !== "subject" || simulation.subjects.length > 1),
  );
  if (lost.length > 0)
    throw study.source.fault(
      ["data", "format", "names"],
      `it has no place for ${lost.join(", ")}. Add that, or give simulate.columns.`,
    );
  return { columns: new Map(names.map((name) => [name, columns.get(name) ?? (() => null)])), warnings };
}

/** Subject, factors, response and time, each under the names and in the codes that the data section gives. */
function dataColumns(study: Study, simulation: Simulation): Map<string, FieldOf> {
  const { data = {} } = study.spec;
  const columns = new Map<string, FieldOf>();
  const keys = ["subject", ...Object.keys(study.factors), ...(data.coding === "sign" ? [] : ["response"]), "rt"];
  for (const key of keys) {
    const stated = own(data.columns, key);
    const unnamed =
      key === "subject" && !stated ? data.format?.names?.find((name) => /^(subj|id$)/i.test(name)) : undefined;
    const names = stated?.length ? stated : [unnamed ?? key];
    const field = fieldOf(study, simulation, key, data);
    if (names.length === 1) columns.set(names[0], field);
    // The reader joins several columns with "."; the last one takes whatever is left over.
    else
      names.forEach((name, k) =>
        columns.set(name, (subject, trial) => {
          const parts = field(subject, trial)?.toString().split(".");
          return parts ? parts.slice(k, k === names.length - 1 ? undefined : k + 1).join(".") || "1" : null;
        }),
      );
  }
  return columns;
}

/** A column is coded as the data are, unless the data section reads the same thing from another column. */
function statedColumns(
  study: Study,
  simulation: Simulation,
  stated: Readonly<Record<string, string>>,
): Map<string, FieldOf> {
  const { data = {} } = study.spec;
  const keys = ["subject", "rt", "response", "correct", ...Object.keys(study.factors)];
  if (Object.keys(stated).length === 0)
    throw study.source.fault(["simulate", "columns"], "it names no column. Add some, or leave it out.");
  return new Map(
    Object.entries(stated).map(([name, key]) => {
      if (!keys.includes(key))
        throw study.source.fault(
          ["simulate", "columns", name],
          `"${key}" is nothing that a column can hold. ${suggest(key, keys)}`,
        );
      const coded = own(data.columns, key)?.includes(name) ?? (key !== "response" || !data.coding);
      return [name, fieldOf(study, simulation, key, coded ? data : {})];
    }),
  );
}

function fieldOf(study: Study, { cells }: Simulation, key: string, data: DataSpec): FieldOf {
  if (key === "subject") return ({ name }) => name;
  if (key === "rt") return timeField(data, study.spec.simulate?.digits !== undefined);
  if (Object.hasOwn(study.factors, key)) {
    const codes = cells.map(({ levels }) => own(own(data.levels, key), levels[key])?.[0] ?? levels[key]);
    return (subject, trial) => codes[subject.cells[trial]];
  }
  const codes = cells.map((cell) =>
    study.responses.map((_, response) =>
      key === "correct" ? response === cell.correct : responseCode(study, data, cell, response),
    ),
  );
  return (subject, trial) =>
    subject.responses[trial] < 0 ? null : codes[subject.cells[trial]][subject.responses[trial]];
}

/** To the microsecond, unless the times were `rounded` already. */
function timeField({ unit, coding, columns }: DataSpec, rounded: boolean): FieldOf {
  const inMilliseconds = unit ? unit === "ms" : namesMilliseconds(columns?.rt?.[0] ?? "");
  return ({ times, responses }, trial) => {
    if (responses[trial] < 0) return null;
    const seconds = coding === "sign" && responses[trial] === 1 ? -times[trial] : times[trial];
    if (!rounded) return Math.round(seconds * 1e6) / (inMilliseconds ? 1e3 : 1e6);
    return inMilliseconds ? Number((seconds * 1000).toPrecision(15)) : seconds;
  };
}

function responseCode(
  { responses }: Study,
  { coding, responses: codes }: DataSpec,
  cell: StudyCell,
  response: number,
): string {
  const keys = Object.keys(codes ?? {});
  const ofOutcomes = !coding && keys.length > 0 && keys.every((key) => !responses.includes(key));
  if (coding !== "accuracy" && coding !== "error" && !ofOutcomes)
    return own(codes, responses[response])?.[0] ?? responses[response];
  const right = response === cell.correct;
  const outcome = right ? "correct" : "error";
  return own(codes, outcome)?.[0] ?? (ofOutcomes ? outcome : right === (coding === "accuracy") ? "1" : "0");
}
