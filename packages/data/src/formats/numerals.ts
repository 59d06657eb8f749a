// Decimal commas and thousands separators, rewritten column by column to the spelling 1234.5.
import { InputError } from "@firstpass/core";
import type { Column, Table, Value } from "../table.ts";
import { listed, shown } from "../values.ts";

type Mark = "." | ",";

/** A number with this decimal mark, whose thousands may be grouped by the other mark, a space or an apostrophe. */
const spelling: Record<Mark, RegExp> = {
  ".": /^[-+]?(?:(?:[1-9]\d{0,2}(?:[,\s'’]\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/,
  ",": /^[-+]?(?:(?:[1-9]\d{0,2}(?:[.\s'’]\d{3})+|\d+)(?:,\d*)?|,\d+)(?:[eE][-+]?\d+)?$/,
};

interface Evidence {
  /** How many values can be read only with this decimal mark. */
  readonly only: Record<Mark, number>;
  /** The rows of values such as 1,234, which can be read both ways. */
  readonly either: number[];
  /** How many values are whole numbers from 100 to 999. */
  readonly hundreds: number;
  /** Some value has more than digits and a point. */
  readonly marked: boolean;
}

/** Undefined for a column of text. */
function weigh(column: Column): Evidence | undefined {
  const found = { only: { ".": 0, ",": 0 }, either: [] as number[], hundreds: 0, marked: false };
  let words = 0;
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    if (typeof value !== "string") continue;
    if (!/\D/.test(value)) {
      if (value.length === 3) found.hundreds++;
      continue;
    }
    const point = spelling["."].test(value);
    const comma = spelling[","].test(value);
    if (!point && !comma) {
      if (++words > column.length / 2) return undefined;
      continue;
    }
    found.marked ||= /[,\s'’]/.test(value);
    if (point !== comma) found.only[point ? "." : ","]++;
    else if (/[.,]/.test(value)) found.either.push(row);
  }
  return found;
}

export function withPlainNumbers(table: Table, stated?: Mark): Table {
  const evidence = new Map([...table.columns].map(([name, column]) => [name, weigh(column)]));
  const proven = ([".", ","] as const).filter((mark) => [...evidence.values()].some((one) => one?.only[mark]));
  const columns = new Map(table.columns);
  const changed: Record<Mark, string[]> = { ".": [], ",": [] };
  for (const [name, found] of evidence) {
    if (!found) continue;
    const column = table.columns.get(name) as Column;
    const mark = stated ?? decimalMark(found, column, proven);
    if (mark === "." && !found.marked) continue;
    // Files joined from several computers mix 0.5 and 0,5, and each of these has just one reading.
    const mixed = !stated && found.only["."] > 0 && found.only[","] > 0;
    const grouping = mark === "." ? /[,\s'’]/g : /[.\s'’]/g;
    let rewritten = false;
    const plain = Array.from(column, (value): Value => {
      if (typeof value !== "string") return value;
      if (mixed && /^[-+]?\d*[.,]\d+$/.test(value)) return value.replace(",", () => ((rewritten = true), "."));
      if (!spelling[mark].test(value)) return value;
      const result = value.replaceAll(grouping, "").replace(",", ".");
      rewritten ||= result !== value;
      return result;
    });
    if (stated === "," && found.only["."] > 0 && found.either.length > 0) {
      const row = found.either[0];
      throw new InputError(
        `data.format.decimal is ",", but column ${name} has decimal points, so ${shown(column[row] ?? "")} has two readings. Remove the setting, or mend the column.`,
        { file: table.name, line: table.lines?.[row] },
      );
    }
    if (!rewritten) continue;
    columns.set(name, plain);
    changed[mixed ? "," : mark].push(name);
  }
  const notes = [...(table.notes ?? [])];
  const override = stated ? "" : " Set data.format.decimal if that is wrong.";
  if (changed[","].length)
    notes.push(`Read ${listed(changed[","])} with decimal commas: 1.234,5 is 1234.5.${override}`);
  if (changed["."].length)
    notes.push(`Read ${listed(changed["."])} with thousands separators: 1,234 is 1234.${override}`);
  return { ...table, columns, notes };
}

function decimalMark({ only, either, hundreds }: Evidence, column: Column, proven: readonly Mark[]): Mark {
  if (only["."] || only[","] || either.length === 0) return only[","] > only["."] ? "," : ".";
  const [written, other]: Mark[] = String(column[either[0]]).includes(",") ? [",", "."] : [".", ","];
  // Among 512 and 734, 1,234 continues the scale only as a thousand and more.
  const small = either.every((row) => /^[-+]?\d\d?\D/.test(String(column[row])));
  if (small && hundreds > either.length / 10) return other;
  return written === "," && proven.length === 1 && small ? proven[0] : written;
}
