// What goes to the terminal: JSON or tables on standard output, warnings on standard error.

/** One JSON document. JSON has no infinities, so they are "Inf" and "-Inf"; NaN is null. */
export function jsonOf(value: unknown, indent?: number): string {
  return JSON.stringify(
    value,
    (_, item: unknown) => {
      if (item === Infinity || item === -Infinity) return item > 0 ? "Inf" : "-Inf";
      return item instanceof Float64Array || item instanceof Int32Array ? Array.from(item) : item;
    },
    indent,
  );
}

/** Prints a verb's output as JSON or, by `render`, for people; and its warnings. */
export function show<T extends object>(
  flags: { json?: boolean },
  output: T,
  render: (output: T) => string | readonly string[],
): void {
  process.stdout.write(`${flags.json ? jsonOf(output, 2) : [render(output)].flat().filter(Boolean).join("\n\n")}\n`);
  for (const warning of (output as { warnings?: readonly string[] }).warnings ?? []) warn(warning);
}

export function warn(warning: string): void {
  process.stderr.write(`warning: ${printable(warning)}\n`);
}

/** Users' text must not steer the terminal. */
export function printable(text: string): string {
  return text.replaceAll(/(?!\n)\p{Cc}/gu, "\uFFFD");
}

/** To `digits` significant digits, but never rounding before the decimal point. */
export function formatNumber(value: number | null | undefined, digits: number = 4): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "-";
  if (!Number.isFinite(value)) return value > 0 ? "Inf" : "-Inf";
  const size = Math.abs(value);
  if (size > 0 && size < 1e-4) return Number(value.toPrecision(digits)).toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

export type TableCell = string | number | null | undefined;

/** Aligned columns, those of numbers to the right. A column with nothing in it is left out. */
export function formatTable(header: readonly string[], rows: readonly (readonly TableCell[])[]): string {
  const columns = header.flatMap((title, k) => {
    if (rows.length > 0 && rows.every((row) => row[k] === undefined || row[k] === "")) return [];
    const texts = [
      title,
      ...rows.map(({ [k]: cell }) => (typeof cell === "string" ? cell : cell === undefined ? "" : formatNumber(cell))),
    ].map(printable);
    const width = texts.reduce((widest, { length }) => Math.max(widest, length), 0);
    const numeric = k > 0 && texts.slice(1).every((text) => /^(-?(Inf|[\d.]+(e[-+]\d+)?%?)?)$/.test(text));
    return [texts.map((text) => (numeric ? text.padStart(width) : text.padEnd(width)))];
  });
  return columns[0]
    .map((_, i) =>
      columns
        .map((column) => column[i])
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
