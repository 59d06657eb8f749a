// Turns component functions into formulas. A user's function is traced on symbolic values, and the formula is then
// checked against what the function returns for real numbers.
import {
  characters,
  commonNode,
  doubles,
  evaluateNode,
  fail,
  gridVariable,
  isNumeric,
  known,
  lengthOf,
  numbers,
  onGrid,
  range,
  sameNode,
  symbols,
  terms,
  trace,
  unsupported,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import {
  call,
  name as nameNode,
  namesIn,
  number,
  parseExpression,
  substitute,
  text,
  uses,
  type Node,
} from "@firstpass/spec";
import { settingsOf, type Model } from "./model.ts";
import { valuesIn } from "./parameters.ts";
import { shapes, shelfName, type Shape, type Slot } from "./shelf.ts";

/** Its formulas are of parameter names, `gridVariable` and the factor Cond. */
export type Part = Shape<Node>;

const maxPoints = 50_001;

export function gridOf({ grid }: Model, slot: Slot): number[] {
  const steps = settingsOf(grid).get(slot === "x_fun" ? "nx" : "nt") as number;
  if (steps < 4 || steps >= maxPoints)
    fail(
      `To follow ${slot}, its grid must have from 4 to ${maxPoints - 1} steps, not ${steps}. Change ${slot === "x_fun" ? "dx" : "dt"}.`,
    );
  return range(steps + 1).map((i) => (slot === "x_fun" ? -1 + i * (2 / steps) : i * (grid.t_max / steps)));
}

export function pulseShift({ options }: Model): number {
  if (options.type === "null") return 0.001;
  const [shift] = isNumeric(known(options)) && lengthOf(options) === 1 ? numbers(options) : [];
  return shift > 0 ? shift : fail("With mu_dmc, ddm_opts must be NULL or one positive number.");
}

function run(r: Interpreter, model: Model, slot: Slot, condition: number, values: Value, grid: Value): Value {
  const settings = settingsOf(model.grid);
  const result = known(
    r.call(model.components[slot], [
      values,
      doubles([...settings.values()], [...settings.keys()]),
      grid,
      characters([model.parameters.conditions[condition]]),
      model.options,
    ]),
  );
  if (!isNumeric(result) || lengthOf(result) !== lengthOf(grid))
    fail(
      `${slot} must return one number for each of the ${lengthOf(grid)} grid points, but returns ${lengthOf(result)} value(s). Repeat a constant with rep().`,
    );
  return result;
}

/** What the function returns at the model's values. */
export function valuesOf(r: Interpreter, model: Model, slot: Slot, condition: number): number[] {
  const values = valuesIn(model.parameters, condition);
  return numbers(
    run(r, model, slot, condition, doubles([...values.values()], [...values.keys()]), doubles(gridOf(model, slot))),
  );
}

const isDensity = (slot: Slot): boolean => slot === "x_fun" || slot === "nt_fun";
const advice = "Write it as arithmetic on the whole grid vector, with ifelse() for pieces.";

/** Drops constant factors, such as the sum that normalises a density. */
function unscaled(node: Node): Node {
  if (node.kind !== "call") return node;
  const [left, right] = node.args;
  if ((node.name === "*" || node.name === "/") && !uses(right, gridVariable)) return unscaled(left);
  if (node.name === "*" && !uses(left, gridVariable)) return unscaled(right);
  return node.name === "if" && !uses(left, gridVariable) ? call("if", left, ...node.args.slice(1).map(unscaled)) : node;
}

/** The end points are passed over, since they are often patched by hand and carry no weight. */
function formulaOf(result: Value, slot: Slot, grid: readonly number[]): Node {
  const node = commonNode({ type: "symbolic", values: terms(result).slice(1, -1) });
  const masses =
    result.type === "symbolic" ? [] : numbers(result).flatMap((value, i) => (value === 0 ? [] : [grid[i]]));
  if (isDensity(slot) && masses.length === 1)
    return call("@spike", nameNode(gridVariable), number(Number(masses[0].toFixed(10))));
  if (!node) unsupported(`${slot} is not one formula over its grid. ${advice}`);
  return isDensity(slot) ? unscaled(node) : node;
}

/** A position that was turned into an index and back is mostly a plain sum of parameters. */
function plainest(position: Node): Node {
  const names = [...namesIn(position)];
  const at = (value: (i: number) => number): number =>
    evaluateNode(position, undefined, new Map(names.map((name, i) => [name, value(i)]))) ?? NaN;
  const isSum = [0.3, 0.71].every(
    (unit) => Math.abs(at((i) => unit * (i + 1)) - (unit * names.length * (names.length + 1)) / 2) < 1e-9,
  );
  return names.length > 0 && isSum ? names.map(nameNode).reduce((sum, one) => call("+", sum, one)) : position;
}

function densityShape(node: Node, slot: Slot): Part {
  const [variable, first, second] = node.kind === "call" ? node.args : [];
  if (node.kind !== "call" || node.args.slice(1).some((arg) => uses(arg, gridVariable)))
    return { kind: "density", args: [node] };
  const isGrid = variable.kind === "name" && variable.name === gridVariable;
  if (node.name === "@spike") return { kind: "point", args: [plainest(first)] };
  if (node.name === "dunif" && isGrid) return { kind: "uniform", args: [first, second] };
  if (node.name === "dnorm" && isGrid) return { kind: "normal", args: [first, second] };
  const spansStart =
    slot === "x_fun" && [-1, 0.5, 1].every((x) => Math.abs((evaluateNode(variable, x) ?? NaN) - (x + 1) / 2) < 1e-12);
  return node.name === "dbeta" && spansStart && sameNode(first, second)
    ? { kind: "beta", args: [first] }
    : { kind: "density", args: [node] };
}

const isOpaque = (node: Node): boolean =>
  node.kind === "call" && (node.name.startsWith("@") || node.args.some(isOpaque));

function verify(
  node: Node,
  part: Part,
  actual: readonly number[],
  grid: readonly number[],
  values: ReadonlyMap<string, number>,
): boolean {
  const peak = actual.reduce(
    (best, value, i) => (i > 0 && i < grid.length - 1 && Math.abs(value) > Math.abs(actual[best]) ? i : best),
    1,
  );
  if (part.kind === "point")
    return (
      Math.abs((evaluateNode(part.args[0], undefined, values) ?? NaN) - grid[actual.findIndex(Boolean)]) <
      1.01 * (grid[1] - grid[0])
    );
  const scale = part.kind === "curve" ? 1 : actual[peak] / (evaluateNode(node, grid[peak], values) ?? NaN);
  const misses = grid.filter(
    (at, i) =>
      i > 0 &&
      i < grid.length - 1 &&
      !(Math.abs(scale * (evaluateNode(node, at, values) ?? NaN) - actual[i]) <= 1e-8 * Math.abs(actual[peak])),
  );
  return misses.length === 0;
}

function traced(r: Interpreter, model: Model, slot: Slot, condition: number): { node: Node; part: Part } {
  const grid = gridOf(model, slot);
  const actual = valuesOf(r, model, slot, condition);
  const mass = actual.reduce((sum, value) => sum + value) * (grid[1] - grid[0]);
  if (isDensity(slot) && !(Math.abs(mass - 1) < 1e-3))
    fail(`${slot} must integrate to 1, but gives ${Number(mass.toPrecision(4))}. Divide it by its sum times the step.`);
  const names = [...model.parameters.cells.keys()];
  const cells = [...model.parameters.cells.values()].map((row) => row[condition]);
  const attempt = (symbol: (i: number) => Node): Node =>
    trace(
      r,
      grid,
      () =>
        run(
          r,
          model,
          slot,
          condition,
          symbols(
            names.map((_, i) => symbol(i)),
            names,
          ),
          onGrid(grid),
        ),
      (result) => formulaOf(result, slot, grid),
    );
  let node: Node;
  try {
    node = attempt((i) => nameNode(names[i]));
  } catch {
    // A fixed parameter may serve as a switch or a count, for which only its number will do.
    node = attempt((i) => (cells[i].group || cells[i].rule ? nameNode(names[i]) : number(cells[i].value)));
  }
  const part: Part = isDensity(slot) ? densityShape(node, slot) : { kind: "curve", args: [node] };
  if (part.args.some(isOpaque))
    unsupported(
      `${slot} uses a sum, extreme or position over the whole grid, other than to normalise its result. ${advice}`,
    );
  r.spend(grid.length);
  if (!verify(node, part, actual, grid, valuesIn(model.parameters, condition)))
    unsupported(`${slot} is not a finite formula of its grid vector at the model's values. ${advice}`);
  return { node, part };
}

/** One formula for all conditions. */
function byCondition(nodes: readonly Node[], conditions: readonly string[]): Node {
  const last = nodes[nodes.length - 1];
  return nodes.reduceRight((rest, node, i) =>
    sameNode(node, last) ? rest : call("if", call("==", nameNode("Cond"), text(conditions[i])), node, rest),
  );
}

function fromShelf(model: Model, slot: Slot, name: string): Part {
  const { kind, args } = shapes.get(name) as Shape<string>;
  if (name === "dummy_t" || (kind !== "curve") !== isDensity(slot)) fail(`${name} cannot serve as ${slot}.`);
  const resolve = (variable: string): Node | undefined => {
    if (variable === "t") return nameNode(gridVariable);
    if (variable === "shift") return number(pulseShift(model));
    return model.parameters.cells.has(variable)
      ? undefined
      : fail(`${name} needs the parameter ${variable}, which the model lacks.`);
  };
  return { kind, args: args.map((formula) => substitute(parseExpression(formula), resolve)) };
}

export function partOf(r: Interpreter, model: Model, slot: Slot): Part {
  const component = model.components[slot];
  const name = shelfName(component);
  if (name) return fromShelf(model, slot, name);
  const { conditions } = model.parameters;
  const outer = r.place;
  // Faults are reported at the function's definition.
  r.place = (component.type === "closure" && component.code.place) || outer;
  const all = conditions.map((_, i) => traced(r, model, slot, i));
  const [{ part: first }] = all;
  const isAlike = all.every(({ part }) => part.kind === first.kind);
  if (!isAlike && all.some(({ part }) => part.kind === "point"))
    unsupported(`${slot} is a point mass in some conditions only. Use one kind of distribution for all.`);
  r.place = outer;
  if (!isAlike)
    return {
      kind: "density",
      args: [
        byCondition(
          all.map(({ node }) => node),
          conditions,
        ),
      ],
    };
  return {
    kind: first.kind,
    args: first.args.map((_, k) =>
      byCondition(
        all.map(({ part }) => part.args[k]),
        conditions,
      ),
    ),
  };
}
