// The cell values of one sheet of an Office Open XML workbook (ECMA-376). A formula gives its stored result.
import { InputError, isInputError, suggest } from "@firstpass/core";
import { checkBytes, checkShape } from "../limits.ts";
import { isTimeName } from "../reading/usual-names.ts";
import type { Table } from "../table.ts";
import { listed } from "../values.ts";
import { compression } from "./compression.cjs";
import { isBlank, tableOfRows, type ReadOptions, type Row } from "./rows.ts";

interface Tag {
  /** Without its namespace; a closing tag starts with "/". */
  readonly name: string;
  readonly attributes: string;
  /** The text up to the next tag. */
  readonly text: string;
}

function* tags(xml: string): Generator<Tag> {
  for (const [, slash, name, attributes = "", text] of xml.matchAll(/<(\/?)([\w:]+)([\s/][^<>]*)?>([^<]*)/g))
    yield { name: slash + name.slice(name.indexOf(":") + 1), attributes, text };
}

const entities: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

function unescape(text: string): string {
  return text.replaceAll(
    /&(lt|gt|amp|quot|apos);|&#(x[\da-f]{1,5}|\d{1,6});|_(x[\dA-F]{4})_/gi,
    (all, name, code, excel) => (name ? (entities[name] ?? all) : String.fromCodePoint(Number(`0${code ?? excel}`))),
  );
}

function attribute({ attributes }: Tag, name: string): string | undefined {
  const at = Math.max(attributes.indexOf(` ${name}=`), attributes.indexOf(`:${name}=`));
  const start = at + name.length + 3;
  return at < 0 ? undefined : attributes.slice(start, attributes.indexOf(attributes[start - 1], start));
}

export function readXlsx(bytes: Uint8Array, file: string, options: ReadOptions): Table {
  const part = partReader(bytes, file);
  const targets = new Map<string | undefined, string>();
  for (const tag of tags(part("xl/_rels/workbook.xml.rels")))
    targets.set(attribute(tag, "Id"), (attribute(tag, "Target") ?? "").replace(/^(\/xl\/)?/, "xl/"));
  const sheets = [...tags(part("xl/workbook.xml"))]
    .filter((tag) => tag.name === "sheet")
    .map((tag) => ({
      name: unescape(attribute(tag, "name") ?? ""),
      path: targets.get(attribute(tag, "id")) ?? "",
      hidden: (attribute(tag, "state") ?? "visible") !== "visible",
    }));
  if (sheets.length === 0)
    throw new InputError("It is a zip archive but no xlsx workbook. Unpack it, or save the trials as xlsx or CSV.", {
      file,
    });
  const names = sheets.map((sheet) => sheet.name);
  const wanted = sheets.filter(({ name, hidden }) => (options.sheet === undefined ? !hidden : name === options.sheet));
  if (options.sheet !== undefined && wanted.length === 0)
    throw new InputError(`It has no sheet "${options.sheet}". ${suggest(options.sheet, names)}`, { file });
  const strings = sharedStrings(part("xl/sharedStrings.xml"));
  const filled = wanted
    .map(({ name, path }) => ({ name, rows: sheetRows(part(path), strings, file) }))
    .filter(({ rows }) => rows.length > 0);
  const timed = filled.filter(({ rows }) => rows.slice(0, 100).some(({ fields }) => fields.some(isTimeName)));
  const candidates = timed.length > 0 ? timed : filled;
  if (candidates.length > 1)
    throw new InputError(
      `Several sheets could hold the trials: ${listed(candidates.map(({ name }) => name))}. Choose one with data.format.sheet.`,
      { file },
    );
  const { name, rows } = candidates[0] ?? { name: "", rows: [] };
  const kept = rows.filter(({ line }) => line > (options.skip ?? 0));
  return tableOfRows(() => kept, file, options, [`Read the sheet "${name}" of an xlsx workbook.`]);
}

/** Unpacks parts on demand, within the limit for all of them together. A part that is absent is empty. */
function partReader(bytes: Uint8Array, file: string): (path: string) => string {
  let unpacked = 0;
  return (path) => {
    try {
      const parts = compression().unzipSync(bytes, {
        filter: ({ name, originalSize }) => {
          if (name === path) checkBytes((unpacked += originalSize), file, "Unpacked, the workbook has");
          return name === path;
        },
      });
      return new TextDecoder().decode(Object.values(parts)[0]);
    } catch (error) {
      if (isInputError(error)) throw error;
      throw new InputError("The workbook is damaged or cut short. Save it again, as xlsx or CSV.", { file });
    }
  };
}

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  let phonetic = false;
  for (const { name, text } of tags(xml)) {
    if (name === "si") strings.push("");
    else if (name.endsWith("rPh")) phonetic = name === "rPh";
    else if (name === "t" && !phonetic && strings.length > 0) strings[strings.length - 1] += unescape(text);
  }
  return strings;
}

function sheetRows(xml: string, strings: readonly string[], file: string): Row[] {
  const rows: Row[] = [];
  let row: Row = { fields: [], line: 0 };
  let [column, width] = [-1, 0];
  let type: string | undefined;
  for (const tag of tags(xml)) {
    if (tag.name === "row") [row, column] = [{ fields: [], line: Number(attribute(tag, "r") ?? row.line + 1) }, -1];
    else if (tag.name === "c") {
      const letters = /^[A-Z]{1,3}/.exec(attribute(tag, "r") ?? "")?.[0];
      column = letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1 : column + 1;
      type = attribute(tag, "t");
    } else if ((tag.name === "v" || tag.name === "t") && column >= 0) {
      const text = cellText(tag.text, type, strings);
      if (isBlank(text)) continue;
      if (row.fields.length === 0) rows.push(row);
      checkShape(rows.length, (width = Math.max(width, column + 1)), file);
      row.fields[column] = (row.fields[column] ?? "") + text;
    }
  }
  return rows.map(({ fields, line }) => ({ fields: Array.from({ length: width }, (_, i) => fields[i] ?? ""), line }));
}

function cellText(text: string, type: string | undefined, strings: readonly string[]): string {
  if (text === "") return "";
  if (type === "s") return strings[Number(text)] ?? "";
  if (type === "b") return text === "1" ? "TRUE" : "FALSE";
  // Excel stores 0.512 as 0.51200000000000001.
  return type === undefined || type === "n" ? String(Number(text)) : unescape(text);
}
