// Text: joining, formatting and regular expressions.
import type { Args } from "../arguments.ts";
import { numbers, optionalNumbers, optionalStrings, strings, take } from "../coerce.ts";
import { exponential, fixed, formatNumbers } from "../format.ts";
import { syntactic } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { formatted, longest } from "../print.ts";
import { checkedLength, fail, unsupported } from "../signals.ts";
import {
  characters,
  define,
  integers,
  lengthOf,
  list,
  logicals,
  namesOf,
  range,
  withNames,
  type Functions,
  type RFunction,
  type Value,
} from "../values.ts";
import { commonLength } from "./operators.ts";

/** Text counts against the limits by its length. */
function sized(r: Interpreter, text: string): string {
  r.spend(checkedLength(text.length) >> 5);
  return text;
}

function paste(args: Args, r: Interpreter, separator: string): Value {
  const columns = args.dots().map(([, value]) => strings(value));
  const rows = range(Math.max(0, ...columns.map((one) => one.length))).map((i) =>
    sized(r, columns.map((one) => one[i % one.length]).join(separator)),
  );
  return characters(args.optional("collapse") ? [sized(r, rows.join(args.string("collapse")))] : rows);
}

function convert(kind: string, precision: number | undefined, value: Value): string {
  if (kind === "s") return strings(value)[0].slice(0, precision);
  if (value.type === "character") fail(`%${kind} needs a number`);
  const [one] = numbers(value);
  if (!Number.isFinite(one)) return strings(value)[0];
  if (kind === "d" || kind === "i") return Number.isInteger(one) ? fixed(one, 0) : fail("%d needs a whole number");
  if (kind === "f") return fixed(one, precision ?? 6);
  if (kind === "e") return exponential(one, precision ?? 6);
  const digits = Math.min(precision ?? 6, 50) || 1;
  const power = Number(exponential(one, digits - 1).split("e")[1]);
  const text = power < -4 || power >= digits ? exponential(one, digits - 1) : fixed(one, digits - 1 - power);
  return text.replace(/(\.\d*?)0+(?=e|$)/, "$1").replace(/\.(?=e|$)/, "");
}

function sprintf(args: Args, r: Interpreter): Value {
  const formats = args.strings("fmt");
  const values = args.dots().map(([, value]) => value);
  return characters(
    range(commonLength([formats.length, ...values.map(lengthOf)])).map((i) => {
      let next = 0;
      return sized(
        r,
        formats[i % formats.length].replaceAll(
          /%(?:(\d+)\$)?([-+ 0]*)(\d*)(?:\.(\d+))?(.)/g,
          (_, ...[position, flags, width, precision, kind]: string[]) => {
            if (kind === "%") return "%";
            if (!"sdifeg".includes(kind)) unsupported(`The format %${kind} is not followed. Use %s, %d, %f, %e or %g.`);
            const value = values[position ? Number(position) - 1 : next++] ?? fail("sprintf() has too few arguments");
            const text = convert(kind, precision ? Number(precision) : undefined, take(value, [i % lengthOf(value)]));
            const signed = kind !== "s" && !text.startsWith("-") ? (/[+ ]/.exec(flags)?.[0] ?? "") + text : text;
            const size = checkedLength(Number(width));
            if (flags.includes("-")) return signed.padEnd(size);
            return flags.includes("0") && kind !== "s"
              ? signed.replace(/^[-+ ]?/, (sign) => sign + "0".repeat(Math.max(0, size - signed.length)))
              : signed.padStart(size);
          },
        ),
      );
    }),
  );
}

const classes = new Map(
  Object.entries({
    alpha: "a-zA-Z",
    digit: "0-9",
    alnum: "a-zA-Z0-9",
    upper: "A-Z",
    lower: "a-z",
    space: "\\s",
    blank: " \\t",
    punct: "!-\\/:-@\\[-`{-~",
  }),
);

export function regex(pattern: string, isFixed = false, flags = ""): RegExp {
  if (isFixed) return new RegExp(pattern.replaceAll(/[^\w\s]/g, "\\$&"), flags);
  // A repeated group that itself repeats or branches, or many open repeats, can take longer than any limit on steps sees.
  if (/[*+}|?][^(]*\)[*+{]/.test(pattern.replaceAll(/\\./g, "x")) || (pattern.match(/[*+]|,\}/g) ?? []).length > 6)
    unsupported("This regular expression repeats too much to be followed. Simplify it.");
  try {
    return new RegExp(
      pattern.replaceAll(/\[:(\w+):\]/g, (whole, name: string) => classes.get(name) ?? whole),
      flags,
    );
  } catch {
    return unsupported(`The regular expression "${pattern}" cannot be followed. Simplify it.`);
  }
}

const options = "ignore.case = FALSE, perl = FALSE, fixed = FALSE";
const patternOf = (args: Args, flags = ""): RegExp =>
  regex(args.string("pattern"), args.flag("fixed"), flags + (args.flag("ignore.case") ? "i" : ""));

