import { InputError } from "@firstpass/core";
import type { DataSpec } from "@firstpass/spec";
import { compression } from "./formats/compression.cjs";
import { readDelimited } from "./formats/delimited.ts";
import { decode, startsWith } from "./formats/encoding.ts";
import { isEprimeLog, readEprimeLog } from "./formats/eprime.ts";
import { withPlainNumbers } from "./formats/numerals.ts";
import { looksLikeJson, readJson } from "./formats/json.ts";
import type { ReadOptions } from "./formats/rows.ts";
import { readXlsx } from "./formats/xlsx.ts";
import { checkBytes } from "./limits.ts";
import type { Files, Table } from "./table.ts";

/** Formats that are not read, by their first bytes, and the way out of each. */
const foreign: [start: string, advice: string][] = [
  ["\xd0\xcf\x11\xe0", "an old Excel file, an encrypted workbook or an E-Prime .edat file. Save it as xlsx or CSV"],
  ["RDX", 'an R data file. In R, load it and use write.csv(data, "trials.csv")'],
  ["X\n\0\0", 'an R data file. In R, use write.csv(readRDS(file), "trials.csv")'],
  ["$FL", "an SPSS file. Save it as CSV"],
  ["MATLAB ", "a MATLAB file. Write the trials with writetable"],
  ["PAR1", "a Parquet file. Save it as CSV"],
  ["version https://git-lfs", "a Git LFS pointer. Fetch the data with git lfs pull"],
];

/** Tells the format by the content, never by the file's name. */
export function readTable(bytes: Uint8Array, name: string, format: ReadOptions = {}): Table {
  checkBytes(bytes.length, name);
  const content = startsWith(bytes, [0x1f, 0x8b]) ? gunzip(bytes, name) : bytes;
  const start = String.fromCharCode(...content.subarray(0, 32));
  const advice = foreign.find(([mark]) => start.startsWith(mark))?.[1];
  if (advice) throw new InputError(`This is ${advice}.`, { file: name });
  const table = start.startsWith("PK\x03\x04") ? readXlsx(content, name, format) : readText(content, name, format);
  return withPlainNumbers(table, format.decimal);
}

function readText(bytes: Uint8Array, name: string, format: ReadOptions): Table {
  const { text, encoding } = decode(bytes, name, format.encoding);
  const guessed = encoding === "Windows-1252" ? " If letters look wrong, set data.format.encoding." : "";
  const notes = encoding === "UTF-8" ? [] : [`The text is ${encoding}.${guessed}`];
  const isJson = looksLikeJson(text);
  if (!isJson && !isEprimeLog(text)) return readDelimited(text, name, format, notes);
  const table = (isJson ? readJson : readEprimeLog)(text, name, format.codes);
  return { ...table, notes: [...notes, ...(table.notes ?? [])] };
}

function gunzip(bytes: Uint8Array, file: string): Uint8Array {
  // The last four bytes state the unpacked size, and no more than that is unpacked.
  const size = bytes.subarray(-4).reduceRight((sum, byte) => sum * 256 + byte, 0);
  checkBytes(size, file, "It is cut short, or unpacks to");
  try {
    return compression().gunzipSync(bytes);
  } catch {
    throw new InputError("The compressed file is damaged or cut short.", { file });
  }
}

/**
 * Reads the files that a spec names, or those of `override`, which are relative to the working folder.
 * The design's `levels` are not missing values, even if one is spelled like one, as dRiftDM's condition null is.
 */
export function readTables(
  data: DataSpec,
  files: Files,
  specPath: string,
  override?: readonly string[],
  levels: readonly string[] = [],
): Table[] {
  const codes = [data.responses, ...Object.values(data.levels ?? {})].flatMap((map) => Object.values(map ?? {}).flat());
  const format = { ...data.format, codes: new Set([...codes.map(String), ...levels]) };
  const read = (patterns: readonly string[]): Table[] => {
    const paths = patterns.flatMap((pattern) => {
      const matches = files.match(pattern);
      if (matches.length === 0) throw new InputError(`No file matches "${pattern}". Check the path.`);
      return matches;
    });
    return [...new Set(paths)].map((path) => readTable(files.read(path), path, format));
  };
  const nearSpec = (patterns: readonly string[]): string[] =>
    patterns.map((pattern) => files.resolve(specPath, pattern));
  const sets = Object.entries(data.sets?.files ?? {});
  if (override?.length) {
    const tables = read(override);
    const factor = data.sets?.factor;
    if (factor === undefined || tables.every((table) => table.columns.has(factor))) return tables;
    if (tables.length === sets.length) return tables.map((table, i) => ({ ...table, set: sets[i][0] }));
    const order = sets.map(([level]) => level).join(", ");
    throw new InputError(
      `Give one file for each data set (${order}), in that order, or files with a column ${factor}.`,
    );
  }
  if (sets.length > 0)
    return sets.flatMap(([set, patterns]) => read(nearSpec(patterns)).map((table) => ({ ...table, set })));
  if (data.files?.length) return read(nearSpec(data.files));
  throw new InputError("No trials were given. Name a data file after the model, or under data.files in the spec.", {
    file: specPath,
  });
}
