import { InputError } from "@firstpass/core";
import { strToU8, zipSync } from "fflate";
import { readTable, readTrials } from "../src/index.ts";

export const design = { factors: { Cond: ["comp", "incomp"] }, responses: ["correct", "error"] };
export const bytesOf = (content) => (typeof content === "string" ? new TextEncoder().encode(content) : content);
export const read = (content, data = {}, layout = design) =>
  readTrials([readTable(bytesOf(content), "trials.csv", data.format)], data, layout);

/** For each subject, cell and response, its times. */
export const timesOf = ({ subjects }) =>
  Object.fromEntries(
    subjects.map(({ name, cells }) => [name, cells.map(({ times }) => times.map((some) => [...some]))]),
  );

/** Files in memory, with * as the only wildcard. */
export function memory(contents) {
  return {
    read(path) {
      if (!Object.hasOwn(contents, path)) throw new InputError("Cannot read it.", { file: path });
      return bytesOf(contents[path]);
    },
    match(pattern) {
      const [start, end] = pattern.split("*");
      return end === undefined
        ? [pattern]
        : Object.keys(contents)
            .filter((path) => path.startsWith(start) && path.endsWith(end))
            .sort();
    },
    resolve: (from, path) => from.slice(0, from.lastIndexOf("/") + 1) + path,
  };
}

/** A workbook as Excel lays it out: shared strings, and no element for an empty cell. */
export function workbook(sheets) {
  const strings = [];
  const cell = (value, column, row) => {
    const at = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === null) return "";
    if (typeof value === "number") return `<c ${at}><v>${value.toPrecision(17)}</v></c>`;
    return `<c ${at} t="s"><v>${strings.push(value.replace("&", "&amp;")) - 1}</v></c>`;
  };
  const names = Object.keys(sheets);
  const parts = Object.fromEntries(
    names.map((name, i) => {
      const rows = sheets[name].map(
        (row, r) => `<row r="${r + 1}">${row.map((value, c) => cell(value, c, r)).join("")}</row>`,
      );
      return [`xl/worksheets/sheet${i}.xml`, `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`];
    }),
  );
  parts["xl/workbook.xml"] =
    `<workbook><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i}" r:id="rId${i}"/>`).join("")}</sheets></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] = names
    .map((_, i) => `<Relationship Id="rId${i}" Target="worksheets/sheet${i}.xml"/>`)
    .join("");
  parts["xl/sharedStrings.xml"] = `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`;
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
}
