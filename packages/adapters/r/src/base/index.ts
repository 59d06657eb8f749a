// R's own functions, and those of the packages that scripts use to prepare data.
import { characters, doubles, logicals, namedList, range, type Entry, type RFunction } from "../values.ts";
import { applying } from "./apply.ts";
import { assigning } from "./assign.ts";
import { attributes } from "./attributes.ts";
import { columnTypes } from "./column-types.ts";
import { control } from "./control.ts";
import { dataTable } from "./data-table.ts";
import { derived } from "./derived.ts";
import { dplyr } from "./dplyr.ts";
import { files } from "./files.ts";
import { ignored, language } from "./language.ts";
import { maths } from "./maths.ts";
import { operators } from "./operators.ts";
import { output } from "./output.ts";
import { pivots } from "./pivots.ts";
import { statistics } from "./statistics.ts";
import { subsetting } from "./subset.ts";
import { tables } from "./tables.ts";
import { text } from "./text.ts";
import { tidy } from "./tidy.ts";
import { vectors } from "./vectors.ts";

let all: ReadonlyMap<string, RFunction> | undefined;

export function baseFunctions(): ReadonlyMap<string, RFunction> {
  const groups = [
    applying,
    assigning,
    attributes,
    columnTypes,
    control,
    dataTable,
    derived,
    dplyr,
    files,
    language,
    maths,
    operators,
    output,
    pivots,
    statistics,
    subsetting,
    tables,
    text,
    tidy,
    vectors,
  ];
  return (all ??= new Map(groups.flatMap((group) => Object.entries(group))));
}

export function constants(): Entry[] {
  const alphabet = (first: number): string[] => range(26).map((i) => String.fromCharCode(first + i));
  const machine = {
    "double.eps": Number.EPSILON,
    "double.xmax": Number.MAX_VALUE,
    "double.xmin": 2 ** -1022,
    "integer.max": 2 ** 31 - 1,
  };
  const knitrSettings = namedList([["set", { type: "builtin", name: "set", definition: ignored }]]);
  return [
    ["T", logicals([true])],
    ["F", logicals([false])],
    ["opts_chunk", knitrSettings],
    ["opts_knit", knitrSettings],
    ["pi", doubles([Math.PI])],
    ["letters", characters(alphabet(97))],
    ["LETTERS", characters(alphabet(65))],
    [".Machine", namedList(Object.entries(machine).map(([name, value]) => [name, doubles([value])]))],
  ];
}
