// data.table's x[i, j, by], and its functions that change a table in place.
import type { Args } from "../arguments.ts";
import { concatenate, elements, entries, field, recycle, strings, take } from "../coerce.ts";
import { Environment, type Lazy } from "../environment.ts";
import {
  asFrame,
  dataFrame,
  maskOf,
  ordering,
  positionsByKey,
  rowCount,
  rowKeys,
  stack,
  takeRows,
  withColumn,
  withColumns,
} from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { explain } from "../script.ts";
import { fail, known, unsupported } from "../signals.ts";
import { calledName, isCall, nameOf, operandsOf, type Code } from "../syntax.ts";
import {
  characters,
  define,
  integers,
  isFactor,
  isVector,
  lengthOf,
  logicals,
  namedList,
  namesOf,
  range,
  withAttributes,
  type Entry,
  type Functions,
  type RFunction,
  type Value,
} from "../values.ts";
import { invisible } from "./output.ts";
import { positions } from "./subset.ts";
import { columnOf } from "./tables.ts";

const asDataTable = (frame: Value): Value =>
  withAttributes(dataFrame(entries(frame), rowCount(frame)), { class: characters(["data.table", "data.frame"]) });

/** A change in place shows under every name for the table, in the callers and in lists too. */
function inPlace(r: Interpreter, table: Value, from: Environment, change: () => Value): Value {
  let changed: Value;
  try {
    changed = change();
  } catch (error) {
    changed = explain(r, error);
  }
  const scopes = new Set([from]);
  for (const scope of scopes) {
    r.spend(scope.variables.size >> 3);
    if (scope.parent && scope !== r.global) scopes.add(scope.parent);
    for (const [name, variable] of scope.variables) {
      if (variable.type === "lazy") scopes.add(variable.scope);
      const held = variable.type === "lazy" ? variable.value : variable;
      if (held === table) r.assign(name, changed, scope);
      else if (held?.type === "list" && held.values.includes(table))
        r.assign(name, { ...held, values: held.values.map((one) => (one === table ? changed : one)) }, scope);
    }
  }
  invisible(r);
  return changed;
}

const isList = (code: Code): code is Code & { kind: "call" } => isCall(code, ".") || isCall(code, "list");

