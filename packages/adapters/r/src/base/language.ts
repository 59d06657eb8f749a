// Scopes, calls, code as data, and loading packages.
import type { Args } from "../arguments.ts";
import { entries, strings } from "../coerce.ts";
import { deparse } from "../deparse.ts";
import { Environment } from "../environment.ts";
import { maskOf } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { fail, Jump, known } from "../signals.ts";
import { callCode, nameOf, type Code } from "../syntax.ts";
import {
  characters,
  classOf,
  define,
  integers,
  isFunction,
  logicals,
  nil,
  type Functions,
  type RFunction,
  type Value,
} from "../values.ts";
import { invisible } from "./output.ts";

/** A function, given as itself, by name, or as a purrr formula such as `~ .x + 1`. */
export function asFunction(r: Interpreter, value: Value, scope: Environment): Value {
  if (value.type === "character") return r.findFunction(strings(value)[0], scope) ?? r.absent(strings(value)[0]);
  if (value.type !== "language" || value.code.kind !== "call")
    return isFunction(known(value)) ? value : fail("a function is needed here");
  const parameters = [
    [".x", "..1"],
    [".y", "..2"],
    [".", "..1"],
  ].map(([name, from]) => ({ name, code: { kind: "name", name: from } as const }));
  const body = value.code.args.at(-1)?.code ?? value.code;
  return {
    type: "closure",
    scope: value.scope,
    code: { kind: "function", parameters: [{ name: "...", code: { kind: "empty" } }, ...parameters], body },
  };
}

const scopeValue = (scope: Environment): Value => ({ type: "environment", scope });

function scopeOf(args: Args, name: string): Environment {
  const value = args.optional(name);
  if (!value) return args.scope;
  return value.type === "environment" ? value.scope : maskOf(value, args.scope);
}

const frameOf = (args: Args) => args.scope.call()?.frame ?? fail(`${args.called.name}() works only inside a function`);

function attach(r: Interpreter, names: readonly string[]): Value {
  for (const name of names) r.catalogue.attach(name);
  r.journal.changes++;
  return invisible(r, logicals([true]));
}

const library = define("package, ..., character.only = FALSE", (args, r) =>
  attach(r, args.flag("character.only") ? args.strings("package") : [nameOf(args.code("package")) ?? ""]),
);

/** For what only sets up the R session. */
export const ignored: RFunction = define("...", (_, r) => attach(r, []));
const settings =
  "install.packages install_github options Sys.setenv Sys.setlocale gc Sys.sleep graphics.off theme_set on.exit dir.create flush.console detach stopCluster clusterExport clusterEvalQ makeCluster registerDoParallel plan i_am";

function dispatch(args: Args, r: Interpreter, generic: string, classes: readonly string[]): Value {
  const { args: passed, caller } = frameOf(args);
  const builtin = r.catalogue.find(generic);
  return (
    r.dispatch(generic, [...classes, "default"], passed, caller) ??
    (builtin ? r.applyBuiltin(builtin, passed, caller) : fail(`${generic}() has no method for this object`))
  );
}

function matchArgument(args: Args, r: Interpreter): Value {
  const name = nameOf(args.code("arg"));
  const choices = args.has("choices")
    ? args.strings("choices")
    : strings(
        r.evaluate(
          frameOf(args).closure.code.parameters.find((one) => one.name === name)?.code ??
            fail("match.arg() needs its choices"),
          args.scope,
        ),
      );
  const given = args.strings("arg");
  if (given.length !== 1 && !args.flag("several.ok")) return characters(choices.slice(0, 1));
  return characters(
    given.map((one) => {
      const fitting = choices.includes(one) ? [one] : choices.filter((choice) => choice.startsWith(one));
      return fitting.length === 1 ? fitting[0] : fail(`'${one}' should be one of ${choices.join(", ")}`);
    }),
  );
}

function substituted(code: Code, scope: Environment): Code {
  if (code.kind === "call")
    return { ...code, args: code.args.map((arg) => ({ ...arg, code: substituted(arg.code, scope) })) };
  return (code.kind === "name" && scope.frame?.supplied.get(code.name)?.code) || code;
}

const quoted = (code: Code, scope: Environment): Value => ({ type: "language", code, scope });

