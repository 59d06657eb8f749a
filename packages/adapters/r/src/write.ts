// Writing R code. Users' text reaches it only through `quote`, `comment` and identifiers from a `Namer`.
import { cdfFile, type ExportCoefficient, type ExportRequest } from "@firstpass/data";
import { atLevel, codeOf, joined, levels, listed, quote, type Code, type Language } from "@firstpass/data/writing/code";
import type { Columns } from "@firstpass/data/writing/design";
import { uses, type Node } from "@firstpass/spec";

export const reservedWords: readonly string[] =
  "if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA NA_integer_ NA_real_ NA_character_ NA_complex_".split(
    " ",
  );

const otherNames = new Map(Object.entries({ if: "ifelse", min: "pmin", max: "pmax", missing: "is.na" }));
const operators = new Map(Object.entries({ "|": levels.or, "&": levels.and }));

/** An expression as R. `spell` gives the code for a name; `t` and `x` are vectors. */
export function rCode(node: Node, spell: (name: string) => string = (name) => name): string {
  const operand = (arg: Node, lowest = 0): string => atLevel(codeOf(arg, language), lowest);
  const call = (name: string, args: readonly Node[]): Code => {
    const [first, second, third] = args;
    const level = /^[=!<>]=$|^[<>]$/.test(name) ? levels.comparison : operators.get(name);
    if (level) return [`${operand(first, level + 1)} ${name} ${operand(second, level + 1)}`, level];
    if (name === "!") return [`!${operand(first, levels.atom)}`, levels.not];
    if (name === "isin")
      return [
        args
          .slice(1)
          .map((one) => call("==", [first, one])[0])
          .join(" | "),
        levels.or,
      ];
    // ifelse() gives only as many values as its condition has.
    if (name === "if" && !uses(first, "t") && !uses(first, "x"))
      return [`if (${operand(first)}) ${operand(second, levels.or)} else ${operand(third)}`, levels.choice];
    return [`${otherNames.get(name) ?? name}(${args.map((arg) => operand(arg)).join(", ")})`, levels.atom];
  };
  const language: Language = { power: "^", infinity: "Inf", name: spell, call };
  return operand(node);
}

export function literal(value: string | number | boolean | null): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  return value === null ? "NA" : String(value).replace("Infinity", "Inf");
}

export function vector(values: readonly (string | number | boolean | null)[]): string {
  return values.length === 1 ? literal(values[0]) : listed("c(", values.map(literal), ")");
}

/** A call with named arguments, given as code. Those that are undefined or false are left out. */
export function named(
  callee: string,
  args: Iterable<readonly [string, string | number | false | undefined]>,
  ...leading: string[]
): string {
  const tag = (name: string): string =>
    /^[A-Za-z][\w.]*$/.test(name) && !reservedWords.includes(name) ? name : quote(name);
  const given = [...args].flatMap(([name, code]) =>
    code === undefined || code === false ? [] : [`${tag(name)} = ${code}`],
  );
  return listed(`${callee}(`, [...leading, ...given], ")");
}

export function invoke(
  callee: string,
  args: Readonly<Record<string, string | number | false | undefined>>,
  ...leading: string[]
): string {
  return named(callee, Object.entries(args), ...leading);
}

export function byCoefficient(free: readonly ExportCoefficient[], read: (one: ExportCoefficient) => number): string {
  return free.length === 0
    ? "numeric(0)"
    : named(
        "c",
        free.map((one) => [one.name, literal(read(one))]),
      );
}

/** A column with long runs of one value is written by its runs. */
function columnCode(column: readonly (string | number | null)[]): string {
  const starts = column.flatMap((value, i) => (i > 0 && value === column[i - 1] ? [] : [i]));
  if (starts.length > column.length / 4) return vector(column);
  const lengths = starts.map((start, k) => (starts[k + 1] ?? column.length) - start);
  return listed("rep(", [vector(starts.map((start) => column[start])), vector(lengths)], ")");
}

/** Makes the data frame `trials`. */
export function readTrials({ trials }: ExportRequest, columns: Columns): string {
  if (!trials?.file)
    return `trials <- ${named(
      "data.frame",
      [...columns].map(([name, column]) => [name, columnCode(column)]),
    )}`;
  return joined(
    "\n",
    "# The trials lie beside this script. Outside Rscript, make that the working folder.",
    'script <- sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))',
    'folder <- if (length(script) == 1) dirname(gsub("~+~", " ", script, fixed = TRUE)) else "."',
    `trials <- read.csv(file.path(folder, ${quote(trials.file)}))`,
  );
}

/** Statements that run once the user switches them on. */
export function fitOnRequest(...statements: readonly (string | false)[]): string {
  return `run_fit <- FALSE # Set it to TRUE to fit.\nif (run_fit) {\n${joined("\n", ...statements).replaceAll(/^/gm, "  ")}\n}`;
}

/** For a crosscheck: saves what `cdfs`, which may use `times`, comes to. */
export function saveCdfs(times: readonly number[], cdfs: string): string {
  return `times <- ${vector(times)}\ncdfs <- ${cdfs}\nwriteLines(sprintf("%.12g", unlist(cdfs)), ${quote(cdfFile)})`;
}

/** Statements that give a CDF at `times` from `density`, which may use `grid`. Its steps are finest where times are short. */
export function integrated(density: string): string {
  return `grid <- seq(0.001, sqrt(max(times)), length.out = 1000)^2
density <- ${density}
cdf <- c(0, cumsum(diff(grid) * (head(density, -1) + tail(density, -1)) / 2))
approx(grid, cdf, times, rule = 2)$y`;
}
