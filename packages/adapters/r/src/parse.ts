import { InputError, type Place } from "@firstpass/core";
import type { Node, Parser } from "web-tree-sitter";
import { callCode, empty, isCall, type Code, type Tagged } from "./syntax.ts";
import { nil, vector, type Value } from "./values.ts";

/** Text to statements. Without `file` the code has no places, and faults in it are put at the calling line. */
export type Parse = (text: string, file?: string) => Code[];

const maxDepth = 400;
const maxLength = 2_000_000;

let loading: Promise<Parser> | undefined;

async function load(): Promise<Parser> {
  const [{ Language, Parser }, { parserWasm, grammarWasm }] = await Promise.all([
    import("web-tree-sitter"),
    import("./generated/grammar.ts"),
  ]);
  await Parser.init({ wasmBinary: decode(parserWasm), locateFile: (name: string) => name });
  return new Parser().setLanguage(await Language.load(decode(grammarWasm)));
}

function decode(base64: string): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export async function loadParser(): Promise<Parse> {
  const parser = await (loading ??= load());
  return (text, file) => {
    if (text.length > maxLength) throw new InputError(`A script may have ${maxLength} characters at most.`, { file });
    const tree = parser.parse(`${text}\n`);
    if (!tree) throw new InputError("This is not R code.", { file });
    try {
      const builder = new Builder(text, file);
      if (tree.rootNode.hasError) builder.reject(tree.rootNode);
      return builder.statements(tree.rootNode, 0);
    } finally {
      tree.delete();
    }
  };
}

const constants = new Map<string, Value>([
  ["TRUE", vector("logical", [1])],
  ["FALSE", vector("logical", [0])],
  ["NULL", nil],
  ["Inf", vector("double", [Infinity])],
  ["NaN", vector("double", [NaN])],
  ["NA", vector("logical", [null])],
  ["NA_integer_", vector("integer", [null])],
  ["NA_real_", vector("double", [null])],
  ["NA_character_", vector("character", [null])],
]);
const escapes = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v" }));
const synonyms = new Map(Object.entries({ "=": "<-", "**": "^", ":::": "::" }));

