// dplyr's verbs. Groups are the attribute "groups", which names columns.
import type { Args } from "../arguments.ts";
import { concatenate, elements, entries, flags, recycle, strings, take, unfactor } from "../coerce.ts";
import { deparse } from "../deparse.ts";
import { Environment, type Lazy } from "../environment.ts";
import {
  asFrame,
  counting,
  dataFrame,
  firstPositions,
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
import { fail, known, unsupported } from "../signals.ts";
import { isCall, nameOf, operandsOf } from "../syntax.ts";
import {
  attribute,
  characters,
  define,
  integers,
  isFrame,
  lengthOf,
  namesOf,
  nil,
  range,
  withAttributes,
  type Entry,
  type Functions,
  type List,
  type RFunction,
  type Value,
} from "../values.ts";
import { asFunction } from "./language.ts";
import { positions } from "./subset.ts";
import { columnOf, join } from "./tables.ts";
import { inData, injected, selected, selection } from "./tidyselect.ts";

export const asTibble = (frame: Value): Value =>
  withAttributes(frame, { class: characters(["tbl_df", "tbl", "data.frame"]), "row.names": counting(rowCount(frame)) });

const groupNames = (frame: Value): string[] => strings(attribute(frame, "groups"));
const grouped = (frame: Value, names: readonly string[]): Value =>
  withAttributes(frame, { groups: names.length > 0 ? characters(names) : nil });
const renumbered = (frame: Value, rows: readonly number[]): Value =>
  withAttributes(takeRows(frame, rows), { "row.names": counting(rows.length) });

interface Call {
  readonly r: Interpreter;
  readonly args: Args;
  readonly frame: List;
  readonly by: readonly string[];
  readonly dots: readonly Lazy[];
}

function verb(signature: string, run: (call: Call) => Value): RFunction {
  return define(`.data, ...${signature}`, (args, r) => {
    const frame = asFrame(args.get(".data"));
    const by = args.has(".by")
      ? [...selected(r, frame, [{ ...args.lazy(".by"), name: undefined }], args.scope).values()]
      : groupNames(frame);
    return run({ r, args, frame, by, dots: args.lazyDots.filter(({ code }) => code.kind !== "empty") });
  });
}

/** Each group's rows: sorted by the keys, or with `.by` in order of appearance. */
function groupsOf({ frame, by, args }: Call): number[][] {
  if (by.length === 0) return [range(rowCount(frame))];
  const keys = by.map((name) => columnOf(frame, name));
  const groups = [...positionsByKey(rowKeys(keys)).values()];
  return args.has(".by")
    ? groups
    : ordering(
        keys.map((key) =>
          take(
            key,
            groups.map(([first]) => first),
          ),
        ),
        [],
        true,
      ).map((k) => groups[k]);
}

/** The columns that one argument defines. */
function defined(r: Interpreter, arg: Lazy, frame: Value): Entry[] {
  const { code, scope } = arg;
  if (isCall(code, ":="))
    return [
      [
        strings(inData(r, { code: operandsOf(code)[0], scope }, frame))[0],
        inData(r, { code: operandsOf(code)[1], scope }, frame),
      ],
    ];
  if (code.kind !== "call" || !isCall(code, "across")) {
    const value = inData(r, arg, frame);
    return !arg.name && isFrame(value) ? entries(value) : [[arg.name ?? deparse(code), value]];
  }
  if (code.args.length > 2) unsupported("across() is followed with columns and one function only.");
  const change = code.args[1] && asFunction(r, inData(r, { code: code.args[1].code, scope }, frame), scope);
  const chosen = selection(
    r,
    frame,
    code.args.slice(0, 1).map((one) => ({ code: one.code })),
    scope,
  );
  return [...chosen]
    .filter(([, name]) => !groupNames(frame).includes(name))
    .map(([j, name]) => [name, change ? r.call(change, [elements(frame)[j]]) : elements(frame)[j]]);
}

function mutate(call: Call): Value {
  const groups = groupsOf(call);
  const parts = groups.map((rows) =>
    call.dots.reduce(
      (part: Value, arg) =>
        defined(call.r, arg, part).reduce((result, [name, column]) => withColumn(result, name, column), part),
      groups.length === 1 ? call.frame : takeRows(call.frame, rows),
    ),
  );
  if (parts.length <= 1) return parts[0] ?? call.frame;
  return withColumns(call.frame, entries(takeRows(stack(parts, false), ordering([integers(groups.flat())]))));
}

function summarise(call: Call): Value {
  const { r, frame, by, dots, args } = call;
  const parts = groupsOf(call).map((rows) => {
    const columns = new Map(by.map((name) => [name, take(columnOf(frame, name), rows.slice(0, 1))]));
    let part: Value = takeRows(frame, rows);
    for (const arg of dots) {
      for (const [name, value] of defined(r, arg, part)) {
        columns.set(name, value);
        // Later summaries see this one, at its own length.
        const visible: Map<string, Value> = new Map([...entries(part), [name, value]]);
        part = withAttributes({ ...part, values: [...visible.values()] } as List, {
          names: characters([...visible.keys()]),
        });
      }
    }
    return dataFrame([...columns]);
  });
  const keep = args.has(".by") ? "drop" : args.string(".groups");
  const stacked = stack(parts, false);
  return grouped(
    groupNames(frame).length > 0 ? asTibble(stacked) : stacked,
    keep === "drop" ? [] : keep === "keep" ? by : by.slice(0, -1),
  );
}

/** Keeps, of each group, the rows that `choose` gives. */
function keepRows(call: Call, choose: (part: Value) => number[], inOrder = false): Value {
  const groups = groupsOf(call);
  const rows = groups.flatMap((all) =>
    choose(groups.length === 1 ? call.frame : takeRows(call.frame, all))
      .filter((i) => i >= 0 && i < all.length)
      .map((i) => all[i]),
  );
  return renumbered(call.frame, inOrder ? rows.sort((a, b) => a - b) : rows);
}

function filter(call: Call): Value {
  return keepRows(
    call,
    (part) => {
      const tests = call.dots.map((arg) => {
        const test = arg.name
          ? fail(`filter() got "${arg.name} = ..."; write == to compare`)
          : known(inData(call.r, arg, part));
        return test.type === "logical" && [1, rowCount(part)].includes(lengthOf(test))
          ? flags(test)
          : fail("a condition of filter() must be TRUE or FALSE for each row");
      });
      return range(rowCount(part)).filter((i) => tests.every((test) => test[i % test.length] === 1));
    },
    true,
  );
}

function keepColumns(frame: Value, chosen: ReadonlyMap<number, string>): Value {
  const names = namesOf(frame) ?? [];
  const groups = groupNames(frame).map((name) => names.indexOf(name));
  const all = new Map([...groups.filter((j) => !chosen.has(j)).map((j) => [j, names[j]] as const), ...chosen]);
  return grouped(
    withColumns(
      frame,
      [...all].map(([j, name]) => [name, elements(frame)[j]]),
    ),
    groups.map((j) => all.get(j) ?? ""),
  );
}

const definedNames = ({ r, dots }: Call, frame: Value): string[] =>
  dots.flatMap((arg) =>
    arg.name
      ? [arg.name]
      : isCall(arg.code, "across")
        ? defined(r, arg, frame).map(([name]) => name)
        : [deparse(injected(r, arg.code, arg.scope))],
  );
const byName = (frame: Value, names: readonly string[]): Map<number, string> =>
  new Map(names.map((name) => [namesOf(frame)?.indexOf(name) ?? -1, name] as const).filter(([j]) => j >= 0));
const withComputed = (call: Call): Value =>
  mutate({
    ...call,
    by: [],
    dots: call.dots
      .map((arg) => ({ ...arg, code: injected(call.r, arg.code, arg.scope) }))
      .map((arg) => (arg.code.kind === "name" && !arg.name ? (columnOf(call.frame, arg.code.name), arg) : arg)),
  });

function joining(keepLeft: boolean, keepRight: boolean): RFunction {
  return define("x, y, by = intersect(names(x), names(y)), relationship", (args) => {
    const [x, y] = [asFrame(args.get("x")), asFrame(args.get("y"))];
    const right = args.strings("by");
    const joined = join(
      [x, y],
      [right.map((name, k) => namesOf(args.get("by"))?.[k] || name), right],
      [keepLeft, keepRight],
    );
    const order = (namesOf(x) ?? []).map((name) => (namesOf(joined)?.includes(name) ? name : `${name}.x`));
    return withColumns(
      withAttributes(x, { "row.names": attribute(joined, "row.names") }),
      [...byName(joined, [...order, ...(namesOf(joined) ?? [])])].map(([j, name]) => [name, elements(joined)[j]]),
    );
  });
}

function caseWhen(args: Args, r: Interpreter, matched?: Value): Value {
  const cases = args.dots().map(([, formula]) => {
    if (formula.type !== "language" || operandsOf(formula.code).length !== 2)
      return fail("each case is written condition ~ value");
    const [test, value] = operandsOf(formula.code).map((code) => known(r.evaluate(code, formula.scope)));
    return { test: flags(matched ? r.call("%in%", [matched, test]) : test), value };
  });
  const all = [...cases, { test: [1], value: args.get(".default") }];
  const length = Math.max(...all.map(({ test, value }) => Math.max(test.length, lengthOf(value))));
  const pool = concatenate(
    all.map(({ value }) => ["", recycle({ ...unfactor(value), attributes: undefined }, length)]),
  );
  return take(
    pool,
    range(length).map((i) => i + length * all.findIndex(({ test }) => test[i % test.length] === 1)),
  );
}

function bindRows(args: Args): Value {
  const parts = args
    .dots()
    .flatMap(([name, value]): Entry[] =>
      value.type === "list" &&
      value.values.every((one) => one.type === "list" || one.type === "null" || one.type === "unknown") &&
      !isFrame(value)
        ? entries(value)
        : [[name, value]],
    );
  const frames = parts.map(([name, value], k) => {
    const frame = isFrame(known(value)) ? value : dataFrame(entries(value));
    return args.optional(".id")
      ? dataFrame([[args.string(".id"), characters([name || String(k + 1)])], ...entries(frame)], rowCount(frame))
      : frame;
  });
  return stack(frames, true);
}

const rowsHere = (args: Args, r: Interpreter): number => rowCount(known(r.lookUp(".data", args.scope)));

export const dplyr: Functions = {
  filter: verb(", .by", filter),
  mutate: verb(", .by, .before, .after, .keep", (call) =>
    call.args.has(".keep") ? unsupported("mutate(.keep) is not followed. Use select().") : mutate(call),
  ),
  transmute: verb("", (call) => keepColumns(mutate(call), byName(mutate(call), definedNames(call, call.frame)))),
  summarise: verb(", .by, .groups = 'drop_last'", summarise),
  summarize: verb(", .by, .groups = 'drop_last'", summarise),
  select: verb("", ({ r, frame, dots, args }) => keepColumns(frame, selected(r, frame, dots, args.scope))),
  rename: verb("", ({ r, frame, dots, args }) =>
    keepColumns(frame, new Map([...byName(frame, namesOf(frame) ?? []), ...selected(r, frame, dots, args.scope)])),
  ),
  relocate: verb("", ({ r, frame, dots, args }) =>
    keepColumns(
      frame,
      new Map([
        ...selected(r, frame, dots, args.scope),
        ...[...byName(frame, namesOf(frame) ?? [])].filter(([j]) => !selected(r, frame, dots, args.scope).has(j)),
      ]),
    ),
  ),
  pull: verb(
    "",
    ({ r, frame, dots, args }) =>
      elements(frame).at(
        [
          ...selected(
            r,
            frame,
            dots.slice(0, 1).map((arg) => ({ ...arg, name: undefined })),
            args.scope,
          ).keys(),
        ][0] ?? -1,
      ) ?? nil,
  ),
  arrange: verb(", .by_group = FALSE", ({ r, frame, by, args, dots: written }) => {
    const leading = args.flag(".by_group") ? by.map((name) => r.ready(columnOf(frame, name))) : [];
    const dots = [...leading, ...written];
    const keys = dots.map(({ code, scope }) =>
      inData(r, { code: isCall(code, "desc") ? operandsOf(code)[0] : code, scope }, frame),
    );
    return dots.length === 0
      ? frame
      : renumbered(
          frame,
          ordering(
            keys,
            dots.map(({ code }) => isCall(code, "desc")),
            true,
          ),
        );
  }),
  group_by: verb(", .add = FALSE, .drop", (call) =>
    grouped(asTibble(withComputed(call)), [
      ...(call.args.flag(".add") ? call.by : []),
      ...definedNames(call, call.frame),
    ]),
  ),
  ungroup: verb("", ({ frame, dots }) =>
    grouped(
      frame,
      dots.length === 0 ? [] : groupNames(frame).filter((name) => !dots.some(({ code }) => nameOf(code) === name)),
    ),
  ),
  group_split: verb("", (call) => {
    const by = call.dots.length > 0 ? definedNames(call, call.frame) : call.by;
    return { type: "list", values: groupsOf({ ...call, by }).map((rows) => grouped(renumbered(call.frame, rows), [])) };
  }),
  distinct: verb(", .keep_all = FALSE", (call) => {
    const frame = withComputed(call);
    const keys = call.dots.length > 0 ? keepColumns(frame, byName(frame, definedNames(call, call.frame))) : frame;
    return renumbered(call.args.flag(".keep_all") ? frame : keys, firstPositions(elements(keys)));
  }),
  slice: verb(", .by", (call) =>
    keepRows(call, (part) =>
      positions(concatenate(call.dots.map((arg) => ["", inData(call.r, arg, part)])), rowCount(part)),
    ),
  ),
  drop_na: verb("", ({ r, frame, dots, args }) => {
    const looked = dots.length > 0 ? keepColumns(grouped(frame, []), selected(r, frame, dots, args.scope)) : frame;
    return renumbered(frame, positions(known(r.call("complete.cases", [looked])), rowCount(frame)));
  }),
  // For functions written in R here: the columns that their caller chose by the argument `name`.
  ".chosen": define("data, name", (args, r) => {
    const passed = args.scope.call()?.frame?.supplied.get(nameOf(args.code("name")) ?? "");
    const choice = passed ?? fail("no columns are chosen");
    return characters([...selected(r, args.get("data"), [{ ...choice, name: undefined }], args.scope).values()]);
  }),
  n: define("", (args, r) => integers([rowsHere(args, r)])),
  row_number: define("", (args, r) => counting(rowsHere(args, r))),
  inner_join: joining(false, false),
  left_join: joining(true, false),
  right_join: joining(false, true),
  full_join: joining(true, true),
  bind_rows: define("..., .id = NULL", bindRows),
  case_when: define("..., .default = NA", (args, r) => caseWhen(args, r)),
  case_match: define(".x, ..., .default = NA", (args, r) => caseWhen(args, r, args.get(".x"))),
  tibble: define("...", (args, r) => {
    const scope = new Environment(args.scope);
    for (const { name, code } of args.lazyDots.filter((arg) => arg.code.kind !== "empty"))
      scope.variables.set(name ?? deparse(code), r.evaluate(code, scope));
    return asTibble(dataFrame([...(scope.variables as Map<string, Value>)]));
  }),
  as_tibble: define("x", (args, r) => asTibble(known(r.call("as.data.frame", [args.get("x")])))),
};
