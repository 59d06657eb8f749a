// The text log that E-Prime writes beside each .edat file: frames of "Name: value" lines, inner frames first.
import type { Table } from "../table.ts";
import { tableOfObjects } from "./objects.ts";

export function isEprimeLog(text: string): boolean {
  return text.startsWith("*** Header Start ***");
}

/** A row for each innermost frame, with the values of the frames around it and of the header. */
export function readEprimeLog(text: string, file: string, codes?: ReadonlySet<string>): Table {
  const frames: { level: number; line: number; values: Map<string, string> }[] = [
    { level: 0, line: 1, values: new Map() },
  ];
  text.split("\n").forEach((content, i) => {
    const colon = content.indexOf(":");
    if (colon < 0) return;
    const [key, value] = [content.slice(0, colon).trim(), content.slice(colon + 1).trim()];
    if (key === "Level") frames.push({ level: Number(value), line: i + 1, values: new Map() });
    else frames[frames.length - 1].values.set(key, value);
  });
  const [header, ...logged] = frames;
  const around = [header];
  const rows: { line: number; values: Record<string, string> }[] = [];
  for (let i = logged.length - 1; i >= 0; i--) {
    const frame = logged[i];
    while (around.length > 1 && !(around[around.length - 1].level < frame.level)) around.pop();
    around.push(frame);
    if (i > 0 && logged[i - 1].level > frame.level) continue;
    rows.push({ line: frame.line, values: Object.fromEntries(around.flatMap((one) => [...one.values])) });
  }
  rows.reverse();
  const table = tableOfObjects(
    rows.map((row) => row.values),
    file,
    codes,
  );
  return { ...table, lines: rows.map((row) => row.line), notes: ["Read as an E-Prime text log."] };
}
