// The parts of a model as the functions that gddm() takes, whose arguments bind to parameters and conditions by name.
import type { ExportRequest } from "@firstpass/data";
import { allSame, rounded, tidy } from "@firstpass/data/writing/algebra";
import { indented, joined, levels, quote } from "@firstpass/data/writing/code";
import { neededFactors } from "@firstpass/data/writing/design";
import type { Locals } from "@firstpass/data/writing/locals";
import { areNumbers, columnLabels, Namer, renamed } from "@firstpass/data/writing/names";
import { namesIn, printExpression, toNumber, uses, type Node } from "@firstpass/spec";
import { pythonCode, reservedWords } from "./write-python.ts";

/** gddm's special arguments, and the attributes of the objects on which it keeps the parameters. */
const takenByPyddm =
  "x t T dx dt upper self name depname conditions required_parameters required_conditions default_parameters apply mass";

interface Condition {
  readonly name: string;
  /** What the data hold for each level. */
  readonly values: ReadonlyMap<string, string | number>;
}

export const literal = (value: string | number | null): string =>
  typeof value === "string" ? quote(value) : value === null ? "np.nan" : String(value);

export class Parts {
  /** By the spec's factors. */
  readonly conditions: ReadonlyMap<string, Condition>;
  readonly functions: string[] = [];
  /** The parameters that the functions take, in PyDDM's order: a value, or the name of a free coefficient. */
  readonly parameters: Map<string, number | string> = new Map();
  readonly notes: string[] = [];
  private readonly request: ExportRequest;
  private readonly locals: Locals;
  private readonly namer = new Namer([...reservedWords, ...takenByPyddm.split(" "), "subject", "rt", "choice"]);
  private readonly coefficients: ReadonlyMap<string, string>;
  private readonly spelled = new Map<string, string>();

  constructor(request: ExportRequest, locals: Locals) {
    this.request = request;
    this.locals = locals;
    this.coefficients = new Map(request.free.map(({ name }) => [name, this.namer.fresh(name)]));
    this.conditions = new Map(
      Object.entries(request.factors).map(([factor, all]) => {
        const [name, labels] = [this.namer.fresh(factor), columnLabels(all, "level")];
        this.notes.push(...renamed("factors", [factor], [name]), ...renamed(`levels of ${name}`, all, labels));
        return [
          factor,
          { name, values: new Map(all.map((level, i) => [level, areNumbers(all) ? Number(level) : labels[i]])) },
        ];
      }),
    );
  }

  /** The level of each factor in a cell, as the data hold it. */
  levelsOf(cell: number): [string, string | number][] {
    const { levels: own } = this.request.cells[cell];
    return [...this.conditions].map(([factor, { name, values }]) => [name, values.get(own[factor]) as string | number]);
  }

  /**
   * gddm's argument for a formula of the locals. Call it in PyDDM's order of parts. With `grid`, the formula is of that
   * whole grid; `finish` turns its code into the function's last statements.
   */
  argument(slot: string, node: Node, grid?: "x" | "T", finish = (code: string): string => `return ${code}`): string {
    const cells = this.locals.perCell(node).map((one) => (uses(one, "t") || uses(one, "x") ? one : tidy(one)));
    if (!grid && cells[0].kind === "number" && allSame(cells) && (node.kind !== "name" || cells[0].value === 0))
      return String(rounded(cells[0].value));
    const taken = new Set<string>();
    const statements = [...namesIn(node)]
      .filter((name) => this.locals.table.has(name))
      .flatMap((name) => this.define(name, taken));
    const special = (name: string): string => (name === "t" && grid === "T" ? "T" : name);
    const code = pythonCode(node, (name) => this.spelled.get(name) ?? special(name), grid === "T" ? ["t"] : ["x"]);
    const args = [...taken, ...["x", "t"].filter((name) => uses(node, name)).map(special)].join(", ");
    const body = joined("\n", ...statements, finish(code));
    if (/^return .{1,60}$/.test(body)) return `lambda ${args}: ${body.replace("return ", "")}`;
    const name = this.namer.fresh(`${slot}_of`);
    this.functions.push(`def ${name}(${args}):\n${indented(body, "    ")}`);
    return name;
  }

  /** Gives a local its spelling, adds the arguments that it needs to `taken`, and gives the statements that compute it. */
  private define(local: string, taken: Set<string>): string[] {
    const nodes = this.locals.table.get(local) as readonly Node[];
    const [first] = nodes;
    const coefficient = (name: string): string => {
      const own = this.coefficients.get(name) as string;
      this.parameters.set(own, name);
      taken.add(own);
      return own;
    };
    const alias = (name: string): string[] => (this.spelled.set(local, name), taken.add(name), []);
    if (allSame(nodes) && first.kind === "name") return alias(coefficient(first.name));
    const rows = this.request.cells.map((cell) => cell.levels);
    const factors = neededFactors([...this.conditions.keys()], rows, nodes);
    const conditions = factors.map((factor) => this.conditions.get(factor) as Condition);
    const isLevel = (node: Node, i: number): boolean =>
      node.kind === "number" && node.value === conditions[0].values.get(rows[i][factors[0]]);
    if (factors.length === 1 && nodes.every(isLevel)) return alias(conditions[0].name);

    const name = this.spelled.get(local) ?? this.namer.fresh(local);
    if (factors.length === 0 && "value" in first) {
      this.parameters.set(name, toNumber(first.value));
      return alias(name);
    }
    this.spelled.set(local, name);
    const branches = new Map<string, { node: Node; tests: Set<string> }>();
    nodes.forEach((node, i) => {
      const branch = branches.get(printExpression(node)) ?? { node, tests: new Set<string>() };
      branches.set(printExpression(node), branch);
      branch.tests.add(
        conditions
          .map(({ name: column, values }, k) => `${column} == ${literal(values.get(rows[i][factors[k]]) ?? null)}`)
          .join(" and "),
      );
    });
    const cases = [...branches.values()].map(({ node, tests }) => [
      [...tests].join(" or "),
      pythonCode(node, coefficient, [], levels.or),
    ]);
    for (const condition of conditions) taken.add(condition.name);
    const last = (cases.pop() as string[])[1];
    if (cases.length < 2)
      return [`${name} = ${cases.map(([test, value]) => `${value} if ${test} else `).join("")}${last}`];
    return [
      ...cases.map(([test, value], k) => `${k > 0 ? "elif" : "if"} ${test}:\n    ${name} = ${value}`),
      `else:\n    ${name} = ${last}`,
    ];
  }
}
