// Reading files. Paths are relative to the script, and nothing is ever written.
import { isInputError } from "@firstpass/core";
import { decodeText } from "@firstpass/data";
import type { Args } from "../arguments.ts";
import { entries, strings } from "../coerce.ts";
import { asFactor, collate, dataFrame, rowCount, syntactic, uniqueNames, withColumns } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { runScript } from "../script.ts";
import { fail, unsupported } from "../signals.ts";
import type { Format, Reading } from "../sources.ts";
import {
  characters,
  define,
  isFrame,
  logicals,
  namesOf,
  withAttributes,
  type Functions,
  type RFunction,
  type Value,
} from "../values.ts";
import { letter, typeOf, withTypes } from "./column-types.ts";
import { asTibble } from "./dplyr.ts";
import { invisible } from "./output.ts";
import { regex } from "./text.ts";
import { selected } from "./tidyselect.ts";

const excelTypes = new Map(Object.entries({ guess: "?", text: "c", numeric: "d", logical: "l", skip: "_" }));
const savedObjects = /\.(rds|rdata|rda)$/i;

/** The separator, decimal mark and encoding are detected, so a file that R would misread is read rightly. */
function formatOf(args: Args, names: string): Format {
  const columnNames = args.optional(names);
  return {
    skip: args.number("skip") || undefined,
    names: columnNames?.type === "character" ? strings(columnNames) : undefined,
  };
}

function readFiles(r: Interpreter, paths: Value, reading: Reading): Value {
  if (paths.type === "unknown") return r.sources.unnamed(paths, reading);
  const frames = strings(paths).map((path) => r.sources.read(path, reading));
  return frames.length === 1 ? frames[0] : r.call("bind_rows", frames);
}

function readBase(args: Args, r: Interpreter): Value {
  const classes = args.optional("colClasses");
  const classOf = (name: string, j: number): string | undefined => {
    const all = classes ? strings(classes) : [];
    return classes && namesOf(classes) ? all[namesOf(classes)?.indexOf(name) ?? -1] : all[j % all.length];
  };
  const format = { ...formatOf(args, "col.names"), comment: args.string("comment.char") || undefined };
  const isText = (name: string, j: number): boolean => ["character", "factor"].includes(classOf(name, j) ?? "");
  const frame = readFiles(r, args.raw("file"), { format, missing: args.strings("na.strings"), isText });
  if (!isFrame(frame)) return frame;
  const written = namesOf(frame) ?? [];
  const names = args.flag("check.names") ? uniqueNames(written.map(syntactic)) : written;
  const isFactor = (name: string, j: number): boolean =>
    (classOf(name, j) ?? (args.flag("as.is") ? "" : "factor")) === "factor";
  const columns = entries(frame).map(
    ([name, column], j) =>
      [names[j], column.type === "character" && isFactor(name, j) ? asFactor(column) : column] as const,
  );
  const whole = dataFrame(
    columns.filter((_, j) => classOf(written[j], j) !== "NULL"),
    rowCount(frame),
  );
  const rows = args.number("nrows") < 0 ? whole : r.call("head", [whole, args.get("nrows")]);
  return args.optional("row.names") ? r.call(".withRowNames", [rows, args.get("row.names")]) : rows;
}

const baseReader = (comment: string): RFunction =>
  define(
    `file, header, sep, quote, dec, row.names = NULL, col.names = NULL, as.is = !stringsAsFactors, na.strings = "NA", colClasses = NULL, nrows = -1, skip = 0, check.names = TRUE, fill, strip.white, blank.lines.skip, comment.char = "${comment}", stringsAsFactors = FALSE, fileEncoding, encoding`,
    readBase,
  );

