import { formulaStart, toNumber } from "./values.ts";

type Field = string | number | boolean | null | undefined;

/** Comma-separated text as R, pandas and spreadsheets read it. Missing values are NA. */
export function writeCsv(header: readonly string[], rows: Iterable<readonly Field[]>): string {
  const lines = [header.map(field).join(",")];
  for (const row of rows) lines.push(row.map(field).join(","));
  return `${lines.join("\n")}\n`;
}

function field(value: Field): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "NA";
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value === "number") return String(value).replace("Infinity", "Inf");
  // An apostrophe keeps a spreadsheet from running the text as a formula; cleanText removes it again.
  const text = formulaStart.test(value) && Number.isNaN(toNumber(value)) ? `'${value}` : value;
  return /[",;\t\r\n]|^[\s#]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
