// A flex_prms object as the `parameters` and `inputs` of a spec.
import { fail, sameNode } from "@firstpass/adapter-r";
import {
  name as nameNode,
  number,
  printExpression,
  substitute,
  type Coefficient,
  type Node,
  type Spec,
} from "@firstpass/spec";
import { cellName, coefficients, type ParameterSet } from "./parameters.ts";
import { expressionOf, type Process } from "./process.ts";

export interface ParameterTable extends Required<Pick<Spec, "parameters" | "inputs">> {
  readonly differences: string[];
}

const maxSubstitutions = 2000;

/** `settings` has an entry for each coefficient. */
export function parameterTable(set: ParameterSet, process: Process, settings: readonly Coefficient[]): ParameterTable {
  const { conditions, cells } = set;
  const free = coefficients(set);
  const order = [...cells.keys()].flatMap((parameter) => conditions.map((condition) => cellName(parameter, condition)));
  const differences = new Set<string>();
  const isConstant = (parameter: string): boolean =>
    cells.get(parameter)?.every((cell, _, [first]) => !cell.group && !cell.rule && cell.value === first.value) ?? false;

  let substitutions = 0;
  const nodeOf = (key: string, within: readonly string[]): Node => {
    const [parameter, condition] = key.split("~");
    const { value, group, rule } = cells.get(parameter)?.[conditions.indexOf(condition)] ?? { value: NaN };
    substitutions = within.length === 0 ? 0 : substitutions + 1;
    if (within.includes(key) || substitutions > maxSubstitutions)
      fail(`The instructions make ${parameter} in ${condition} depend on itself, or on too long a chain of others.`);
    if (rule && within.length > 0 && order.indexOf(key) > order.indexOf(within[within.length - 1]))
      differences.add(
        `dRiftDM updates dependent parameters in one pass, so what depends on ${parameter} in ${condition} lags behind there; here it does not.`,
      );
    if (rule) return substitute(rule, (other) => nodeOf(other, [...within, key]));
    const coefficient = free.find((one) => one.group === group);
    if (coefficient?.value === value) return nameNode(coefficient.name);
    if (coefficient)
      differences.add(
        `${parameter} is ${value} in ${condition}, though it shares the coefficient ${coefficient.name} = ${coefficient.value}. It stays at that value here, whereas a fit in dRiftDM would make the two equal.`,
      );
    return isConstant(parameter) ? nameNode(parameter) : number(value);
  };
  const rows = new Map(
    [...cells.keys()].map((parameter) => [
      parameter,
      conditions.map((condition) => nodeOf(cellName(parameter, condition), [])),
    ]),
  );
  const isShared = (nodes: readonly Node[]): boolean => nodes.every((node) => sameNode(node, nodes[0]));

  const parameters: ParameterTable["parameters"] = {};
  for (const [parameter, [first]] of cells) {
    if (isConstant(parameter)) parameters[parameter] = first.value;
    free.forEach((coefficient, i) => {
      if (coefficient.parameter === parameter)
        parameters[coefficient.name] = { value: coefficient.value, ...settings[i] };
    });
  }
  const inputs: ParameterTable["inputs"] = {};
  for (const [receiver, parameter] of process.receives) {
    const nodes = rows.get(parameter) ?? [];
    if (!isShared(nodes))
      inputs[receiver] = {
        by: ["Cond"],
        levels: Object.fromEntries(conditions.map((condition, i) => [condition, expressionOf(nodes[i])])),
      };
    else if (!sameNode(nodes[0], nameNode(receiver))) inputs[receiver] = expressionOf(nodes[0]);
  }
  if (process.sigma !== undefined) (cells.has("sigma") ? inputs : parameters).sigma = process.sigma;
  for (const [name, formula] of set.derived) {
    if (cells.has(name) || name === "Cond" || name === "sigma") continue;
    const nodes = conditions.map((_, i) => substitute(formula, (parameter) => rows.get(parameter)?.[i]));
    if (isShared(nodes)) parameters[name] = printExpression(nodes[0]);
    else nodes.forEach((node, i) => (parameters[`${name}.${conditions[i]}`] = printExpression(node)));
  }
  return { parameters, inputs, differences: [...differences] };
}
