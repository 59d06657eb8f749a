// The parameter table: for each design cell and model parameter, an expression of the free coefficients.
import {
  suggest,
  type Cell,
  type Design,
  type Invalid,
  type ModelDefinition,
  type ModelParameter,
} from "@firstpass/core";
import { expand, withDefaults, type Entry } from "./coefficients.ts";
import { byLevel, levelKey, type Factors, type Levels } from "./design.ts";
import { compileScalar, toNumber } from "./expression/scalar.ts";
import { simplify } from "./expression/simplify.ts";
import { parseExpression } from "./expression/syntax.ts";
import { name as nameNode, number, text, type Node } from "./expression/tree.ts";
import { describeFree, domainFault, type Free } from "./free.ts";
import type { Path, Source } from "./source.ts";
import type { Expression, ParameterSpec, Spec } from "./types.ts";

export interface TableRequest {
  readonly spec: Spec;
  readonly source: Source;
  readonly definition: ModelDefinition;
  readonly factors: Factors;
  readonly responses: readonly string[];
  readonly cells: readonly Design[];
}

/** A function of the free coefficients, in the table's order. */
export type OfPoint<T> = (point: Float64Array) => T;

/** Ties can double an expression at each step. */
const maxSubstitutions = 5000;

export class ParameterTable {
  /** The spec's parameters with the model's defaults added. */
  readonly parameters: Readonly<Record<string, ParameterSpec>>;
  /** Every coefficient: free, fixed or derived. */
  readonly entries: ReadonlyMap<string, Entry>;
  readonly free: readonly Free[];
  readonly warnings: string[] = [];
  private readonly request: TableRequest;
  private readonly index: ReadonlyMap<string, number>;
  private readonly sources = new Map<string, (levels: Levels) => [Expression, Path]>();
  private readonly used = new Set<string>();
  private substitutions = 0;

  constructor(request: TableRequest) {
    this.request = request;
    const { spec, source, definition, cells, responses } = request;
    const factors = definition.accumulators
      ? { ...request.factors, R: responses, M: ["true", "false"] }
      : request.factors;
    const rows = cells.flatMap((cell) => this.rowsOf(cell));
    this.parameters = withDefaults(spec, definition.parameters, factors);
    const entries = new Map<string, Entry>();
    for (const [parameter, stated] of Object.entries(this.parameters)) {
      for (const entry of expand(parameter, stated, factors, rows, source)) {
        if (entries.has(entry.name))
          throw source.fault(entry.path, `two coefficients are named "${entry.name}". Rename one.`);
        entries.set(entry.name, entry);
      }
    }
    this.entries = entries;
    const names = definition.parameters.map(({ name }) => name);
    for (const [name, input] of Object.entries(spec.inputs ?? {})) {
      const path = ["inputs", name];
      if (!names.includes(name))
        throw source.fault(path, `the model has no parameter "${name}". ${suggest(name, names)}`);
      this.sources.set(name, byLevel(input, factors, source, path));
    }
    const free = [...entries.values()].filter(
      ({ settings, expression }) => !settings.fixed && expression === undefined,
    );
    this.index = new Map(free.map(({ name }, i) => [name, i]));

    const receivers = new Map<string, ModelParameter>();
    for (const levels of rows) {
      for (const parameter of definition.parameters) {
        const node = this.input(parameter, levels);
        if (node.kind === "name" && !receivers.has(node.name)) receivers.set(node.name, parameter);
      }
      for (const [key, stated] of Object.entries(spec.observation?.lapse ?? {}))
        if (typeof stated === "string") this.resolve(stated, levels, ["observation", "lapse", key]);
    }
    this.checkUse(rows[0]);
    this.free = free.map((entry) => describeFree(entry, receivers.get(entry.name), source));
  }

  /** What each of the model's parameters receives in a cell: one record, or one for each accumulator. */
  inputs(cell: Design): Record<string, Node>[] {
    const { parameters } = this.request.definition;
    return this.rowsOf(cell).map((levels) =>
      Object.fromEntries(parameters.map((one) => [one.name, this.input(one, levels)])),
    );
  }

  /** Compiles a cell. Its levels need not be among the design's, as long as no parameter varies by them. */
  cell(design: Design): OfPoint<Cell | Invalid> {
    const { parameters } = this.request.definition;
    const rows = this.inputs(design).map((nodes) => ({
      // Copying one object with the constants in place is much quicker than filling an empty one.
      template: Object.fromEntries(
        Object.entries(nodes).map(([name, node]) => [name, node.kind === "number" ? node.value : NaN]),
      ),
      varying: parameters
        .filter(({ name }) => nodes[name].kind !== "number")
        .map((parameter) => ({ parameter, read: this.compile(nodes[parameter.name]) })),
    }));
    return (point) => {
      const accumulators = [];
      for (const { template, varying } of rows) {
        const values = { ...template };
        for (const { parameter, read } of varying) {
          const value = read(point);
          const invalid = domainFault(parameter, value);
          if (invalid) return { invalid };
          values[parameter.name] = value;
        }
        accumulators.push(values);
      }
      return { levels: design.levels, correct: design.correct, values: accumulators[0], accumulators };
    };
  }

