// readr's col_types. Each type is its letter in the compact form.
import { entries, strings } from "../coerce.ts";
import { dataFrame, rowCount } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { fail, known } from "../signals.ts";
import { attribute, characters, define, namesOf, type Entry, type Functions, type Value } from "../values.ts";

const letters = { double: "d", integer: "i", number: "n", logical: "l", character: "c", skip: "_", guess: "?" };
const letterOf = new Map(Object.entries(letters));

/** The type that `types` gives a column. */
export function typeOf(types: Value | undefined, name: string, position: number): Value {
  if (!types) return characters(["?"]);
  if (types.type === "character" && !namesOf(types)) return characters([strings(types)[0][position] ?? "?"]);
  const all = entries(types);
  const own = all.find(([label]) => label === name) ?? all.filter(([label]) => !label)[position];
  return known((own ?? all.find(([label]) => label === ".default"))?.[1] ?? characters(["?"]));
}

export const letter = (type: Value): string => letterOf.get(strings(type)[0]) ?? strings(type)[0][0];

export function withTypes(r: Interpreter, frame: Value, types: Value): Value {
  const all = entries(frame);
  if (types.type === "character" && !namesOf(types) && strings(types)[0].length !== all.length)
    fail(`col_types needs a letter for each of the ${all.length} columns`);
  const columns = all.flatMap(([name, column], j): Entry[] => {
    const type = typeOf(types, name, j);
    if ("_-".includes(letter(type))) return [];
    return [[name, r.call(".parseColumn", [column, characters([letter(type)]), attribute(type, "levels")])]];
  });
  return dataFrame(columns, rowCount(frame));
}

export const columnTypes: Functions = {
  ...Object.fromEntries([...letterOf].map(([name, short]) => [`col_${name}`, define("", `"${short}"`)])),
  ...Object.fromEntries(["date", "datetime", "time"].map((name) => [`col_${name}`, define("...", '"D"')])),
  col_factor: define("levels = NULL, ordered", "structure('f', levels = levels)"),
  cols: define("..., .default = '?'", "list(..., .default = .default)"),
  cols_only: define("...", "list(..., .default = '_')"),
  ".parseColumn": define(
    "x, type, levels",
    `
    switch(type, "?" = , c = x, d = as.numeric(x), n = parse_number(gsub(",", "", x)),
      i = { x <- as.numeric(x); as.integer(ifelse(x == round(x), x, NA)) },
      l = if (is.numeric(x)) ifelse(x %in% 0:1, x == 1, NA) else as.logical(x),
      f = factor(x, levels %||% unique(x[!is.na(x)])),
      .unsupported("A column of dates or times"))`,
  ),
};
