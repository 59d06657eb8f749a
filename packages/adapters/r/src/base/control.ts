// Control flow, conditions and pipes.
import type { Args } from "../arguments.ts";
import { elements, flags, strings } from "../coerce.ts";
import { deparse } from "../deparse.ts";
import { giveUp } from "../effects.ts";
import { Environment, type Lazy } from "../environment.ts";
import type { Interpreter } from "../interpreter.ts";
import { noteStatement } from "../script.ts";
import { Abandoned, fail, Jump, RError, unsupported } from "../signals.ts";
import { isOpen } from "../symbolic.ts";
import { callCode, isCall, nameOf, operandsOf, walk, type Code } from "../syntax.ts";
import {
  characters,
  define,
  isVector,
  lengthOf,
  namedList,
  nil,
  withAttributes,
  type Functions,
  type Unknown,
  type Value,
} from "../values.ts";
import { assignTo } from "./assign.ts";
import { invisible } from "./output.ts";

function holds(r: Interpreter, condition: Value): boolean {
  if (lengthOf(condition) !== 1) fail(`the condition has length ${lengthOf(condition)}`);
  if (condition.type === "symbolic" && r.branches) return r.branches.decide(condition.values[0]);
  return Boolean(flags(condition)[0] ?? fail("the condition is NA"));
}

/** Gives up code whose turn depends on an unknown value. */
function undecided(r: Interpreter, branches: readonly Lazy[], unknown: Unknown): Unknown {
  const effects = branches.map(({ code, scope }) => giveUp(r, code, scope, unknown));
  if (effects.some(({ jumps }) => jumps)) throw new Abandoned(unknown);
  return unknown;
}

/** Runs the body while `advance` gives true. */
function loop(args: Args, r: Interpreter, advance: () => boolean | Unknown): Value {
  const { code, scope } = args.lazy("body");
  const abandon = (unknown: Unknown): Unknown => {
    giveUp(r, code, scope, unknown);
    walk(code, (node) => {
      if (isCall(node, "return")) throw new Abandoned(unknown);
      return node.kind !== "function";
    });
    return unknown;
  };
  for (let going = advance(); going; going = advance()) {
    if (going !== true) return abandon(going);
    try {
      r.evaluate(code, scope);
    } catch (error) {
      if (error instanceof Abandoned) return abandon(error.unknown);
      if (!(error instanceof Jump) || error.kind === "return") throw error;
      if (error.kind === "break") break;
    }
  }
  return invisible(r);
}

function forLoop(args: Args, r: Interpreter): Value {
  const variable = nameOf(args.code("variable")) ?? fail("the loop has no variable");
  const over = args.raw("over");
  // A loop over the participants of absent data runs once, which still finds the model that is fitted to each.
  const items =
    over.type === "unknown"
      ? [over]
      : elements(over.type === "integer" && over.attributes?.has("levels") ? characters(strings(over)) : over);
  let round = 0;
  return loop(args, r, () => {
    if (round === items.length) return false;
    r.assign(variable, items[round++], args.scope);
    return over.type === "unknown" && over.cause !== "data" ? over : true;
  });
}

function choose(args: Args, r: Interpreter): Value {
  const chooser = args.raw("EXPR");
  const options = args.lazyDots;
  if (chooser.type === "unknown") return undecided(r, options, chooser);
  if (lengthOf(chooser) !== 1) fail("switch() needs one value to choose by");
  const [label] = chooser.type === "character" ? strings(chooser) : [];
  let at = label === undefined ? Math.trunc(args.number("EXPR")) - 1 : options.findIndex(({ name }) => name === label);
  if (at < 0 && label !== undefined) at = options.findIndex(({ name }) => !name);
  const chosen = at < 0 ? undefined : options.slice(at).find(({ code }) => code.kind !== "empty");
  return chosen ? r.force(chosen) : invisible(r);
}

export function stop(message: string): never {
  throw Object.assign(new RError(message), { deliberate: true });
}

function attempt(r: Interpreter, code: Lazy, handle: (condition: Value) => Value): Value {
  try {
    return r.force(code);
  } catch (error) {
    if (!(error instanceof RError)) throw error;
    // Only the script's own stop() is certain to happen in R too.
    if (!error.deliberate) return undecided(r, [code], r.unknown("unfollowed", `This fails: ${error.message}.`));
    const classes = characters(["simpleError", "error", "condition"]);
    return handle(withAttributes(namedList([["message", characters([error.message])]]), { class: classes }));
  }
}

