// Values as R prints them.
import { elements, entries, optionalNumbers, optionalStrings, strings, take } from "./coerce.ts";
import { formatNumbers } from "./format.ts";
import { rowCount, rowNames } from "./frames.ts";
import { known } from "./signals.ts";
import {
  classOf,
  dimnamesOf,
  dimOf,
  isFactor,
  isFrame,
  isVector,
  levelsOf,
  namesOf,
  range,
  type Value,
} from "./values.ts";

const width = 80;
const maxShown = 99_999;

/** The elements in a common format, without padding. */
export function formatted(value: Value, digits = 7, quote = false): string[] {
  if (value.type === "double") return formatNumbers(optionalNumbers(value), digits);
  if (value.type === "list") return elements(value).map((one) => formatted(one, digits).join(", "));
  if (value.type !== "character" && !isFactor(value)) return strings(value);
  const quoted = quote && !isFactor(value);
  return optionalStrings(value).map((one) =>
    one === null ? (quoted ? "NA" : "<NA>") : quoted ? JSON.stringify(one) : one,
  );
}

export const longest = (texts: readonly string[]): number => texts.reduce((most, one) => Math.max(most, one.length), 0);

function grid(labels: readonly string[], columns: readonly (readonly string[])[], left: boolean): string {
  const pad = (column: readonly string[], toLeft: boolean): string[] => {
    const size = longest(column);
    return column.map((one) => (toLeft ? one.padEnd(size) : one.padStart(size)));
  };
  const margin = pad(["", ...labels], true);
  const blocks = [margin];
  for (const column of columns.map((one) => pad(one, left))) {
    const last = blocks[blocks.length - 1];
    if (last !== margin && last[0].length + 1 + column[0].length > width) blocks.push(margin);
    blocks[blocks.length - 1] = blocks[blocks.length - 1].map((line, i) => `${line} ${column[i]}`);
  }
  return `${blocks.flat().join("\n")}\n`;
}

function printedVector(value: Value, digits: number): string {
  const cells = formatted(value, digits, true).slice(0, maxShown);
  if (cells.length === 0) return `${namesOf(value) ? "named " : ""}${classOf(value)[0]}(0)\n`;
  const names = namesOf(value);
  const size = Math.max(longest(cells), longest(names ?? []));
  const margin = names ? 0 : String(cells.length).length + 2;
  const perLine = Math.max(1, Math.floor((width - margin) / (size + 1)));
  const left = !names && (value.type === "character" || isFactor(value));
  const lines = range(Math.ceil(cells.length / perLine)).map((line) => {
    const row = (all: readonly string[]): string =>
      all
        .slice(line * perLine, (line + 1) * perLine)
        .map((one) => (left ? one.padEnd(size) : one.padStart(size)))
        .join(" ");
    return names ? `${row(names)} \n${row(cells)} \n` : `${`[${line * perLine + 1}]`.padStart(margin)} ${row(cells)}\n`;
  });
  return lines.join("") + (isFactor(value) ? `Levels: ${levelsOf(value).join(" ")}\n` : "");
}

export function printed(value: Value, digits = 7, path = ""): string {
  const dim = dimOf(value);
  if (isFrame(value)) {
    const rows = range(Math.min(rowCount(value), maxShown));
    return grid(
      rowNames(value).slice(0, maxShown),
      entries(value).map(([name, column]) => [name, ...formatted(take(column, rows), digits)]),
      false,
    );
  }
  if (dim?.length === 2) {
    const rows = range(Math.min(dim[0], maxShown));
    const columns = range(dim[1]).map((j) => [
      dimnamesOf(value, 1)?.[j] ?? `[,${j + 1}]`,
      ...formatted(
        take(
          value,
          rows.map((i) => i + j * dim[0]),
        ),
        digits,
        true,
      ),
    ]);
    const labels = dimnamesOf(value, 0) ?? rows.map((i) => `[${i + 1},]`.padStart(String(dim[0]).length + 3));
    return grid(labels, columns, value.type === "character");
  }
  if (isVector(known(value))) return printedVector(value, digits);
  if (value.type !== "list") return value.type === "null" ? "NULL\n" : `<${classOf(value)[0]}>\n`;
  let text = "";
  for (const [i, [name, one]] of entries(value).entries()) {
    const label = path + (name ? `$${name}` : `[[${i + 1}]]`);
    if (text.length < maxShown) text += `${label}\n${printed(one, digits, label)}\n`;
  }
  return text || "list()\n";
}
