// dRiftDM's instruction language, in which each line frees, ties, sets or fixes cells.
import {
  commonNode,
  Environment,
  fail,
  isNumeric,
  known,
  lengthOf,
  parseNumber,
  symbols,
  type Code,
  type Interpreter,
} from "@firstpass/adapter-r";
import { isInputError, suggest } from "@firstpass/core";
import { name as nameNode, type Node } from "@firstpass/spec";
import { cellName, mapCells, refreshed, type Cell, type ParameterSet } from "./parameters.ts";

export function instructionLines(instructions: readonly string[]): string[] {
  const lines: string[] = [];
  for (const written of instructions.join("\n").split("\n")) {
    const line = written.split("#")[0].trim();
    if (!line) continue;
    if (lines.length > 0 && "+-*/([".includes(lines[lines.length - 1].slice(-1))) lines[lines.length - 1] += ` ${line}`;
    else lines.push(line);
  }
  return lines;
}

export function instructed(r: Interpreter, set: ParameterSet, instructions: readonly string[]): ParameterSet {
  return instructionLines(instructions).reduce((before, line) => {
    r.spend(before.cells.size * before.conditions.length);
    return new Instruction(r, before, line).apply();
  }, set);
}

class Instruction {
  private readonly r: Interpreter;
  private readonly set: ParameterSet;
  private readonly line: string;

  constructor(r: Interpreter, set: ParameterSet, line: string) {
    this.r = r;
    this.set = set;
    this.line = line;
  }

  /** The forms are tried in dRiftDM's order. */
  apply(): ParameterSet {
    const { line } = this;
    if (/^[\w\s+]*~[\w\s+]*$/.test(line))
      return this.change(this.sides("~"), ({ value }) => ({ value, group: Symbol() }));
    if (line.includes("~!")) return this.restrain();
    if (line.includes("=>")) return this.setValues();
    if (line.includes("<!>")) return this.change(this.sides("<!>"), ({ value }) => ({ value }));
    if (line.includes("==")) return this.depend();
    if (line.includes(":=")) return this.derive();
    return this.reject("it has none of the forms ~, ~!, =>, <!>, == and :=.");
  }

  private reject(problem: string): never {
    return fail(`In the instruction "${this.line.slice(0, 200)}", ${problem}`);
  }

  private sides(operator: string, text = this.line): [string, string] {
    const [left, right = "", ...more] = text.split(operator);
    return more.length > 0
      ? this.reject(`${operator} may stand only once. Put each instruction on its own line.`)
      : [left, right];
  }

  /** Names joined by +; none means all. */
  private names(text: string, valid: readonly string[], what: string): readonly string[] {
    const listed = text
      .replace(/\+\s*$/, "")
      .split("+")
      .map((name) => name.trim());
    if (listed.every((name) => !name)) return valid;
    const unknown = listed.find((name) => !valid.includes(name));
    return unknown === undefined
      ? listed
      : this.reject(`the model has no ${what} "${unknown}". ${suggest(unknown, valid)}`);
  }

  private parameters(text: string): readonly string[] {
    return this.names(text, [...this.set.cells.keys()], "parameter");
  }

  private conditions(text: string): readonly string[] {
    return this.names(text, this.set.conditions, "condition");
  }

  private change(
    [left, right]: readonly [string, string],
    change: (cell: Cell, parameter: string, condition: string) => Cell,
  ): ParameterSet {
    const [parameters, conditions] = [this.parameters(left), this.conditions(right)];
    return mapCells(this.set, (cell, parameter, condition) =>
      parameters.includes(parameter) && conditions.includes(condition) ? change(cell, parameter, condition) : cell,
    );
  }

  private restrain(): ParameterSet {
    const groups = new Map([...this.set.cells.keys()].map((name) => [name, Symbol()]));
    return this.change(this.sides("~!"), ({ value }, parameter) => ({ value, group: groups.get(parameter) }));
  }

  private setValues(): ParameterSet {
    const [target, written] = this.sides("=>");
    const cells = this.sides("~", target);
    const conditions = this.conditions(cells[1]);
    const values = written.split("+").map((text) => parseNumber(text) ?? NaN);
    if (!values.every(Number.isFinite)) this.reject("only plain numbers, joined by +, may follow =>.");
    if (values.length > 1 && values.length !== conditions.length)
      this.reject(`${values.length} values are given for ${conditions.length} conditions.`);
    return refreshed(
      this.change(cells, (cell, _, condition) => ({
        ...cell,
        value: values[conditions.lastIndexOf(condition) % values.length],
      })),
    );
  }

  private depend(): ParameterSet {
    const [target, written] = this.sides("==");
    if (!/\(\s*\w+\s*~\s*\w+\s*\)/.test(written))
      this.reject("the right side must refer to a cell in parentheses, as in -(A ~ comp).");
    const used: string[] = [];
    const text = written.replaceAll(/\b(\w+)\s*~\s*(\w+)/g, (_, parameter: string, condition: string) => {
      used.push(cellName(this.parameters(parameter)[0], this.conditions(condition)[0]));
      return `\`${used.at(-1)}\``;
    });
    const rule = this.formula(text, used);
    const tied = this.change(this.sides("~", target), ({ value }, parameter, condition) =>
      used.includes(cellName(parameter, condition))
        ? this.reject(`${parameter} in ${condition} depends on itself.`)
        : { value, rule },
    );
    return refreshed(tied);
  }

  private derive(): ParameterSet {
    const [left, written] = this.sides(":=");
    const name = left.trim();
    if (!/^\w+$/.test(name) || name === "__proto__") this.reject("a name must stand before :=.");
    const used = (written.match(/\b(?!\d+\b)\w+/g) ?? []).map((word) => this.parameters(word)[0]);
    const others = [...this.set.derived].filter(([other]) => other !== name);
    return { ...this.set, derived: new Map([...others, [name, this.formula(written, used)]]) };
  }

  /** R code as an expression of these names. */
  private formula(text: string, names: readonly string[]): Node {
    const scope = new Environment(
      this.r.global,
      names.map((name) => [name, symbols([nameNode(name)])]),
    );
    let statements: Code[] = [];
    try {
      statements = this.r.parse(text);
    } catch (error) {
      if (!isInputError(error)) throw error;
    }
    if (statements.length !== 1) return this.reject("the right side is not one valid R expression.");
    const value = known(this.r.evaluate(statements[0], scope));
    return (
      (isNumeric(value) && lengthOf(value) === 1 && commonNode(value)) ||
      this.reject("the right side must give one number.")
    );
  }
}