export const language: Functions = {
  "::": define("package, name", (args, r) => {
    const [namespace = "", name = ""] = [nameOf(args.code("package")), nameOf(args.code("name"))];
    return (
      r.catalogue.find(name, namespace) ??
      (r.base.variables.get(name) as Value | undefined) ??
      r.sources.shipped(name) ??
      r.absent(name)
    );
  }),
  library,
  require: library,
  p_load: define("..., char = NULL", (args, r) =>
    attach(r, [...args.lazyDots.map(({ code }) => nameOf(code) ?? ""), ...args.strings("char")]),
  ),
  ...Object.fromEntries(settings.split(" ").map((name) => [name, ignored])),
  data: define("..., package", (_, r) => attach(r, [])),
  "set.seed": define("seed, ...", (args, r) => {
    r.draws.lose();
    r.draws.otherKind ||= args.lazyDots.length > 0;
    if (args.optional("seed")) r.draws.setSeed(Math.trunc(args.number("seed")));
    return attach(r, []);
  }),
  RNGkind: define("...", (_, r) => r.call("set.seed", [nil, nil])),
  RNGversion: define("...", "RNGkind()"),
  "~": define("...", (args) => ({
    ...quoted(
      callCode(
        "~",
        args.lazyDots.map(({ code }) => code),
      ),
      args.scope,
    ),
    attributes: new Map([["class", characters(["formula"])]]),
  })),
  quote: define("expr", (args) => quoted(args.code("expr"), args.scope)),
  substitute: define("expr", (args) => quoted(substituted(args.code("expr"), args.scope), args.scope)),
  sym: define("x", (args) => quoted({ kind: "name", name: args.string("x") }, args.scope)),
  parse: define("text, ...", (args, r) => quoted(callCode("{", r.parse(args.strings("text").join("\n"))), args.scope)),
  deparse: define("expr, ...", (args) => {
    const value = args.get("expr");
    return characters([deparse(value.type === "language" ? value.code : { kind: "constant", value })]);
  }),
  eval: define("expr, envir = NULL, ...", (args, r) => {
    const value = args.get("expr");
    return value.type === "language" ? r.evaluate(value.code, scopeOf(args, "envir")) : value;
  }),
  local: define("expr", (args, r) => r.evaluate(args.code("expr"), new Environment(args.scope))),
  with: define("data, expr", (args, r) =>
    r.evaluate(args.code("expr"), maskOf(args.get("data"), args.lazy("expr").scope)),
  ),
  attach: define("what, ...", (args, r) => {
    r.global.parent = maskOf(args.get("what"), r.global.parent ?? r.base);
    return attach(r, []);
  }),
  "do.call": define("what, args, ...", (args, r) =>
    r.call(asFunction(r, args.get("what"), args.scope), entries(args.get("args")), args.scope),
  ),
  "match.fun": define("FUN", (args, r) => asFunction(r, args.get("FUN"), args.scope)),
  "match.arg": define("arg, choices, several.ok = FALSE", matchArgument),
  missing: define("x", (args) => logicals([!frameOf(args).supplied.has(nameOf(args.code("x")) ?? "")])),
  "...length": define("", (args) => integers([args.scope.dots().length])),
  UseMethod: define("generic", (args, r) => {
    const { supplied, closure, args: passed } = frameOf(args);
    const object = supplied.get(closure.code.parameters[0]?.name) ?? passed.at(0);
    const value = known(object ? r.force(object) : nil);
    const classes = [...classOf(value), ...(value.type === "integer" ? ["numeric"] : [])];
    throw new Jump("return", args.scope.call() ?? args.scope, dispatch(args, r, args.string("generic"), classes));
  }),
  NextMethod: define("", (args, r) => {
    const { generic, classes } = frameOf(args).dispatch ?? fail("NextMethod() works only inside a method");
    return dispatch(args, r, generic, classes);
  }),
  environment: define("", (args) => scopeValue(args.scope)),
  globalenv: define("", (_, r) => scopeValue(r.global)),
  "parent.frame": define("", (args, r) => scopeValue(args.scope.call()?.frame?.caller ?? r.global)),
  "new.env": define("", (args) => scopeValue(new Environment(args.scope))),
  list2env: define("x, envir", (args, r) => {
    const scope = args.has("envir") ? scopeOf(args, "envir") : new Environment(args.scope);
    for (const [name, value] of entries(args.get("x"))) r.assign(name, value, scope);
    return invisible(r, scopeValue(scope));
  }),
  assign: define("x, value, envir = NULL", (args, r) => {
    r.assign(args.string("x"), args.raw("value"), scopeOf(args, "envir"));
    return invisible(r);
  }),
  get: define("x, envir = NULL", (args, r) => r.lookUp(args.string("x"), scopeOf(args, "envir"))),
  exists: define("x, envir = NULL", (args, r) => {
    const found = scopeOf(args, "envir").holder(args.string("x")) ?? r.catalogue.find(args.string("x"));
    return !found && r.loading
      ? r.unknown("unfollowed", "What load() defines is not known.")
      : logicals([found !== undefined]);
  }),
  ls: define("envir = NULL, all.names", (args) => characters([...scopeOf(args, "envir").variables.keys()].sort())),
  rm: define("..., list = NULL", (args, r) => {
    for (const name of [...args.lazyDots.map(({ code }) => nameOf(code) ?? ""), ...args.strings("list")])
      args.scope.variables.delete(name);
    return attach(r, []);
  }),
};
