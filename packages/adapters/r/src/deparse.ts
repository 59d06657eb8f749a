import { strings } from "./coerce.ts";
import { nameOf, type Code } from "./syntax.ts";
import { isVector, type Value } from "./values.ts";

function constant(value: Value): string {
  if (!isVector(value)) return value.type === "null" ? "NULL" : "...";
  const shown = strings(value).map((one) => (value.type === "character" ? JSON.stringify(one) : one));
  return shown.length === 1 ? shown[0] : `c(${shown.slice(0, 20).join(", ")})`;
}

/** Code as text, for column names and messages. */
export function deparse(code: Code): string {
  if (code.kind === "constant") return constant(code.value);
  if (code.kind !== "call") return code.kind === "name" ? code.name : code.kind === "empty" ? "" : "function";
  const args = code.args.map((arg) => (arg.name ? `${arg.name} = ` : "") + deparse(arg.code));
  const called = nameOf(code.callee) ?? deparse(code.callee);
  if (called === "(") return `(${args[0]})`;
  if (called.startsWith("[")) return `${args[0]}${called}${args.slice(1).join(", ")}${"]".repeat(called.length)}`;
  if (/^[\p{L}.]/u.test(called)) return `${called}(${args.join(", ")})`;
  return args.length === 1 ? called + args[0] : args.join(/^[$@:^/]+$/.test(called) ? called : ` ${called} `);
}