/** Columns that are written as text or numbers, as in x[, c("a", "b")] or x[, -1]. */
const isLiteral = (code: Code): boolean =>
  code.kind === "constant" || (/^[-c!:(]$/.test(calledName(code) ?? "") && operandsOf(code).every(isLiteral));

class Query {
  private readonly r: Interpreter;
  private readonly table: Value;
  private readonly scope: Environment;
  private readonly parts: ReadonlyMap<string, Lazy>;

  constructor(r: Interpreter, table: Value, scope: Environment, parts: ReadonlyMap<string, Lazy>) {
    this.r = r;
    this.table = table;
    this.scope = scope;
    this.parts = parts;
  }

  select(): Value {
    const { r, table, parts } = this;
    const code = parts.get("j")?.code;
    const rows = this.rows();
    if (!code) return asDataTable(takeRows(table, rows));
    const outer = code.kind === "name" && code.name.startsWith("..") ? code.name.slice(2) : undefined;
    if (outer || isLiteral(code) || parts.has("with")) {
      const isExclusion = isCall(code, "!") || isCall(code, "-");
      const written = outer ? ({ kind: "name", name: outer } as const) : isExclusion ? operandsOf(code)[0] : code;
      const chosen = this.columns(known(r.evaluate(written, this.scope)));
      const kept = isExclusion ? entries(table).filter(([name]) => !chosen.some(([one]) => one === name)) : chosen;
      return asDataTable(takeRows(withColumns(table, kept), rows));
    }
    const { keys, groups } = this.groups(rows);
    const results = groups.map((group, k) => known(this.evaluate(code, rows, group, keys, k)));
    if (keys.length === 0 && results[0].type !== "list") return results[0];
    const frames = results.map((result, k) => {
      const all: Entry[] = result.type === "list" ? entries(result) : [[labelOf(code), result]];
      const own = dataFrame(all.map(([name, column], j) => [name || `V${j + 1}`, column]));
      const first = range(rowCount(own)).map(() => groups[k][0]);
      return dataFrame([...keys.map(([name, key]): Entry => [name, take(key, first)]), ...entries(own)]);
    });
    return asDataTable(stack(frames, false));
  }

  update(code: Code & { kind: "call" }): Value {
    const [left, right] = operandsOf(code);
    const isNamed = code.args.every(({ name }) => name);
    const plain = nameOf(left);
    const names = isNamed
      ? code.args.map(({ name }) => name as string)
      : plain
        ? [plain]
        : strings(known(this.r.evaluate(left, this.scope)));
    const written: Code = isNamed ? { ...code, callee: { kind: "name", name: "list" } } : right;
    const rows = this.rows();
    const { keys, groups } = this.groups(rows);
    const results = groups.map((group, k) => this.evaluate(written, rows, group, keys, k));
    const isWhole = !this.parts.has("i") && keys.length === 0;
    const changedRows = integers(groups.flat().map((i) => rows[i] + 1));
    return names.reduce((table: Value, name, j) => {
      const pieces = results.map((result) => (result.type === "list" ? result.values[j % lengthOf(result)] : result));
      const unknown = pieces.find(({ type }) => type === "unknown");
      if (unknown || isWhole) return withColumn(table, name, unknown ?? pieces[0]);
      if (pieces.some((piece, k) => lengthOf(piece) !== 1 && lengthOf(piece) !== groups[k].length))
        fail(`:= needs one value of ${name}, or one for each row`);
      if (pieces.some(isFactor)) unsupported("A factor is not followed in := for some rows. Make it a factor after.");
      const value = concatenate(pieces.map((piece, k) => ["", recycle(piece, groups[k].length)]));
      const old = namesOf(table)?.includes(name) ? field(table, name) : undefined;
      if (old && !holds(old, value))
        unsupported(`data.table would force these values to the type of ${name}. Convert that column first.`);
      const before = old ?? recycle(logicals([null]), rowCount(table));
      return withColumn(table, name, this.r.call("[<-", [before, changedRows, ["value", value]]));
    }, this.table);
  }

  private rows(): number[] {
    const code = this.parts.get("i")?.code;
    const count = rowCount(this.table);
    if (!code) return range(count);
    const specials = new Environment(this.scope, [[".N", integers([count])]]);
    const isNegated = isCall(code, "!");
    const written = isNegated ? operandsOf(code)[0] : code;
    const index = known(this.r.evaluate(written, maskOf(this.table, specials)));
    if (!isVector(index) || index.type === "character" || isFactor(index) || (isNegated && index.type !== "logical"))
      unsupported("data.table's joins in x[i] are not followed. Use a condition, or merge().");
    return positions(isNegated ? this.r.call("!", [index]) : index, count).filter((i) => i >= 0);
  }

  private columns(chosen: Value): Entry[] {
    const names = namesOf(this.table) ?? [];
    const wanted = chosen.type === "character" ? strings(chosen) : positions(chosen, names.length).map((j) => names[j]);
    return wanted.map((name) => [name, columnOf(this.table, name)]);
  }

  /** Each group's positions among `rows`. */
  private groups(rows: readonly number[]): { keys: Entry[]; groups: number[][] } {
    const code = (this.parts.get("by") ?? this.parts.get("keyby"))?.code;
    if (!code) return { keys: [], groups: [range(rows.length)] };
    const frame = takeRows(this.table, rows);
    const isColumn = code.kind === "name" && namesOf(frame)?.includes(code.name);
    const by = known(this.inColumns(code, maskOf(frame, this.scope)));
    if (!isColumn && by.type !== "list" && by.type !== "character")
      unsupported("Write data.table's groups as by = .(name = expression).");
    const keys = isColumn
      ? [[labelOf(code), by] as const]
      : by.type === "list"
        ? entries(by)
        : strings(by).flatMap((text) => text.split(",").map((name): Entry => [name, columnOf(frame, name)]));
    const columns = keys.map(([, key]) => key);
    const groups = [...positionsByKey(rowKeys(columns)).values()];
    const firsts = groups.map(([first]) => first);
    const sorted = (): number[] =>
      ordering(
        columns.map((key) => take(key, firsts)),
        [],
        true,
      );
    return { keys, groups: this.parts.has("keyby") ? sorted().map((k) => groups[k]) : groups };
  }

  private evaluate(code: Code, rows: readonly number[], group: number[], keys: readonly Entry[], k: number): Value {
    const own = group.map((i) => rows[i]);
    this.r.spend((own.length * lengthOf(this.table)) >> 5);
    const part = takeRows(this.table, own);
    const stated = this.parts.get(".SDcols");
    const shown = stated
      ? this.columns(known(this.r.force(stated))).map(([name]): Entry => [name, field(part, name)])
      : entries(part).filter(([name]) => !keys.some(([key]) => key === name));
    const specials = new Environment(this.scope, [
      [".N", integers([own.length])],
      [".GRP", integers([k + 1])],
      [".I", integers(own.map((i) => i + 1))],
      [".SD", asDataTable(withColumns(part, shown))],
    ]);
    const single = keys.map(([name, key]): Entry => [name, take(key, group.slice(0, 1))]);
    return this.inColumns(code, new Environment(maskOf(part, specials), single));
  }

  private inColumns(code: Code, mask: Environment): Value {
    if (!isList(code)) return this.r.evaluate(code, mask);
    return namedList(code.args.map((arg) => [arg.name ?? labelOf(arg.code), this.r.evaluate(arg.code, mask)]));
  }
}

const labelOf = (code: Code): string => (code.kind === "name" ? code.name.replace(/^\.(N|I|GRP)$/, "$1") : "");

/** Whether a column's type takes the values without loss. */
function holds(column: Value, value: Value): boolean {
  if (!isVector(column) || !isVector(value)) return true;
  if (isFactor(column) && value.type === "character")
    return value.values.every((one) => one === null || strings(column).includes(one as string));
  const fits = { character: () => true, double: Number.isFinite, integer: Number.isInteger, logical: () => false };
  return column.type === value.type || value.values.every((one) => one === null || fits[column.type](one));
}

export function subsetDataTable(table: Value, args: Args, r: Interpreter): Value {
  const open = ["i", "j", "by"].filter((name) => !args.lazyDots.some((arg) => arg.name === name));
  const all = args.lazyDots.map((arg) => [arg.name ?? open.shift() ?? "...", arg] as const);
  const parts = new Map(all.filter(([, { code }]) => code.kind !== "empty"));
  const query = (): Query => {
    const odd = [...parts.keys()].find((name) => !/^(i|j|by|keyby|with|\.SDcols)$/.test(name));
    if (odd) unsupported(`The argument ${odd} of data.table's x[...] is not followed. Use merge() or dplyr here.`);
    return new Query(r, table, args.scope, parts);
  };
  const code = parts.get("j")?.code;
  if (parts.size === 0) return table;
  if (code?.kind !== "call" || !(isCall(code, ":=") || isCall(code, "let"))) return query().select();
  return inPlace(r, table, args.scope, () => query().update(code));
}

const setter = (signature: string, change: (x: Value, args: Args, r: Interpreter) => Value): RFunction =>
  define(signature, (args, r) => {
    const table = args.get("x");
    return inPlace(r, table, args.scope, () => change(asFrame(table), args, r));
  });

function renamed(table: Value, args: Args): Value {
  const names = namesOf(table) ?? [];
  const fresh = args.strings(args.has("new") ? "new" : "old");
  const chosen = positions(args.has("new") && args.has("old") ? args.get("old") : undefined, names.length, names);
  if (chosen.length !== fresh.length || (chosen.includes(-1) && !args.flag("skip_absent")))
    fail(`setnames() needs a new name for each old one, of ${names.join(", ")}`);
  return withColumns(
    table,
    elements(table).map((column, j) => [fresh[chosen.indexOf(j)] ?? names[j], column]),
  );
}

function sortedBy(table: Value, { lazyDots }: Args): Value {
  const descending = lazyDots.map(({ code }) => isCall(code, "-"));
  const keys = lazyDots.map(({ code }, k) => columnOf(table, nameOf(descending[k] ? operandsOf(code)[0] : code) ?? ""));
  if (keys.length === 0 || keys.some((key) => isVector(key) && key.values.includes(null)))
    unsupported("Sorting in place is followed by named columns without NA. Write x[order(...)].");
  return withColumns(table, entries(takeRows(table, ordering(keys, descending, true))));
}

export const dataTable: Functions = {
  "as.data.table": define("x", (args, r) => asDataTable(known(r.call("as.data.frame", [args.get("x")])))),
  "data.table": define("...", "as.data.table(data.frame(..., check.names = FALSE))"),
  rbindlist: define("l, use.names, fill, idcol = NULL", "as.data.table(bind_rows(l, .id = idcol))"),
  copy: define("x", (args) => ({ ...args.get("x") })),
  setDT: setter("x", asDataTable),
  setDF: setter("x", (table) => dataFrame(entries(table), rowCount(table))),
  setnames: setter("x, old, new, skip_absent = FALSE", renamed),
  setorder: setter("x, ...", sortedBy),
  setkey: setter("x, ...", sortedBy),
  fifelse: define("test, yes, no, na = NA", "if_else(test, yes, no, na)"),
  fcase: define(
    "..., default = NA",
    `
    cases <- list(...); result <- rep_len(default, length(cases[[1]]))
    for (k in rev(seq(1, length(cases), 2))) result <- ifelse(cases[[k]] %in% TRUE, cases[[k + 1]], result)
    result`,
  ),
  shift: define(
    "x, n = 1, fill = NA, type = 'lag'",
    `if (is.list(x) || length(n) != 1) .unsupported("shift() of several columns")
    if ((type == "lead") == (n < 0)) lag(x, abs(n), fill) else lead(x, abs(n), fill)`,
  ),
  uniqueN: define("x", "NROW(unique(x))"),
  "%between%": define("x, y", "x >= y[[1]] & x <= y[[2]]"),
  "%chin%": define("x, table", "x %in% table"),
  "%like%": define("vector, pattern", "grepl(pattern, vector)"),
};
