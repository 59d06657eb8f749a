// How dplyr's verbs read their arguments: in the data, with injected values, or as a choice of columns.
import { elements, flags, numbers, strings } from "../coerce.ts";
import { Environment, type Lazy } from "../environment.ts";
import { maskOf } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { fail, known } from "../signals.ts";
import { calledName, isCall, nameOf, operandsOf, type Code } from "../syntax.ts";
import { integers, namesOf, range, type Value } from "../values.ts";
import { asFunction } from "./language.ts";
import { positions } from "./subset.ts";
import { columnOf } from "./tables.ts";
import { regex } from "./text.ts";

/** Replaces `!!x` by the value of x outside the data, and `{{ x }}` by the code that was passed for x. */
export function injected(r: Interpreter, code: Code, scope: Environment): Code {
  if (code.kind !== "call") return code;
  const [inner] = operandsOf(code);
  if (isCall(code, "{") && inner && isCall(inner, "{")) {
    const passed = scope.call()?.frame?.supplied.get(nameOf(operandsOf(inner)[0]) ?? "");
    if (passed) return injected(r, passed.code, passed.scope);
  }
  if (!(isCall(code, "!") && inner && isCall(inner, "!")))
    return { ...code, args: code.args.map((arg) => ({ ...arg, code: injected(r, arg.code, scope) })) };
  const [operand] = operandsOf(inner);
  // In `!!a == b`, the marks bind to a alone.
  if (
    operand.kind === "call" &&
    /^([-+*/<>]|[=!<>]=|%.*%)$/.test(calledName(operand) ?? "") &&
    operand.args.length === 2
  ) {
    const left: Code = { ...code, args: [{ code: { ...code, args: [operand.args[0]] } }] };
    return injected(r, { ...operand, args: [{ code: left }, operand.args[1]] }, scope);
  }
  const value = r.evaluate(operand, scope);
  return value.type === "language" ? value.code : { kind: "constant", value };
}

export function inData(r: Interpreter, { code, scope }: Pick<Lazy, "code" | "scope">, frame: Value): Value {
  const pronouns = new Environment(scope, [
    [".data", frame],
    [".env", { type: "environment", scope }],
  ]);
  return r.evaluate(injected(r, code, scope), maskOf(frame, pronouns));
}

const helpers: Record<string, (name: string, text: string) => boolean> = {
  starts_with: (name, text) => name.toLowerCase().startsWith(text.toLowerCase()),
  ends_with: (name, text) => name.toLowerCase().endsWith(text.toLowerCase()),
  contains: (name, text) => name.toLowerCase().includes(text.toLowerCase()),
  matches: (name, text) => regex(text, false, "i").test(name),
};

/** tidyselect: for each chosen column's position, its new name. */
export function selection(
  r: Interpreter,
  frame: Value,
  items: readonly { name?: string; code: Code }[],
  scope: Environment,
): Map<number, string> {
  const names = namesOf(frame) ?? [];
  const all = range(names.length);
  const named = (name: string): number => (columnOf(frame, name), names.indexOf(name));
  const pick = (code: Code): number[] => {
    const called = calledName(code) ?? "";
    const operands = operandsOf(code);
    const argument = (): Value => known(r.evaluate(operands[0] ?? fail(`${called}() needs an argument`), scope));
    if (code.kind === "name" && (names.includes(code.name) || !scope.holder(code.name))) return [named(code.name)];
    if (code.kind === "call" && ["c", "(", "vars"].includes(called))
      return [...selection(r, frame, code.args, scope).keys()];
    if (called === "!" || called === "-") return all.filter((j) => !pick(operands[0]).includes(j));
    if (called === ":")
      return numbers(
        r.call(
          ":",
          operands.map((end) => integers(pick(end))),
        ),
      );
    if (called === "everything") return all;
    if (called === "where")
      return all.filter((j) => flags(r.call(asFunction(r, argument(), scope), [elements(frame)[j]]))[0]);
    if (called === "any_of")
      return strings(argument())
        .filter((name) => names.includes(name))
        .map(named);
    if (Object.hasOwn(helpers, called))
      return all.filter((j) => strings(argument()).some((text) => helpers[called](names[j], text)));
    const value = called === "all_of" ? argument() : known(r.evaluate(code, scope));
    return value.type === "character"
      ? strings(value).map(named)
      : positions(value, names.length).map((j) => named(names[j]));
  };
  const chosen = new Map<number, string>();
  for (const [k, { name, code: written }] of items.filter(({ code }) => code.kind !== "empty").entries()) {
    const code = injected(r, written, scope);
    const picked = pick(code);
    if (isCall(code, "-") && k > 0) for (const j of all.filter((one) => !picked.includes(one))) chosen.delete(j);
    else for (const j of picked) chosen.set(j, name ?? chosen.get(j) ?? names[j]);
  }
  return chosen;
}

export const selected = (
  r: Interpreter,
  frame: Value,
  items: readonly Lazy[],
  scope: Environment,
): Map<number, string> => selection(r, frame, items, items[0]?.scope ?? scope);