function eachText(signature: string, prepare: (args: Args) => (text: string, i: number) => string | null): RFunction {
  return define(signature, (args, r) => {
    const change = prepare(args);
    const changed = optionalStrings(args.get("x")).map((one, i) => (one === null ? null : change(one, i)));
    return characters(
      changed.map((one) => one && sized(r, one)),
      namesOf(args.get("x")),
    );
  });
}

const substitution = (flags: string): RFunction =>
  eachText(`pattern, replacement, x, ${options}`, (args) => {
    const pattern = patternOf(args, flags);
    const plain = args.string("replacement").replaceAll("$", "$$$$");
    const replacement = args.flag("fixed")
      ? plain
      : plain.replaceAll(/\\(.)/g, (_, next: string) => (next === "0" ? "$&" : /\d/.test(next) ? `$0${next}` : next));
    return (text) => text.replace(pattern, replacement);
  });

const test = (holds: (text: string, other: string) => boolean): RFunction =>
  define("x, affix", (args) => logicals(args.strings("x").map((one) => holds(one, args.string("affix")))));

function format(args: Args): Value {
  const value = args.get("x");
  const texts =
    value.type === "double"
      ? formatNumbers(optionalNumbers(value), args.number("digits"), args.number("nsmall"))
      : formatted(value);
  const width = checkedLength(Math.max(args.flag("trim") ? 0 : longest(texts), args.number("width")));
  checkedLength(width * texts.length);
  return characters(
    texts.map((one) => (value.type === "character" ? one.padEnd(width) : one.padStart(width))),
    namesOf(value),
  );
}

function glue(args: Args, r: Interpreter): Value {
  const pieces = args
    .dots()
    .flatMap(([, value]) => strings(value))
    .join("")
    .split(/\{([^{}]*)\}/);
  return r.call(
    "paste0",
    pieces.map((piece, i) =>
      i % 2 ? r.evaluate(r.parse(piece)[0] ?? fail("{} is empty"), args.scope) : characters([piece]),
    ),
  );
}

export const text: Functions = {
  paste: define("..., sep = ' ', collapse = NULL", (args, r) => paste(args, r, args.string("sep"))),
  paste0: define("..., collapse = NULL", (args, r) => paste(args, r, "")),
  sprintf: define("fmt, ...", sprintf),
  glue: define("...", glue),
  format: define("x, trim = FALSE, digits = 7, nsmall = 0, width = 0", format),
  formatC: define(
    "x, width = 0, digits = NULL, format = if (is.character(x)) 's' else 'g', flag = ''",
    "sprintf(paste0('%', flag, if (width != 0) width, if (!is.null(digits)) paste0('.', digits), format), x)",
  ),
  toupper: eachText("x", () => (one) => one.toUpperCase()),
  tolower: eachText("x", () => (one) => one.toLowerCase()),
  trimws: eachText("x", () => (one) => one.trim()),
  "make.names": eachText("x", () => syntactic),
  basename: eachText("x", () => (one) => one.replace(/\/+$/, "").split("/").at(-1) ?? ""),
  dirname: eachText("x", () => (one) => (one.includes("/") ? one.slice(0, one.lastIndexOf("/")) || "/" : ".")),
  strrep: eachText(
    "x, times",
    (args) => (one) => "".padEnd(checkedLength(one.length * Math.floor(args.number("times"))), one),
  ),
  substr: eachText("x, start, stop = 1e6", (args) => {
    const [starts, stops] = [args.numbers("start"), args.numbers("stop")];
    return (one, i) => one.slice(Math.max(0, starts[i % starts.length] - 1), Math.max(0, stops[i % stops.length]));
  }),
  str_extract: eachText("x, pattern", (args) => (one) => regex(args.string("pattern")).exec(one)?.[0] ?? null),
  sub: substitution(""),
  gsub: substitution("g"),
  grepl: define(`pattern, x, ${options}`, (args) => {
    const pattern = patternOf(args);
    return logicals(optionalStrings(args.get("x")).map((one) => one !== null && pattern.test(one)));
  }),
  grep: define(
    "pattern, x, ..., value = FALSE, invert = FALSE",
    "found <- grepl(pattern, x, ...) != invert; if (value) x[found] else which(found)",
  ),
  strsplit: define("x, split, fixed = FALSE, perl = FALSE", (args) => {
    const pattern = regex(args.string("split"), args.flag("fixed"));
    const pieces = args
      .strings("x")
      .map((one) => one.split(pattern))
      .map((all) => (all.at(-1) === "" ? all.slice(0, -1) : all));
    return list(
      pieces.map((one) => characters(one)),
      namesOf(args.get("x")),
    );
  }),
  nchar: define("x", (args) =>
    withNames(integers(args.strings("x").map((one) => [...one].length)), namesOf(args.get("x"))),
  ),
  startsWith: test((one, prefix) => one.startsWith(prefix)),
  endsWith: test((one, suffix) => one.endsWith(suffix)),
};