const tidyReader = (second: string): RFunction =>
  define(
    `file, ${second}col_names = TRUE, col_types = NULL, col_select, locale, na = c("", "NA"), quote, comment = "", trim_ws, skip = 0, n_max = Inf, guess_max, progress, show_col_types, escape_double, lazy, num_threads`,
    (args, r) => {
      const types = args.optional("col_types");
      const format = { ...formatOf(args, "col_names"), comment: args.string("comment") || undefined };
      const isText = (name: string, j: number): boolean => "cf".includes(letter(typeOf(types, name, j)));
      const frame = readFiles(r, args.raw("file"), { format, missing: args.strings("na"), isText });
      if (!isFrame(frame)) return frame;
      const typed = firstRows(args, r, types ? withTypes(r, frame, types) : frame);
      if (!args.has("col_select")) return typed;
      const chosen = selected(r, typed, [{ ...args.lazy("col_select"), name: undefined }], args.scope);
      return withColumns(
        typed,
        [...chosen].map(([j, name]) => [name, entries(typed)[j][1]]),
      );
    },
  );

const firstRows = (args: Args, r: Interpreter, frame: Value): Value =>
  asTibble(args.number("n_max") < rowCount(frame) ? r.call("head", [frame, args.get("n_max")]) : frame);

function readExcel(args: Args, r: Interpreter): Value {
  const written = args.optional("sheet");
  if (written && written.type !== "character" && args.number("sheet") !== 1)
    unsupported("A sheet's number is not followed. Give its name.");
  const sheet = written?.type === "character" ? args.string("sheet") : undefined;
  const names = args.optional("col_types") ? args.strings("col_types") : [];
  const typeAt = (j: number): string => excelTypes.get(names[j % names.length] ?? "guess") ?? "D";
  const frame = readFiles(r, args.raw("path"), {
    format: { ...formatOf(args, "col_names"), sheet },
    missing: args.strings("na"),
    isText: (_, j) => typeAt(j) === "c",
  });
  if (!isFrame(frame)) return frame;
  const types = characters([
    entries(frame)
      .map((_, j) => typeAt(j))
      .join(""),
  ]);
  return firstRows(args, r, withTypes(r, frame, types));
}

function listFiles(args: Args, r: Interpreter): Value {
  const folder = args.string("path").replace(/\/+$/, "");
  const root = r.sources.resolve(`${folder}/*`).slice(0, -1);
  const pattern = regex(args.string("pattern").replace(/^\*/, ""), false, args.flag("ignore.case") ? "i" : "");
  const given = r.sources.given();
  const listsScripts = pattern.test("x.R") && !pattern.test("x.csv");
  if (given.length > 0 && !listsScripts)
    return characters(given.map((path) => r.sources.listed(path, args.flag("full.names") ? path : undefined)));
  const names = r.request.files
    .match(`${root}${args.flag("recursive") ? "**/*" : "*"}`)
    .map((path) => (path.startsWith(root) ? path.slice(root.length) : (path.split("/").at(-1) ?? "")));
  const found = names.filter((name) => pattern.test(name.split("/").at(-1) ?? "")).sort(collate);
  if (found.length === 0)
    return r.unknown(
      "data",
      `The script finds no files in "${folder}". Pass the trial files as DATA, after the script's name.`,
    );
  return characters(found.map((name) => (args.flag("full.names") ? `${folder}/${name}` : name)));
}

function readText(r: Interpreter, written: string): { path: string; text: string } {
  const path = r.sources.resolve(written);
  try {
    return { path, text: decodeText(r.request.files.read(path), path) };
  } catch (error) {
    if (!isInputError(error)) throw error;
    r.unread = written;
    return fail(`"${written}" cannot be read. Put it there, relative to the script.`);
  }
}

function exists(r: Interpreter, path: string): boolean {
  // Saved R objects cannot be read, so the branch that computes them is the one to follow.
  if (savedObjects.test(path)) return false;
  try {
    return r.sources.given().length > 0 || r.request.files.read(r.sources.resolve(path)).length >= 0;
  } catch {
    return false;
  }
}

