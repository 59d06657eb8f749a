import { draftSpec, type Draft } from "@firstpass/analysis/init";
import { InputError } from "@firstpass/core";
import { readTable, readTables, tableFrom, type Table } from "@firstpass/data";
import { host } from "../host.ts";
import { pathsOf } from "../load-trials.ts";
import { checkOptionNames, registryFor } from "../open.ts";
import { isNamedContent, type DataInput, type ModelOptions } from "../options.ts";

export interface InitOptions extends Pick<ModelOptions, "plugins"> {
  /** The name of a registered model. */
  readonly model: string;
  /** How the spec should name its data, as seen from where it will be saved. By default as `data` does. */
  readonly files?: readonly string[];
}

/** Looks at trials and drafts a commented spec that fits them as it stands. */
export async function init(data: DataInput, options: InitOptions): Promise<Draft> {
  checkOptionNames(options, ["model", "files", "plugins"]);
  if (typeof options.model !== "string") throw new InputError('Name a model, as in { model: "ddm" }.');
  const files = options.files ?? (isNamedContent(data) ? [data.name] : pathsOf(data));
  return draftSpec({ model: options.model, tables: tablesOf(data), files, registry: registryFor(options) });
}

function tablesOf(data: DataInput): Table[] {
  if (isNamedContent(data))
    return [
      readTable(typeof data.content === "string" ? new TextEncoder().encode(data.content) : data.content, data.name),
    ];
  const paths = pathsOf(data);
  return paths ? readTables({}, host.files, "", paths) : [tableFrom(data, "data")];
}