function unquote(text: string): string {
  const raw = /^[rR]["'](-*)/.exec(text);
  if (raw) return text.slice(raw[0].length + 1, -raw[0].length);
  return text
    .slice(1, -1)
    .replaceAll(
      /\\(?:x([\da-fA-F]{1,2})|u\{?([\da-fA-F]{1,4})\}?|U\{?([\da-fA-F]{1,8})\}?|([0-7]{1,3})|(.))/gs,
      unescape,
    );
}

function unescape(_: string, ...[x, u, long, octal, plain]: string[]): string {
  if (plain) return escapes.get(plain) ?? plain;
  return String.fromCodePoint(Math.min(octal ? parseInt(octal, 8) : parseInt(x ?? u ?? long, 16), 0x10ffff));
}

class Builder {
  private readonly text: string;
  private readonly file: string | undefined;

  constructor(text: string, file: string | undefined) {
    this.text = text;
    this.file = file;
  }

  reject(root: Node): never {
    let node = root;
    while (!node.isError && !node.isMissing) {
      const faulty = node.children.find((child) => child.hasError);
      if (!faulty) break;
      node = faulty;
    }
    return this.fail(
      node,
      node.isMissing ? `"${node.type}" is missing` : "look for a stray or missing bracket, comma or quote",
    );
  }

  statements(parent: Node, depth: number): Code[] {
    const nodes = parent.namedChildren.filter((child) => child.type !== "comment");
    return nodes.map((node, i) => {
      // The grammar lets two statements share a line, which R does not.
      if (i > 0 && !/[;\n]/.test(this.text.slice(nodes[i - 1].endIndex, node.startIndex)))
        this.fail(node, "an operator or a line break is missing");
      return this.build(node, depth + 1);
    });
  }

  private fail(node: Node, problem: string): never {
    const line = Math.min(node.startPosition.row + 1, this.text.split("\n").length);
    throw new InputError(`This is not valid R: ${problem}.`, { file: this.file, line });
  }

  private label(node: Node): string {
    return node.type === "string" || node.text.startsWith("`") ? unquote(node.text) : node.text;
  }

  private build(node: Node | null, depth: number): Code {
    if (!node) return empty;
    if (depth > maxDepth) this.fail(node, `it nests more than ${maxDepth} deep`);
    const place: Place | undefined =
      this.file === undefined ? undefined : { file: this.file, line: node.startPosition.row + 1 };
    const part = (field: string): Code => this.build(node.childForFieldName(field), depth + 1);
    const call = (name: string, ...fields: string[]): Code => callCode(name, fields.map(part), place);
    const operator = (): string => {
      const text = node.childForFieldName("operator")?.text ?? "";
      return synonyms.get(text) ?? text;
    };
    switch (node.type) {
      case "float":
        return { kind: "constant", value: vector("double", [Number(node.text)]), place };
      case "integer":
        return { kind: "constant", value: vector("integer", [Number(node.text.slice(0, -1))]), place };
      case "string":
        return { kind: "constant", value: vector("character", [unquote(node.text)]), place };
      case "call":
        return { kind: "call", callee: part("function"), args: this.arguments(node, depth), place };
      case "subset":
      case "subset2": {
        const callee: Code = { kind: "name", name: node.type === "subset" ? "[" : "[[" };
        return { kind: "call", callee, args: [{ code: part("function") }, ...this.arguments(node, depth)], place };
      }
      case "unary_operator":
        return call(operator(), "rhs");
      case "extract_operator":
      case "namespace_operator":
      case "binary_operator": {
        const symbol = operator();
        if (symbol === "|>") return this.pipe(node, part("lhs"), part("rhs"));
        return symbol.startsWith("->")
          ? call(symbol === "->" ? "<-" : "<<-", "rhs", "lhs")
          : call(symbol, "lhs", "rhs");
      }
      case "braced_expression":
        return callCode("{", this.statements(node, depth), place);
      case "parenthesized_expression":
        return call("(", "body");
      case "if_statement":
        return call("if", "condition", "consequence", "alternative");
      case "for_statement":
        return call("for", "variable", "sequence", "body");
      case "while_statement":
        return call("while", "condition", "body");
      case "repeat_statement":
        return call("repeat", "body");
      case "break":
      case "next":
        return call(node.type);
      case "function_definition": {
        const listed = node.childForFieldName("parameters")?.childrenForFieldName("parameter") ?? [];
        const parameters = listed.map((one) => ({
          name: this.label(one.childForFieldName("name") ?? one),
          code: this.build(one.childForFieldName("default"), depth + 1),
        }));
        return { kind: "function", parameters, body: part("body"), place };
      }
      default: {
        const value = constants.get(node.text);
        return value ? { kind: "constant", value, place } : { kind: "name", name: this.label(node), place };
      }
    }
  }

  private arguments(node: Node, depth: number): Tagged[] {
    const args: Tagged[] = [];
    let pending: Tagged | undefined;
    for (const child of node.childForFieldName("arguments")?.namedChildren ?? []) {
      if (child.type === "comma") {
        args.push(pending ?? { code: empty });
        pending = undefined;
      } else if (child.type === "argument") {
        if (pending) this.fail(child, "a comma is missing");
        const name = child.childForFieldName("name");
        pending = {
          name: name ? this.label(name) : undefined,
          code: this.build(child.childForFieldName("value"), depth + 1),
        };
      }
    }
    return pending || args.length > 0 ? [...args, pending ?? { code: empty }] : args;
  }

  private pipe(node: Node, input: Code, step: Code): Code {
    if (step.kind !== "call") return this.fail(node, "|> must be followed by a call");
    const isPlaceholder = ({ code }: Tagged): boolean => code.kind === "name" && code.name === "_";
    if (step.args.some(isPlaceholder))
      return { ...step, args: step.args.map((arg) => (isPlaceholder(arg) ? { ...arg, code: input } : arg)) };
    if (isCall(step, "$", "[", "[[", "@"))
      return { ...step, args: step.args.with(0, { code: this.pipe(node, input, step.args[0].code) }) };
    return { ...step, args: [{ code: input }, ...step.args] };
  }
}
