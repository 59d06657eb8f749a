import { InputError, suggest } from "@firstpass/core";
import { readTables, readTrials, tableFrom, type Table, type TrialDesign, type Trials } from "@firstpass/data";
import { fingerprintOf } from "@firstpass/data/reading/fingerprint";
import { host } from "./host.ts";
import type { Loaded } from "./load-model.ts";
import { isNamedContent, type DataInput, type ModelOptions } from "./options.ts";

/** The paths that `data` is, if it is paths. */
export function pathsOf(data: DataInput | undefined): readonly string[] | undefined {
  if (typeof data === "string") return [data];
  return Array.isArray(data) && data.length > 0 && data.every((one) => typeof one === "string") ? data : undefined;
}

export function loadTrials(loaded: Loaded, options: ModelOptions, design: TrialDesign): Trials | undefined {
  const tables = loaded.source.at(["data"], () => tablesOf(loaded, options.data));
  if (tables.length === 0) return undefined;
  const trials = loaded.source.at(["data"], () => readTrials(tables, loaded.spec.data ?? {}, design));
  return options.subjects ? keep(trials, options.subjects.map(String)) : trials;
}

function tablesOf({ spec, source, ported }: Loaded, data: DataInput | undefined): readonly Table[] {
  const paths = pathsOf(data);
  const levels = Object.values(spec.factors ?? {}).flat();
  if (isNamedContent(data)) {
    const bytes = typeof data.content === "string" ? new TextEncoder().encode(data.content) : data.content;
    return readTables(
      spec.data ?? {},
      { ...host.files, read: () => bytes, match: (name) => [name] },
      source.file,
      [data.name],
      levels,
    );
  }
  if (data && !paths) return [tableFrom(data, "data")];
  // A script has read the paths itself, in place of its own.
  if (ported?.tables) return ported.tables;
  return paths || spec.data?.files || spec.data?.sets
    ? readTables(spec.data ?? {}, host.files, source.file, paths, levels)
    : [];
}

function keep(trials: Trials, names: readonly string[]): Trials {
  const present = trials.subjects.map(({ name }) => name);
  const unknown = names.find((name) => !present.includes(name));
  if (unknown !== undefined)
    throw new InputError(`The data have no subject "${unknown}". ${suggest(unknown, present)}`);
  const subjects = trials.subjects.filter(({ name }) => names.includes(name));
  const notes = [...trials.reading.notes, `Of these, only subject ${names.join(", ")} is analysed.`];
  return { ...trials, subjects, fingerprint: fingerprintOf(subjects), reading: { ...trials.reading, notes } };
}
