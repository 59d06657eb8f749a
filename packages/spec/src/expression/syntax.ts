// Text to tree and back. The operators and their precedence are R's.
import { InputError, suggest } from "@firstpass/core";
import { builtins } from "./builtins.ts";
import { call, name, number, text, type Node } from "./tree.ts";

const precedence = new Map(
  [["|"], ["&"], ["!"], ["==", "!=", "<", "<=", ">", ">="], ["+", "-"], ["*", "/"], ["neg"], ["^"]].flatMap(
    (symbols, i) => symbols.map((symbol) => [symbol, i + 1] as const),
  ),
);
const synonyms = new Map(Object.entries({ "&&": "&", "||": "|", "**": "^", ifelse: "if", pmin: "min", pmax: "max" }));
const constants = new Map(Object.entries({ pi: Math.PI, Inf: Infinity, NaN: NaN }));
const plainName = /^[\p{L}_][\p{L}\p{N}_.]*$/u;
const token =
  /\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|([\p{L}_][\p{L}\p{N}_.]*)|("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`)|(\*\*|&&|\|\||[=!<>]=|\S))/suy;

const maxLength = 20_000;
const maxDepth = 200;

/** Throws an InputError that points at the fault. */
export function parseExpression(source: string | number): Node {
  if (typeof source === "number") return number(source);
  if (source.length > maxLength) throw new InputError(`An expression may have ${maxLength} characters at most.`);
  return new Parser(source).whole();
}

class Parser {
  private readonly source: string;
  private match: RegExpExecArray | null = null;
  private end = 0;

  constructor(source: string) {
    this.source = source;
    this.advance();
  }

  whole(): Node {
    const node = this.expression(1, 0);
    if (this.match) this.fail(this.symbol === "=" ? 'write "==" to compare' : "expected an operator");
    return node;
  }

  private get symbol(): string {
    const symbol = this.match?.[4] ?? "";
    return synonyms.get(symbol) ?? symbol;
  }

  private advance(): void {
    token.lastIndex = this.end;
    this.match = token.exec(this.source);
    this.end = this.match ? token.lastIndex : this.source.length;
  }

  private take(symbol: string): boolean {
    const found = this.symbol === symbol;
    if (found) this.advance();
    return found;
  }

  private fail(problem: string): never {
    const seen = this.match?.[0].trim();
    const where = seen ? `at character ${this.end - seen.length + 1} (${seen})` : "at its end";
    const shown = this.source.length > 200 ? `${this.source.slice(0, 200)}...` : this.source;
    throw new InputError(`In the expression "${shown}", ${where}: ${problem}.`);
  }

  private expression(lowest: number, depth: number): Node {
    let left = this.operand(depth);
    for (;;) {
      const symbol = this.symbol;
      const level = precedence.get(symbol) ?? 0;
      if (level < lowest || symbol === "!") return left;
      this.advance();
      left = call(symbol, left, this.expression(symbol === "^" ? level : level + 1, ++depth));
      if (level === precedence.get("<") && precedence.get(this.symbol) === level)
        this.fail('join two comparisons with "&"');
    }
  }

  private operand(depth: number): Node {
    if (depth > maxDepth) this.fail(`it may nest ${maxDepth} deep at most`);
    const [, digits, word, quoted] = this.match ?? [];
    if (digits || word || quoted) this.advance();
    if (digits) return number(Number(digits));
    if (quoted) return (quoted[0] === "`" ? name : text)(quoted.slice(1, -1).replaceAll(/\\(.)/gs, "$1"));
    if (word && this.take("(")) return this.application(synonyms.get(word) ?? word, depth);
    if (word === "TRUE" || word === "FALSE") return text(word);
    if (word) return constants.has(word) ? number(constants.get(word) as number) : name(word);
    if (this.take("+")) return this.operand(depth + 1);
    if (this.take("!")) return call("!", this.expression(precedence.get("!") as number, depth + 1));
    if (this.take("-")) {
      const operand = this.expression(precedence.get("neg") as number, depth + 1);
      return operand.kind === "number" ? number(-operand.value) : call("neg", operand);
    }
    if (!this.take("(")) this.fail("expected a number, a name or an opening parenthesis");
    const inner = this.expression(1, depth + 1);
    if (!this.take(")")) this.fail('expected ")"');
    return inner;
  }

  private application(called: string, depth: number): Node {
    const builtin = builtins.get(called);
    if (!builtin) {
      const named = [...builtins.keys()].filter((one) => plainName.test(one) && one !== "neg");
      throw new InputError(
        `The expression "${this.source}" calls the unknown function ${called}. ${suggest(called, named)}`,
      );
    }
    const args: Node[] = [];
    do args.push(this.expression(1, depth + 1));
    while (this.take(","));
    if (this.symbol !== ")") this.fail('expected "," or ")"; arguments go by position');
    const { arity, defaults = [], variadic } = builtin;
    if (args.length < arity - defaults.length || (args.length > arity && !variadic))
      this.fail(`${called} takes ${defaults.length ? `${arity - defaults.length} to ` : ""}${arity} argument(s)`);
    this.advance();
    while (args.length < arity) args.push(number(defaults[args.length - arity + defaults.length]));
    return call(called, ...args);
  }
}

const quote = (value: string, mark: string): string => mark + value.replaceAll(/[\\"`]/g, "\\$&") + mark;

/** Text that parses back to the same tree. */
export function printExpression(node: Node, lowest = 0): string {
  const wrap = (printed: string, level: number): string => (level < lowest ? `(${printed})` : printed);
  if (node.kind === "text") return quote(node.value, '"');
  if (node.kind === "name") {
    const reserved = constants.has(node.name) || node.name === "TRUE" || node.name === "FALSE";
    return plainName.test(node.name) && !reserved ? node.name : quote(node.name, "`");
  }
  if (node.kind === "number") {
    const printed = String(node.value).replace("Infinity", "Inf");
    return node.value < 0 ? wrap(printed, precedence.get("neg") as number) : printed;
  }
  const level = precedence.get(node.name);
  if (!level) return `${node.name}(${node.args.map((arg) => printExpression(arg)).join(", ")})`;
  const [left, right] = node.args;
  if (!right) return wrap((node.name === "!" ? "!" : "-") + printExpression(left, level + 1), level);
  const chains = node.name !== "^" && level !== precedence.get("<");
  const symbol = node.name === "^" ? "^" : ` ${node.name} `;
  return wrap(printExpression(left, chains ? level : level + 1) + symbol + printExpression(right, level + 1), level);
}