  /** An expression of parameters and factors, as one of the free coefficients alone. */
  resolve(expression: Expression, levels: Levels, path: Path): Node {
    this.substitutions = 0;
    return this.substitute(expression, levels, path, []);
  }

  /** A derived coefficient's values at a point: one for each row of the design. */
  derivedValues({ expression = "", levels, path }: Entry, point: Float64Array): number[] {
    const rows = this.request.cells.flatMap((cell) => this.rowsOf(cell));
    return rows.map((row) => this.compile(this.resolve(expression, { ...row, ...levels }, path))(point));
  }

  compile(node: Node): OfPoint<number> {
    const read = compileScalar<Float64Array>(node, (name) => {
      const i = this.index.get(name) as number;
      return (point) => point[i];
    });
    return node.kind === "name" ? (read as OfPoint<number>) : (point) => toNumber(read(point));
  }

  private rowsOf({ levels, correct }: Design): Levels[] {
    const { definition, responses } = this.request;
    return definition.accumulators ? responses.map((R, i) => ({ ...levels, R, M: String(i === correct) })) : [levels];
  }

  private input(parameter: ModelParameter, levels: Levels): Node {
    const { name, derived } = parameter;
    if (derived !== undefined && !this.sources.has(name) && !Object.hasOwn(this.parameters, name)) {
      const others = new Map(this.request.definition.parameters.map((one) => [one.name, one]));
      return simplify(parseExpression(derived), (other) => this.input(others.get(other) as ModelParameter, levels));
    }
    const [stated, path] = this.sources.get(parameter.name)?.(levels) ?? [undefined, ["parameters", parameter.name]];
    this.substitutions = 0;
    const node =
      stated === undefined ? this.lookUp(parameter.name, levels, path, []) : this.resolve(stated, levels, path);
    if (node.kind !== "number" && node.kind !== "text") return node;
    const invalid = domainFault(parameter, toNumber(node.value));
    if (invalid)
      throw this.request.source.fault(path, `${invalid}${node.kind === "text" ? ` ("${node.value}")` : ""}.`);
    return number(toNumber(node.value));
  }

  private substitute(expression: Expression, levels: Levels, path: Path, within: readonly string[]): Node {
    const tree = this.request.source.at(path, () => parseExpression(expression));
    return simplify(tree, (name) => this.lookUp(name, levels, path, within));
  }

  private lookUp(name: string, levels: Levels, path: Path, within: readonly string[]): Node {
    const { source, definition } = this.request;
    if (Object.hasOwn(levels, name)) return text(levels[name]);
    const stated = Object.hasOwn(this.parameters, name) ? this.parameters[name] : undefined;
    const by = typeof stated === "object" && stated.by?.length ? stated.by : undefined;
    const entry = this.entries.get(by ? `${name}.${levelKey(by, levels)}` : name);
    if (!entry) {
      const valid = [...new Set([...Object.keys(this.parameters), ...this.entries.keys(), ...Object.keys(levels)])];
      throw source.fault(path, `"${name}" is neither a parameter nor a factor here. ${suggest(name, valid)}`);
    }
    this.used.add(entry.parameter);
    if (within.includes(entry.name))
      throw source.fault(
        entry.path,
        `it is defined by itself (${[...within, entry.name].join(" uses ")}). Give one of these a value.`,
      );
    if (++this.substitutions > maxSubstitutions || within.length > 100)
      throw source.fault(entry.path, "its ties to other parameters are too many or too deep. Simplify them.");
    if (entry.expression !== undefined)
      return this.substitute(entry.expression, { ...levels, ...entry.levels }, entry.path, [...within, entry.name]);
    if (!entry.settings.fixed) return nameNode(entry.name);
    const value = entry.settings.value ?? definition.parameters.find((one) => one.name === entry.parameter)?.value;
    if (value === undefined) throw source.fault(entry.path, "a fixed parameter needs a value.");
    return number(value);
  }

  /** A parameter that reaches nothing is most likely a misspelling of one that was left at its default. */
  private checkUse(levels: Levels): void {
    const { spec, source, definition } = this.request;
    const defaulted = Object.keys(this.parameters).length > Object.keys(spec.parameters ?? {}).length;
    const derived = [...this.entries.values()].filter(({ expression }) => expression !== undefined);
    for (const { expression, path, ...entry } of derived)
      this.resolve(expression as string, { ...levels, ...entry.levels }, path);
    for (const [name, stated] of Object.entries(this.parameters)) {
      if (this.used.has(name) || typeof stated === "string") continue;
      const names = definition.parameters.map((one) => one.name);
      if (defaulted && !names.includes(name))
        throw source.fault(
          ["parameters", name],
          `the model has no parameter "${name}", and no expression uses it. ${suggest(name, names)}`,
        );
      this.warnings.push(`Parameter ${name} is not used by the model.`);
    }
  }
}
