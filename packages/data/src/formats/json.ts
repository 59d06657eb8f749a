// JSON and JSON lines.
import { InputError } from "@firstpass/core";
import { limits } from "../limits.ts";
import type { Table } from "../table.ts";
import { tableOfValue, tooDeep, type Codes } from "./objects.ts";

/** Comment lines and Markdown fences. No line of JSON can start like one. */
const remarks = /^[ \t]{0,100}(?:\/\/|#|```).*$/gm;

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\{\s*["'}]|\[\s*[[{\]"])/.test(text.slice(0, 2000).replaceAll(remarks, ""));
}

/** One JSON document, or several one after another, as in JSON lines. */
export function readJson(text: string, file: string, codes: Codes): Table {
  const documents = splitDocuments(text.replaceAll(remarks, ""), file).map(({ source, line }) => ({
    value: parse(source, file, line),
    line,
  }));
  if (documents.length === 1) return { ...tableOfValue(documents[0].value, file, codes), notes: ["Read as JSON."] };
  const table = tableOfValue(
    documents.map(({ value }) => value),
    file,
    codes,
  );
  const lines = table.rows === documents.length ? documents.map(({ line }) => line) : undefined;
  return { ...table, lines, notes: ["Read as JSON lines."] };
}

/** Cuts the text where the brackets close, and checks the nesting before anything is built. */
function splitDocuments(text: string, file: string): { source: string; line: number }[] {
  const documents = [];
  let [depth, line, start, startLine] = [0, 1, 0, 1];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === "\n") line++;
    else if (char === "{" || char === "[") {
      if (depth === 0) [start, startLine] = [at, line];
      if (++depth > limits.nesting) throw tooDeep(file);
    } else if (depth === 0) {
      if (!/[\s,]/.test(char))
        throw new InputError(`This is not valid JSON: expected { or [, but found ${char}.`, { file, line });
    } else if (char === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
    } else if ((char === "}" || char === "]") && --depth === 0)
      documents.push({ source: text.slice(start, at + 1), line: startLine });
  }
  if (depth > 0)
    throw new InputError("The JSON that starts here never closes. Was the file cut short?", { file, line: startLine });
  return documents;
}

const leniencies = /"[^"\\]*(?:\\.[^"\\]*)*"|\bNaN\b|\bInfinity\b|,(?=\s{0,200}[\]}])/g;
/** Python's NaN and Infinity, and a comma before a closing bracket. Each stand-in is as long, to keep positions true. */
const standIns: Record<string, string> = { NaN: "[ ]", Infinity: "1e999999", ",": " " };

function parse(source: string, file: string, line: number): unknown {
  try {
    return JSON.parse(source);
  } catch {
    // Try again below, with leniency.
  }
  try {
    return JSON.parse(source.replaceAll(leniencies, (token) => (token[0] === '"' ? token : standIns[token])));
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const within = position === undefined ? 0 : source.slice(0, Number(position)).split("\n").length - 1;
    const placed = position !== undefined || !source.includes("\n");
    throw new InputError(`This is not valid JSON: ${message.replaceAll(/\s+/g, " ")}.`, {
      file,
      line: placed ? line + within : undefined,
    });
  }
}
