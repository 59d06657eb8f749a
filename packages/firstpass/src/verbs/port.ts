import { checkStudy } from "@firstpass/analysis/check";
import type { Study } from "@firstpass/analysis/study";
import { InputError, isInputError, type Registry } from "@firstpass/core";
import { writeCsv, type Table, type Trials } from "@firstpass/data";
import { subjectsByFile } from "@firstpass/data/reading/labels";
import { printSpec, Source, type DataSpec, type Spec } from "@firstpass/spec";
import { host } from "../host.ts";
import { loadModel, type Loaded } from "../load-model.ts";
import { checkOptionNames, openLoaded, registryFor } from "../open.ts";
import { modelOptionNames, type ModelInput, type ModelOptions } from "../options.ts";

export interface PortOptions extends Omit<ModelOptions, "subjects"> {
  /** What the names in `files` start with. By default "trials". */
  readonly stem?: string;
}

export interface Port {
  /** The package that the script was written for. */
  readonly source: string;
  /** The model that was taken, and all that the script holds. */
  readonly model: string;
  readonly models: readonly string[];
  readonly spec: Spec;
  /** The spec as YAML, under a comment that lists the differences. */
  readonly yaml: string;
  /** If the script changes the trials after reading them: the CSV files that the spec names, to save beside it. */
  readonly files: Readonly<Record<string, string>>;
  readonly carried: readonly string[];
  readonly skipped: readonly { readonly line: number; readonly text: string; readonly reason: string }[];
  /** Where results will differ from the package's, and why. */
  readonly differences: readonly string[];
  readonly warnings: readonly string[];
}

/** Turns a script into a spec. Paths in the spec lead from the working folder. */
export function port(script: ModelInput, options: PortOptions = {}): Promise<Port> {
  return portTo(script, options, (path) => path);
}

/** `locate` turns a path from the working folder into one from where the spec will lie. */
export async function portTo(
  script: ModelInput,
  options: PortOptions,
  locate: (path: string) => string,
): Promise<Port> {
  checkOptionNames(options, [...modelOptionNames.filter((name) => name !== "subjects"), "stem"]);
  const registry = registryFor(options);
  const read = new Set<string>();
  const watched = { ...host.files, read: (path: string) => (read.add(path), host.files.read(path)) };
  const loaded = await loadModel(script, options, registry, watched);
  const { ported, models = [], source } = loaded;
  if (!ported)
    throw new InputError("This is a spec already. Give an .R, .Rmd, .qmd, .py or .ctl script, or a dialect.", {
      file: source.file,
    });
  const { study, warnings } = checked(loaded, registry, options);
  const stated = study?.spec ?? loaded.spec;

  let data = stated.data;
  let files = {};
  if (ported.tables?.length) {
    const originals = [...read].filter((path) => !/\.(r|py)$/i.test(path));
    const direct = { ...data, files: originals, sets: undefined };
    if (originals.length > 0 && givesSame({ ...stated, data: direct }, registry, study?.trials))
      data = { ...direct, files: originals.map(locate) };
    else ({ data, files } = asFiles(ported.tables, data ?? {}, options.stem ?? "trials"));
  } else if (data) data = withPaths(data, (path) => locate(host.files.resolve(source.file, path)));

  const spec = { ...stated, data };
  const { carried, skipped, differences } = ported;
  const heading = [`Ported from ${source.file.replace(/^.*[/\\]/, "")} (${ported.source}).`, ...differences];
  const yaml = `${heading
    .flatMap(wrapped)
    .map((line) => `# ${line}\n`)
    .join("")}${printSpec(spec)}`;
  const all = ported.missingData ? [ported.missingData, ...warnings] : warnings;
  return {
    source: ported.source,
    model: ported.name,
    models,
    spec,
    yaml,
    files,
    carried,
    skipped,
    differences,
    warnings: all,
  };
}

/** A model whose levels come from data that are not at hand cannot be checked, but its spec is still of use. */
function checked(
  loaded: Loaded,
  registry: Registry,
  options: ModelOptions,
): { study?: Study; warnings: readonly string[] } {
  const { factors = {}, data } = loaded.spec;
  const open = Object.keys(factors).filter((name) => factors[name].length === 0);
  const hasData = options.data ?? loaded.ported?.tables?.length ?? data?.files ?? data?.sets;
  const changes = options.set ?? options.fix ?? options.solver ?? options.tolerance ?? options.seed;
  if (open.length > 0 && !hasData && changes === undefined)
    return {
      warnings: [
        `The levels of ${open.join(", ")} come from the data. Give data with the spec, or list them under factors.`,
      ],
    };
  const study = openLoaded(loaded, registry, options);
  return { study, warnings: checkStudy(study).warnings };
}

function wrapped(text: string): string[] {
  return text.replaceAll(/\s+/g, " ").match(/\S.{0,114}(?= |$)|\S+/g) ?? [];
}

/** Whether a spec that reads the script's files directly finds the trials that the script arrives at. */
function givesSame(spec: Spec, registry: Registry, trials: Trials | undefined): boolean {
  const essence = (of: Trials | undefined): string =>
    JSON.stringify([
      of?.cells,
      of?.subjects.map(({ name, cells }) => [
        name,
        cells.map(({ times, timeouts, trimmed }) => [times, timeouts, trimmed]),
      ]),
    ]);
  try {
    return essence(openLoaded({ spec, source: new Source() }, registry, {}).trials) === essence(trials);
  } catch (error) {
    if (isInputError(error)) return false;
    throw error;
  }
}

function withPaths(data: DataSpec, locate: (path: string) => string): DataSpec {
  const located = Object.entries(data.sets?.files ?? {}).map(([level, paths]) => [level, paths.map(locate)]);
  return {
    ...data,
    files: data.files?.map(locate),
    sets: data.sets && { ...data.sets, files: Object.fromEntries(located) },
  };
}

/** A file for each data set. Tables that were told apart by their names get a subject column. */
function asFiles(
  tables: readonly Table[],
  data: DataSpec,
  stem: string,
): { data: DataSpec; files: Record<string, string> } {
  const subjects = subjectsByFile(tables);
  const unnamed = !data.columns?.subject && new Set(subjects).size > 1;
  const sets = [...new Set(tables.map(({ set }) => set))];
  const nameOf = (k: number): string => `${stem}${sets.length > 1 ? `-${k + 1}` : ""}.csv`;
  const files = sets.map((set, k) => {
    const members = tables.filter((table) => table.set === set);
    const header = [...new Set(members.flatMap(({ columns }) => [...columns.keys()]))];
    const rows = members.flatMap((table) =>
      Array.from({ length: table.rows }, (_, row) => [
        ...(unnamed ? [subjects[tables.indexOf(table)]] : []),
        ...header.map((name) => table.columns.get(name)?.[row]),
      ]),
    );
    return [nameOf(k), writeCsv(unnamed ? ["source_file", ...header] : header, rows)];
  });
  const where = data.sets
    ? { sets: { ...data.sets, files: Object.fromEntries(sets.map((set, k) => [set, [nameOf(k)]])) } }
    : { files: [nameOf(0)] };
  const columns = unnamed ? { ...data.columns, subject: ["source_file"] } : data.columns;
  return { data: { ...data, ...where, columns, format: undefined }, files: Object.fromEntries(files) };
}
