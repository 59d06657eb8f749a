// YAML or JSON text to plain values and back.
import { InputError } from "@firstpass/core";
import {
  Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type ParsedNode,
  type ScalarTag,
} from "yaml";
import { Source, type Path } from "./source.ts";

const maxCharacters = 4_000_000;
const maxDepth = 64;
/** Counted with every alias expanded, which is what stops a document that doubles at each level. */
const maxValues = 200_000;

export interface Parsed {
  readonly value: unknown;
  readonly source: Source;
}

export function readDocument(text: string, file: string): Parsed {
  if (text.length > maxCharacters)
    throw new InputError(`A spec may have ${maxCharacters} characters at most. Is this the data file?`, { file });
  checkNesting(text, file);
  const lines = new LineCounter();
  const options = {
    lineCounter: lines,
    stringKeys: true,
    prettyErrors: false,
    merge: true,
    logLevel: "silent",
  } as const;
  const document = parseDocument(tidied(text), options);
  const fault = (offset: number, message: string): InputError => {
    const { line, col } = lines.linePos(offset);
    return new InputError(message, { file, line, column: col });
  };
  const [error] = document.errors;
  if (error) throw fault(error.pos[0], `This is not valid YAML or JSON: ${error.message}.`);

  const source = new Source(file);
  const targets = aliasTargets(document);
  let count = 0;
  function convert(node: ParsedNode | null, path: Path, offset: number): unknown {
    if (++count > maxValues) throw fault(offset, `A spec may hold ${maxValues} values at most, aliases expanded.`);
    if (path.length > maxDepth) throw fault(offset, `A spec may nest ${maxDepth} deep at most.`);
    if (isAlias(node)) {
      const target = targets.get(node);
      if (!target) throw fault(offset, `*${node.source} has no anchor before it. Put it in quotes if it is text.`);
      return convert(target, path, offset);
    }
    const { line, col } = lines.linePos(offset);
    source.mark(path, line, col, isScalar(node) ? node.source : undefined);
    if (isSeq(node)) return node.items.map((item, i) => convert(item as ParsedNode, [...path, i], item.range[0]));
    if (!isMap(node)) return node?.value ?? null;
    return Object.fromEntries(
      node.items.flatMap(({ key, value }) => {
        const name = isScalar(key) ? key.source : "";
        if (name === "__proto__") throw fault(key.range[0], "__proto__ cannot be a key. Choose another name.");
        const converted = convert(value, [...path, name], key?.range[0] ?? offset);
        return name === "<<" ? Object.entries(converted ?? {}) : [[name, converted]];
      }),
    );
  }
  return { value: convert(document.contents, [], 0), source };
}

/** Undoes old Mac line ends, and the no-break spaces that text copied from a page has where YAML needs spaces. */
function tidied(text: string): string {
  const spaced = (run: string): string => run.replaceAll("\u00a0", " ");
  return text.replaceAll(/\r(?!\n)/g, "\n").replaceAll(/^[ \u00a0]*(-[ \u00a0]*)?([\w.]+:\u00a0+)?/gm, spaced);
}

/** The node that each alias stands for, in one pass: asking each alias searches the whole document. */
function aliasTargets(document: Document): Map<unknown, ParsedNode | undefined> {
  const anchors = new Map<string, ParsedNode>();
  const targets = new Map<unknown, ParsedNode | undefined>();
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node as ParsedNode);
    },
  });
  return targets;
}

/** The parser recurses, so runaway brackets are refused before it sees them. */
function checkNesting(text: string, file: string): void {
  let depth = 0;
  for (const [mark] of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[[\]{}]/g)) {
    if (mark === "[" || mark === "{") depth++;
    else if (mark.length === 1) depth = Math.max(0, depth - 1);
    if (depth > maxDepth) throw new InputError(`A spec may nest ${maxDepth} deep at most.`, { file });
  }
}

/** YAML 1.1 takes 1e-8 for text, and 1.0e-8 for a number. */
const exponent: ScalarTag = {
  tag: "tag:yaml.org,2002:float",
  default: true,
  test: /^-?\d\.0e[-+]\d+$/,
  identify: (value) => typeof value === "number" && /^-?\de/.test(String(value)),
  resolve: (text) => Number(text),
  stringify: ({ value }) => String(value).replace("e", ".0e"),
};

/** YAML that the 1.1 readers of R and Python read as we do. Short collections of scalars go on one line. */
export function writeDocument(value: unknown): string {
  const document = new Document(value, {
    compat: "yaml-1.1",
    aliasDuplicateObjects: false,
    customTags: (tags) => [exponent, ...tags],
  });
  visit(document, {
    Collection(_, node, ancestors) {
      const flat = isSeq(node) && node.items.every(isScalar);
      node.flow = flat || (ancestors.length > 3 && JSON.stringify(node).length <= 90);
    },
  });
  return document.toString({ lineWidth: 120, flowCollectionPadding: false });
}
