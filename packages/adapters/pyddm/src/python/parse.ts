// Python source to the tree of tree.ts, by way of Lezer's concrete syntax tree.
import { InputError, type Place } from "@firstpass/core";
import { parser } from "@lezer/python";
import type { Argument, Clause, Expression, ExpressionForm, Parameter, Statement, StatementForm } from "./tree.ts";

type Syntax = ReturnType<typeof parser.parse>["topNode"];

const maxLength = 1_000_000;
const maxDepth = 150;
const comparison = /^([<>]=?|[=!]=|in|not in|is|is not)$/;
const escapes = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", "\n": "", "\\": "\\", "'": "'", '"': '"' }));

/** With `place`, the source is a piece of text from there, and all of it is said to stand there. */
export function parsePython(source: string, file: string, place?: Place): Statement[] {
  if (source.length > maxLength) throw new InputError(`A script may have ${maxLength} characters at most.`, { file });
  // A notebook's %magic and !shell lines are no Python.
  return new Converter(`${source.replaceAll(/^[%!][a-z%].*$/gm, "")}\n`, file, place).script();
}

/** The grammar knows neither the number "1." nor a bare yield. It sees stand-ins of the same length; values come from the source. */
function parsable(source: string): string {
  return source
    .replaceAll(/(?<![\w.])(\d[\d_]*)\.(?!\d)/g, (_, digits: string) => `${digits}0`)
    .replaceAll(/\byield(?=[ \t]{0,80}[\n)#])/g, "yie_d");
}

function children(node: Syntax): Syntax[] {
  const found = [];
  for (let child = node.firstChild; child; child = child.nextSibling) if (child.name !== "Comment") found.push(child);
  return found;
}

/** The runs of nodes between those of the given names. */
function split(nodes: readonly Syntax[], ...names: string[]): Syntax[][] {
  const runs: Syntax[][] = [[]];
  for (const node of nodes) {
    if (names.includes(node.name)) runs.push([]);
    else runs[runs.length - 1].push(node);
  }
  return runs;
}

const commaSeparated = (nodes: readonly Syntax[]): Syntax[][] => split(nodes, ",").filter((run) => run.length > 0);
const inner = (node: Syntax): Syntax[] => children(node).slice(1, -1);

function unescape(text: string, prefix: string): string {
  if (/r/i.test(prefix)) return text;
  return text.replaceAll(/\\(u[\da-f]{4}|x[\da-f]{2}|.)/gis, (all, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (escapes.get(code) ?? all),
  );
}

class Converter {
  private readonly source: string;
  private readonly file: string;
  private readonly fixedPlace?: Place;
  private readonly lineStarts = [0];
  private depth = 0;

  constructor(source: string, file: string, place?: Place) {
    this.source = source;
    this.file = file;
    this.fixedPlace = place;
    for (const { index } of source.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  script(): Statement[] {
    let top: Syntax;
    try {
      top = parser.configure({ strict: true }).parse(parsable(this.source)).topNode;
    } catch (error) {
      const at = Math.min(Number(/\d+$/.exec((error as Error).message)?.[0] ?? 0), this.source.trimEnd().length);
      throw new InputError(
        "This is not valid Python 3. Check the brackets, quotes and indentation here.",
        this.placeAt(at),
      );
    }
    return this.block(top);
  }

  private placeAt(offset: number): Place {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return this.fixedPlace ?? { file: this.file, line: low + 1 };
  }

  private text(node: Syntax): string {
    return this.source.slice(node.from, node.to);
  }

  private nested<T>(node: Syntax, convert: () => T): T {
    if (++this.depth > maxDepth)
      throw new InputError(`A script may nest ${maxDepth} deep at most.`, this.placeAt(node.from));
    const result = convert();
    this.depth--;
    return result;
  }

  private block(node: Syntax | undefined): Statement[] {
    const parts = node ? children(node).filter(({ name }) => name !== ":" && name !== ";") : [];
    return parts.map((part) => this.statement(part, () => this.statementForm(part)));
  }

  private statement(node: Syntax, form: () => StatementForm): Statement {
    return { ...this.nested(node, form), place: this.placeAt(node.from), text: this.text(node) };
  }

  private statementForm(node: Syntax): StatementForm {
    const parts = children(node).filter(({ name }) => name !== "TypeDef" && name !== "async");
    const rest = parts.slice(1);
    const bodies = parts.filter(({ name }) => name === "Body");
    const after = (keyword: string): Statement[] =>
      this.block(parts.find((part, i) => part.name === "Body" && parts[i - 1].name === keyword));
    switch (node.name) {
      case "StatementGroup":
        return { kind: "block", body: this.block(node) };
      case "ExpressionStatement":
        return { kind: "expression", value: this.several(parts, node) };
      case "ReturnStatement":
        return { kind: "return", value: this.several(rest, node) };
      case "AssignStatement": {
        const sides = split(parts, "AssignOp").map((side) => this.several(side, node));
        return sides.length < 2
          ? { kind: "block", body: [] }
          : { kind: "assign", targets: sides.slice(0, -1), value: sides[sides.length - 1] };
      }
      case "UpdateStatement": {
        const [left, right] = split(parts, "UpdateOp").map((side) => this.several(side, node));
        const operator = this.text(node.getChild("UpdateOp") as Syntax).slice(0, -1);
        return { kind: "assign", targets: [left], value: { kind: "binary", operator, left, right, place: left.place } };
      }
      case "DeleteStatement":
        return { kind: "delete", targets: commaSeparated(rest).map((run) => this.several(run, node)) };
      case "ImportStatement":
        return this.imports(parts);
      case "IfStatement":
        return this.branches(parts);
      case "ForStatement": {
        const [target, over] = split(rest.slice(0, rest.indexOf(bodies[0])), "in").map((side) =>
          this.several(side, node),
        );
        return { kind: "for", target, over, body: this.block(bodies[0]), otherwise: after("else") };
      }
      case "WhileStatement":
        return { kind: "while", test: this.expression(rest[0]), body: this.block(bodies[0]), otherwise: after("else") };
      case "TryStatement": {
        const handler = parts.some(({ name }) => name === "except") ? this.block(bodies[1]) : [];
        const attempt = this.statement(node, () => ({
          kind: "try",
          body: this.block(bodies[0]),
          handler,
          otherwise: after("else"),
        }));
        return { kind: "block", body: [attempt, ...after("finally")] };
      }
      case "WithStatement": {
        const entries = commaSeparated(rest.slice(0, -1)).map((run) => {
          const [value, ...targets] = split(run, "as").map((side) => this.several(side, node));
          return this.statement(run[0], () => ({ kind: "assign", targets, value }));
        });
        return { kind: "block", body: [...entries, ...this.block(bodies[0])] };
      }
      case "FunctionDefinition": {
        const name = this.text(rest[0]);
        const place = this.placeAt(node.from);
        const parameters = this.parameters(inner(node.getChild("ParamList") as Syntax));
        const value: Expression = { kind: "function", name, parameters, body: this.block(bodies[0]), place };
        return { kind: "assign", targets: [{ kind: "name", name, place }], value };
      }
      case "DecoratedStatement": {
        // These check types, compile or cache, and leave the result as it is.
        const harmless =
          /^@\s*([\w.]*\.)?(accepts|returns|requires|ensures|paranoidclass|staticmethod|n?jit|vectorize|(lru_)?cache)\b/;
        const definition = this.statement(parts[parts.length - 1], () => this.statementForm(parts[parts.length - 1]));
        return {
          kind: parts.slice(0, -1).every((part) => harmless.test(this.text(part))) ? "block" : "other",
          body: [definition],
        };
      }
      case "ClassDefinition": {
        const list = node.getChild("ArgList");
        const bases = list ? this.items(inner(list)).map(({ value }) => value) : [];
        return { kind: "class", name: this.text(rest[0]), bases, body: this.block(bodies[0]) };
      }
      case "ScopeStatement":
        return { kind: "global", names: rest.filter(({ name }) => name !== ",").map((name) => this.text(name)) };
      case "BreakStatement":
      case "ContinueStatement":
      case "RaiseStatement":
        return { kind: parts[0].name as "break" | "continue" | "raise" };
      case "PassStatement":
      case "AssertStatement":
      case "PrintStatement":
        return { kind: "block", body: [] };
      case "MatchStatement": {
        const clauses = node.getChild("MatchBody")?.getChildren("MatchClause") ?? [];
        return { kind: "other", body: clauses.flatMap((clause) => this.block(clause.getChild("Body") ?? undefined)) };
      }
      default:
        return { kind: "other", body: [] };
    }
  }

  private branches([keyword, test, body, ...rest]: readonly Syntax[]): StatementForm {
    if (keyword.name === "else") return { kind: "block", body: this.block(test) };
    const otherwise = rest.length > 0 ? [this.statement(rest[0], () => this.branches(rest))] : [];
    return { kind: "if", test: this.expression(test), body: this.block(body), otherwise };
  }

  private imports(parts: readonly Syntax[]): StatementForm {
    const words = (nodes: readonly Syntax[]): string[] =>
      nodes.filter(({ name }) => name === "VariableName" || name === "*").map((word) => this.text(word));
    const [before, listed] = split(parts, "import");
    const bindings = commaSeparated(listed).flatMap((run) => {
      const [path, alias] = split(run, "as").map(words);
      if (path.length === 0) return [];
      return [{ name: alias?.[0] ?? path[0], path: [...words(before), ...(alias ? path : path.slice(0, 1))] }];
    });
    return { kind: "import", bindings };
  }

  private parameters(nodes: readonly Syntax[]): Parameter[] {
    return commaSeparated(nodes).flatMap((run) => {
      const name = run.find((node) => node.name === "VariableName");
      const fallback = split(run, "AssignOp")[1]?.[0];
      return name
        ? [{ name: this.text(name), star: this.star(run), fallback: fallback && this.expression(fallback) }]
        : [];
    });
  }

  private star([first]: readonly Syntax[]): Argument["star"] {
    return first.name === "*" || first.name === "**" ? first.name : undefined;
  }

  private items(nodes: readonly Syntax[]): Argument[] {
    if (nodes.some(({ name }) => name === "for"))
      return [{ value: { ...this.comprehension(nodes), place: this.placeAt(nodes[0].from) } }];
    return commaSeparated(nodes).map((run) => {
      const last = run[run.length - 1];
      if (run[1]?.name === ":") return { value: this.pair(run) };
      return {
        name: run[1]?.name === "AssignOp" ? this.text(run[0]) : undefined,
        star: this.star(run),
        value: this.expression(last),
      };
    });
  }

  private pair([key, , value]: readonly Syntax[]): Expression {
    return {
      kind: "tuple",
      items: [key, value].map((part) => ({ value: this.expression(part) })),
      place: this.placeAt(key.from),
    };
  }

  /** One expression, or the tuple of several without brackets; None if there is none. */
  private several(nodes: readonly Syntax[], around: Syntax): Expression {
    const place = this.placeAt(around.from);
    if (nodes.length === 0) return { kind: "constant", value: null, place };
    return nodes.length === 1 ? this.expression(nodes[0]) : { kind: "tuple", items: this.items(nodes), place };
  }

  private expression(node: Syntax): Expression {
    return { ...this.nested(node, () => this.expressionForm(node)), place: this.placeAt(node.from) };
  }

  private expressionForm(node: Syntax): ExpressionForm {
    const parts = children(node);
    const last = parts[parts.length - 1];
    switch (node.name) {
      case "VariableName":
        return { kind: "name", name: this.text(node) };
      case "Number": {
        const value = Number(this.text(node).replaceAll("_", ""));
        return Number.isNaN(value) ? { kind: "other", text: this.text(node) } : { kind: "constant", value };
      }
      case "Boolean":
      case "None":
        return { kind: "constant", value: node.name === "None" ? null : this.text(node) === "True" };
      case "String":
      case "FormatString":
        return this.string(node);
      case "ContinuedString":
        return { kind: "format", parts: parts.map((part) => ({ value: this.expression(part), format: "" })) };
      case "ParenthesizedExpression":
        return this.several(inner(node), node);
      case "MemberExpression": {
        const of = this.expression(parts[0]);
        return last.name === "PropertyName"
          ? { kind: "attribute", of, name: this.text(last) }
          : { kind: "item", of, key: this.several(inner(last), last) };
      }
      case "Slice":
        return { kind: "slice", ends: split(parts, ":").map(([end]) => end && this.expression(end)) };
      case "CallExpression":
        return { kind: "call", callee: this.expression(parts[0]), args: this.items(inner(last)) };
      case "BinaryExpression":
        return this.binary(parts);
      case "UnaryExpression":
        return { kind: "unary", operator: this.text(parts[0]), operand: this.expression(last) };
      case "ConditionalExpression":
        return {
          kind: "choice",
          yes: this.expression(parts[0]),
          test: this.expression(parts[2]),
          no: this.expression(last),
        };
      case "LambdaExpression": {
        const list = node.getChild("ParamList");
        const body = [this.statement(last, () => ({ kind: "return", value: this.expression(last) }))];
        return { kind: "function", name: "lambda", parameters: list ? this.parameters(children(list)) : [], body };
      }
      case "TupleExpression":
        return { kind: "tuple", items: this.items(inner(node)) };
      case "ArrayExpression":
      case "SetExpression":
        return { kind: "list", items: this.items(inner(node)) };
      case "DictionaryExpression":
        return { kind: "dict", items: this.items(inner(node)) };
      case "ComprehensionExpression":
      case "ArrayComprehensionExpression":
      case "DictionaryComprehensionExpression":
        return this.comprehension(inner(node));
      default:
        return { kind: "other", text: this.text(node) };
    }
  }

  private binary(parts: readonly Syntax[]): ExpressionForm {
    const operator = parts
      .slice(1, -1)
      .map((part) => this.text(part))
      .join(" ");
    const [left, right] = [parts[0], parts[parts.length - 1]].map((part) => this.expression(part));
    const chained = parts[0].name === "BinaryExpression" && comparison.test(operator) && left.kind === "binary";
    // a < b < c is a < b and b < c.
    const previous = chained && left.operator === "and" ? left.right : left;
    if (!chained || previous.kind !== "binary" || !comparison.test(previous.operator))
      return { kind: "binary", operator, left, right };
    return {
      kind: "binary",
      operator: "and",
      left,
      right: { kind: "binary", operator, left: previous.right, right, place: right.place },
    };
  }

  private comprehension(nodes: readonly Syntax[]): ExpressionForm {
    const [head, ...loops] = split(nodes, "for");
    const clauses = loops.flatMap((loop): Clause[] => {
      const [header, ...tests] = split(loop, "if");
      const [target, over] = split(header, "in").map((side) => this.several(side, nodes[0]));
      return [{ target, over }, ...tests.map((test) => ({ test: this.several(test, nodes[0]) }))];
    });
    const dict = head[1]?.name === ":";
    return { kind: "comprehension", dict, element: dict ? this.pair(head) : this.several(head, nodes[0]), clauses };
  }

  private string(node: Syntax): ExpressionForm {
    const [opening = "", prefix = "", quote = ""] = /^(\w*)("""|'''|"|')/.exec(this.text(node)) ?? [];
    const place = this.placeAt(node.from);
    let at = node.from + opening.length;
    const literal = (end: number): string => unescape(this.source.slice(at, end), prefix);
    if (node.name === "String") return { kind: "constant", value: literal(node.to - quote.length) };
    const parts: { value: Expression; format: string }[] = [];
    for (const field of [...node.getChildren("FormatReplacement"), undefined]) {
      const value = literal(field?.from ?? node.to - quote.length).replaceAll(/([{}])\1/g, "$1");
      parts.push({ value: { kind: "constant", value, place }, format: "" });
      if (!field) break;
      const format = field.getChild("FormatSpec");
      parts.push({ value: this.expression(inner(field)[0]), format: format ? this.text(format).slice(1) : "" });
      at = field.to;
    }
    return { kind: "format", parts };
  }
}
