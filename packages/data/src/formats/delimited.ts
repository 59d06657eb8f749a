// Text with a row on each line. The splitting is on the hot path of a large study, so it is done here in one pass.
import { InputError, isInputError } from "@firstpass/core";
import { checkShape } from "../limits.ts";
import type { Table } from "../table.ts";
import { looksNumeric } from "../values.ts";
import { firstRows, isBlank, tableOfRows, usualWidth, type ReadOptions, type Row } from "./rows.ts";

/** In order of preference. A space stands for any run of spaces and tabs. */
const separators = new Map(
  Object.entries({ "\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces" }),
);
const spelledOut = new Map(Object.entries({ tab: "\t", "\\t": "\t", space: " ", whitespace: " ", "": " " }));

interface Dialect {
  readonly separator: string;
  /** A quote inside quotes is written \" and not "". */
  readonly backslash?: boolean;
  readonly comment?: string;
  readonly skip: number;
}

export function readDelimited(text: string, file: string, options: ReadOptions, notes: string[]): Table {
  // Excel takes the separator from a first line such as sep=;
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(text.slice(0, 200))?.[1];
  const base = { comment: options.comment, skip: options.skip ?? (declared ? 1 : 0) };
  const stated = options.separator ?? declared;
  const separator = stated === undefined ? detectSeparator(text, base) : (spelledOut.get(stated) ?? stated);
  if (separator.length !== 1 || separator === '"' || separator === "\n")
    throw new InputError('data.format.separator must be one character other than a quote, or "tab" or "space".');
  const described = `Fields are separated by ${separators.get(separator) ?? `"${separator}"`}.`;
  const read = (backslash: boolean): Table =>
    tableOfRows(() => splitRows(text, file, { ...base, separator, backslash }), file, options, [...notes, described]);
  try {
    return read(false);
  } catch (error) {
    if (isInputError(error) && text.includes('\\"')) return read(true);
    throw error;
  }
}

/** The separator that cuts the first lines into equally many fields, with the most numbers among them. */
function detectSeparator(text: string, base: Omit<Dialect, "separator">): string {
  const start = text.slice(0, 500_000);
  let best = { separator: ",", merit: 0 };
  for (const separator of separators.keys()) {
    if (separator !== " " && !start.includes(separator)) continue;
    const sample = firstRows(splitRows(start, undefined, { ...base, separator }));
    const width = usualWidth(sample.filter(({ fields }) => fields.length > 1));
    const regular = sample.filter(({ fields }) => fields.length === width);
    if (regular.length === 0) continue;
    const numbers = regular.flatMap(({ fields }) => fields.filter((field) => looksNumeric(field.trim()))).length;
    const merit = (regular.length / sample.length) * (0.01 + (numbers / regular.length) ** 2 / width);
    // Spaces also match tabs and the gaps within text, so they must do clearly better.
    if (merit > best.merit * (separator === " " ? 1.5 : 1)) best = { separator, merit };
  }
  return best.separator;
}

/** Without `file`, broken quoting is let pass, for trying out a separator. */
function* splitRows(text: string, file: string | undefined, dialect: Dialect): Generator<Row> {
  const { separator, comment, skip } = dialect;
  const spaced = separator === " ";
  const isPadding = (at: number): boolean => text[at] === " " || (text[at] === "\t" && separator !== "\t");
  const endsField = (at: number): boolean =>
    text[at] === separator ||
    text[at] === "\n" ||
    (spaced && text[at] === "\t") ||
    (!!comment && text.startsWith(comment, at));
  const lineEnd = (at: number): number => (text.indexOf("\n", at) + 1 || text.length + 1) - 1;
  let at = 0;
  let line = 1;
  for (; line <= skip && at < text.length; line++) at = lineEnd(at) + 1;
  for (; at < text.length; at++, line++) {
    const row: Row = { fields: [], line };
    for (;;) {
      while (isPadding(at)) at++;
      if (spaced && (at >= text.length || endsField(at))) break;
      const quoted = text[at] === '"' ? readQuoted(text, at, dialect.backslash) : undefined;
      let after = quoted?.end ?? at;
      if (quoted && !spaced) while (isPadding(after)) after++;
      if (quoted && (after >= text.length || endsField(after))) {
        row.fields.push(quoted.value);
        if (quoted.value.includes("\n")) line += quoted.value.split("\n").length - 1;
        at = after;
      } else {
        if (
          text[at] === '"' &&
          file !== undefined &&
          (!quoted || quoted.value.includes("\n") || quoted.value.includes(separator))
        )
          throw new InputError(
            'A quote opens here and does not close at the end of its field. Write an inner quote as "".',
            {
              file,
              line,
            },
          );
        const start = at;
        while (at < text.length && !endsField(at)) at++;
        row.fields.push(text.slice(start, at));
      }
      if (file !== undefined) checkShape(0, row.fields.length, file);
      if (spaced) continue;
      if (text[at] !== separator) break;
      at++;
    }
    if (text[at] !== "\n") at = lineEnd(at);
    if (!row.fields.every(isBlank)) yield row;
  }
}

function readQuoted(text: string, open: number, backslash = false): { value: string; end: number } | undefined {
  let escaped = false;
  for (let at = open + 1; at < text.length; at++) {
    if (backslash ? text[at] === "\\" : text[at] === '"' && text[at + 1] === '"') {
      escaped = true;
      at++;
    } else if (text[at] === '"') {
      const value = text.slice(open + 1, at);
      return { value: escaped ? value.replaceAll(backslash ? /\\(["\\])/g : /"(")/g, "$1") : value, end: at + 1 };
    }
  }
  return undefined;
}
