// What writing R and writing Python share: comments, strings, long lists, and operators with their precedence.
import { toNumber, type Node } from "@firstpass/spec";
import type { ExportRequest } from "../adapter.ts";

const width = 100;

/** No character of the text can end the comment. */
export function comment(text: string, hanging = ""): string {
  const lines = text.replaceAll(/[\s\p{C}]+/gu, " ").match(/\S.{0,95}(?= |$)|\S+/g) ?? [];
  return lines.map((line, i) => `# ${i > 0 ? hanging : ""}${line}`).join("\n");
}

/** A literal in plain ASCII, with the escapes that R and Python share. */
export function quote(text: string): string {
  const escaped = text.replaceAll(/["\\]/g, "\\$&").replaceAll(/[^ -~]/gu, (character) => {
    // Neither a NUL nor half a surrogate pair can stand in an R string.
    const code = /[\p{Cs}]/u.test(character) ? 0xfffd : (character.codePointAt(0) as number) || 0xfffd;
    return code > 0xffff ? `\\U${code.toString(16).padStart(8, "0")}` : `\\u${code.toString(16).padStart(4, "0")}`;
  });
  return `"${escaped}"`;
}

export const indented = (text: string, by: string): string => text.replaceAll(/^(?=.)/gm, by);

/** Items between `open` and `close`: on one line if they fit, else a line for each, or filled lines if all are short. */
export function listed(open: string, items: readonly string[], close: string, indent = "  "): string {
  const line = `${open}${items.join(", ")}${close}`;
  if (line.length <= width - 12 && !line.includes("\n")) return line;
  const fills = items.every(({ length }) => length < 28);
  const rows: string[] = [];
  for (const item of items) {
    if (fills && rows.length > 0 && rows[rows.length - 1].length + item.length < width - 12)
      rows[rows.length - 1] += `, ${item}`;
    else rows.push(item);
  }
  return `${open}\n${indented(rows.join(",\n"), indent)}\n${close}`;
}

/** Whatever is text, with `separator` between. */
export const joined = (separator: string, ...parts: readonly (string | false | undefined)[]): string =>
  parts.filter(Boolean).join(separator);

export const sentences = (...all: readonly (string | false | undefined)[]): string[] =>
  all.filter((one) => typeof one === "string");

/** Users' text comes after the second line, since Python looks for the file's encoding in the first two. */
export function heading(
  request: ExportRequest,
  target: string,
  notes: readonly string[],
  differences: readonly string[],
): string {
  return joined(
    "\n",
    `# A model for ${target}, written by firstpass.\n#`,
    comment(`Source: ${joined(", ", request.origin, request.spec.title)}`),
    ...notes.map((note) => comment(note)),
    differences.length > 0 && "#\n# Where results will differ from firstpass's:",
    ...differences.map((difference) => comment(`- ${difference}`, "  ")),
  );
}

/** Code, and how tightly its outermost operator binds. */
export type Code = readonly [text: string, level: number];

export const levels = {
  choice: 0,
  or: 1,
  and: 2,
  not: 3,
  comparison: 4,
  sum: 5,
  product: 6,
  sign: 7,
  power: 8,
  atom: 9,
};

export const atLevel = ([text, level]: Code, lowest: number): string => (level < lowest ? `(${text})` : text);

export interface Language {
  readonly power: string;
  readonly infinity: string;
  name(name: string): string;
  /** Everything but arithmetic. */
  call(name: string, args: readonly Node[]): Code;
}

export function codeOf(node: Node, language: Language): Code {
  if (node.kind === "name") return [language.name(node.name), levels.atom];
  if (node.kind !== "call") {
    const value = toNumber(node.value);
    return [String(value).replace("Infinity", language.infinity), value < 0 ? levels.sign : levels.atom];
  }
  const operand = (i: number, lowest: number): string => atLevel(codeOf(node.args[i], language), lowest);
  if (node.name === "neg") return [`-${operand(0, levels.power)}`, levels.sign];
  if (node.name === "^") return [operand(0, levels.atom) + language.power + operand(1, levels.atom), levels.power];
  if (!/^[-+*/]$/.test(node.name)) return language.call(node.name, node.args);
  const level = node.name === "+" || node.name === "-" ? levels.sum : levels.product;
  return [`${operand(0, level)} ${node.name} ${operand(1, level + 1)}`, level];
}