export const files: Functions = {
  "read.csv": baseReader(""),
  "read.csv2": baseReader(""),
  "read.delim": baseReader(""),
  "read.delim2": baseReader(""),
  "read.table": baseReader("#"),
  ".withRowNames": define("x, column", "rownames(x) <- x[[column]]; x[[column]] <- NULL; x"),
  read_csv: tidyReader(""),
  read_csv2: tidyReader(""),
  read_tsv: tidyReader(""),
  read_table: tidyReader(""),
  read_delim: tidyReader("delim, "),
  read_excel: define(
    "path, sheet = NULL, col_names = TRUE, col_types = NULL, na = '', trim_ws, skip = 0, n_max = Inf, guess_max, progress",
    readExcel,
  ),
  read_xlsx: define("...", "read_excel(...)"),
  fread: define(
    "input = file, file, sep, header, dec, na.strings = 'NA', stringsAsFactors = FALSE, skip = 0, col.names = NULL, data.table = TRUE",
    (args, r) => {
      const passed = ["na.strings", "stringsAsFactors", "skip", "col.names"].map(
        (name) => [name, args.get(name)] as const,
      );
      const frame = r.call("read.csv", [args.raw("input"), ...passed, ["check.names", logicals([false])]]);
      return args.flag("data.table")
        ? withAttributes(frame, { class: characters(["data.table", "data.frame"]) })
        : frame;
    },
  ),
  readRDS: define("file", (args, r) =>
    r.sources.outside(
      args.string("file"),
      "Only R reads an .rds file.",
      `readRDS(${JSON.stringify(args.string("file"))})`,
    ),
  ),
  read_rds: define("file", "readRDS(file)"),
  load: define("file, ...", (_, r) => {
    r.loading = r.place;
    return r.unknown("result", "Only R reads the file that is loaded here.");
  }),
  source: define("file, local = FALSE, ...", (args, r) => {
    const { path, text } = readText(r, args.string("file"));
    r.journal.changes++;
    runScript(r, path, text, args.flag("local") ? args.scope : r.global);
    return invisible(r);
  }),
  "list.files": define(
    "path = '.', pattern = '', all.files, full.names = FALSE, recursive = FALSE, ignore.case = FALSE",
    listFiles,
  ),
  dir: define("...", "list.files(...)"),
  "Sys.glob": define("paths", (args, r) => {
    const found =
      r.sources.given().length > 0
        ? r.sources.given()
        : args.strings("paths").flatMap((pattern) => r.request.files.match(r.sources.resolve(pattern)));
    return found.length > 0
      ? characters(found.map((path) => r.sources.listed(path, path)))
      : r.unknown("data", "The script finds no files. Pass the trial files as DATA, after the script's name.");
  }),
  "file.exists": define("...", (args, r) =>
    logicals(
      args
        .dots()
        .flatMap(([, value]) => strings(value))
        .map((path) => exists(r, path)),
    ),
  ),
  getActiveDocumentContext: define("", "list(path = './script.R')"),
  getSourceEditorContext: define("", "getActiveDocumentContext()"),
  getwd: define("", "'.'"),
  setwd: define("dir", (args, r) => {
    const folder = args.raw("dir");
    // Another machine's absolute path means nothing here, where the data lie beside the script.
    if (folder.type === "character" && !/^([/~\\]|\w:)/.test(strings(folder)[0] ?? "/"))
      r.sources.folder += `${strings(folder)[0]}/`;
    r.journal.changes++;
    return invisible(r);
  }),
  here: define("...", (args, r) => {
    const path =
      args
        .dots()
        .flatMap(([, value]) => strings(value))
        .join("/") || ".";
    // here() starts at the project's root, which is the script's folder or one above it.
    const matches = (candidate: string): boolean =>
      exists(r, candidate) || r.request.files.match(r.sources.resolve(`${candidate}/*`)).length > 0;
    return characters([["", "../", "../../"].map((up) => up + path).find(matches) ?? path]);
  }),
};
