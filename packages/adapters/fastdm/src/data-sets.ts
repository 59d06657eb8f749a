// The files of the load command. Each is one data set, named by what the * matched.
import { InputError, isInputError } from "@firstpass/core";
import { readTable, type PortRequest, type Table } from "@firstpass/data";
import type { Control } from "./control.ts";

/** A name with a space cannot come from a format line. */
export const datasetColumn = "data set";

/** In fast-dm these are levels like any other. */
const codes = new Set(["NA", "na", "None", "null", "."]);

const baseName = (path: string): string => path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);

/** The tables, or why there are none. */
export function loadDataSets({ load, format }: Control, { files, file, data }: PortRequest): Table[] | string {
  const pattern = load?.words[1].replaceAll("\\", "/");
  const [before, after] = baseName(pattern ?? "").split("*");
  // Only * is special to fast-dm.
  const glob = pattern?.includes("*") ? pattern.replaceAll(/[?[\]{}()]/g, "[$&]") : pattern;
  const patterns = data?.length ? data : glob === undefined ? [] : [files.resolve(file, glob)];
  const paths = [...new Set(patterns.flatMap((one) => files.match(one)))];
  if (paths.length === 0 && data?.length) throw new InputError(`No file matches ${data.join(" ")}. Check the path.`);
  if (paths.length === 0) return pattern === undefined ? "It has no load line." : `No file matches load ${pattern}.`;
  const matched = paths.map(baseName).map((name) => {
    const fits = after !== undefined && name.startsWith(before) && name.endsWith(after);
    return (fits && name.slice(before.length, name.length - after.length)) || name;
  });
  const subjects = new Set(matched).size === paths.length ? matched : paths;
  const names = format.map((column, i) => (column === "*" ? `column ${i + 1}` : column));
  const tables: Table[] = [];
  for (const [i, path] of paths.entries()) {
    let bytes: Uint8Array;
    try {
      bytes = files.read(path);
    } catch (error) {
      if (data?.length || paths.length > 1 || !isInputError(error)) throw error;
      return error.message;
    }
    const table = readTable(bytes, path, {
      names,
      separator: /\.csv$/i.test(path) ? undefined : " ",
      comment: "#",
      codes,
    });
    tables.push({
      ...table,
      columns: new Map(table.columns).set(datasetColumn, Array<string>(table.rows).fill(subjects[i])),
    });
  }
  return tables;
}