function pipe(args: Args, r: Interpreter): Value {
  const input = args.raw("lhs");
  const written = args.code("rhs");
  const dot: Code = { kind: "name", name: "." };
  const isBare = written.kind !== "call" || isCall(written, "::", "(");
  let step: Code = isBare ? { kind: "call", callee: written, args: [], place: written.place } : written;
  if (
    step.kind === "call" &&
    !isCall(step, "{") &&
    !operandsOf(step).some((code) => code.kind === "name" && code.name === ".")
  )
    step = { ...step, args: [{ code: dot }, ...step.args] };
  return r.evaluate(step, new Environment(args.scope, [[".", input]]));
}

const leave = (kind: "break" | "next") =>
  define("", (args) => {
    throw new Jump(kind, args.scope, nil);
  });

export const control: Functions = {
  "{": define("...", (args, r) => {
    let value: Value = nil;
    for (const statement of args.lazyDots) {
      value = r.force(statement);
      if (statement.code.kind === "call") noteStatement(r, statement.code, value);
    }
    return value;
  }),
  "(": define("x", (args, r) => {
    const value = args.raw("x");
    r.visible = true;
    return value;
  }),
  if: define("condition, yes, no", (args, r) => {
    const condition = args.raw("condition");
    if (condition.type === "unknown")
      return undecided(
        r,
        ["yes", "no"].filter((name) => args.has(name)).map((name) => args.lazy(name)),
        condition,
      );
    const branch = holds(r, condition) ? "yes" : "no";
    return args.has(branch) ? args.raw(branch) : invisible(r);
  }),
  for: define("variable, over, body", forLoop),
  while: define("condition, body", (args, r) =>
    loop(args, r, () => {
      const condition = r.evaluate(args.code("condition"), args.scope);
      if (isOpen(condition)) unsupported("A while loop cannot depend on a parameter. Write its result as a formula.");
      return condition.type === "unknown" ? condition : Boolean(flags(condition)[0] ?? fail("the condition is NA"));
    }),
  ),
  repeat: define("body", (args, r) => loop(args, r, () => true)),
  break: leave("break"),
  next: leave("next"),
  return: define("value = NULL", (args) => {
    throw new Jump("return", args.scope.call() ?? args.scope, args.raw("value"));
  }),
  switch: define("EXPR, ...", choose),
  stop: define("..., call. = TRUE", (args) =>
    stop(
      args
        .rawDots()
        .flatMap(([, part]) => (isVector(part) ? strings(part) : ["..."]))
        .join(""),
    ),
  ),
  stopifnot: define("...", (args, r) => {
    for (const check of args.lazyDots) {
      const value = r.force(check);
      if (isVector(value) && flags(value).some((one) => !one)) stop(check.name ?? `${deparse(check.code)} is not TRUE`);
    }
    return invisible(r);
  }),
  try: define("expr, silent = FALSE", (args, r) =>
    attempt(r, args.lazy("expr"), () => withAttributes(characters(["Error"]), { class: characters(["try-error"]) })),
  ),
  tryCatch: define("expr, ..., finally = NULL", (args, r) => {
    const handler = args.dot("error");
    const value = handler
      ? attempt(r, args.lazy("expr"), (condition) => r.call(handler, [condition]))
      : args.raw("expr");
    if (args.has("finally")) args.raw("finally");
    return value;
  }),
  "system.time": define("expr, ...", (args, r) => {
    args.raw("expr");
    return r.result();
  }),
  "%>%": define("lhs, rhs", pipe),
  "%T>%": define("lhs, rhs", (args, r) => {
    pipe(args, r);
    return args.raw("lhs");
  }),
  "%<>%": define("lhs, rhs", (args, r) => assignTo(r, args.code("lhs"), pipe(args, r), args.scope, args.scope)),
  "%$%": define("lhs, rhs", (args, r) =>
    r.evaluate(callCode("with", [args.code("lhs"), args.code("rhs")]), args.scope),
  ),
};
