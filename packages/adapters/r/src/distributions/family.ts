// What a package of distribution functions states so that calls to them can become specs.
import { number, printExpression, type Choice, type Node } from "@firstpass/spec";
import type { Args } from "../arguments.ts";
import { unsupported } from "../signals.ts";
import { terms } from "../symbolic.ts";
import type { Value } from "../values.ts";

/** A model's parameters in one trial: one record, or one for each accumulator. */
export type Inputs = readonly Readonly<Record<string, Node>>[];

/** The model that one call states, trial by trial. */
export interface Stated {
  readonly model: Choice;
  /** As the spec lists them. */
  readonly responses: readonly string[];
  /** What a parameter is when the spec is silent on it. */
  readonly defaults: Readonly<Record<string, number>>;
  /** Whether no argument varies over trials. */
  readonly isConstant: boolean;
  inputs(trial: number): Inputs;
}

export interface Generator {
  /** With the number of draws as `n`. */
  readonly signature: string;
  state(args: Args): Stated;
}

export interface Density extends Generator {
  /** With the times as `rt`, and perhaps a flag `log`. */
  readonly signature: string;
  /** The position in `responses` that a response's code stands for. Without it, the first accumulator always wins. */
  decode?(responses: Value, count: number): readonly number[];
}

/** The expressions of an argument that is recycled over trials. */
export function perTrial(value: Value, name: string): (trial: number) => Node {
  const all = terms(value);
  if (
    all.length === 0 ||
    all.some(({ node }) => node.kind === "text" || (node.kind === "number" && Number.isNaN(node.value)))
  )
    unsupported(
      `The argument ${name} is empty, missing or no number. Check the names by which its values are looked up.`,
    );
  return (trial) => all[trial % all.length].node;
}

/** For a model without accumulators. `names` gives the argument that each of its parameters comes from. */
export function plainInputs(
  args: Args,
  names: Readonly<Record<string, string>>,
): Pick<Stated, "inputs" | "isConstant"> {
  const values = Object.entries(names).map(([parameter, name]) => [parameter, args.get(name), name] as const);
  const readers = values.map(([parameter, value, name]) => [parameter, perTrial(value, name)] as const);
  return {
    isConstant: values.every(([, value]) => terms(value).length === 1),
    inputs: (trial) => [Object.fromEntries(readers.map(([parameter, read]) => [parameter, read(trial)]))],
  };
}

export const sameNames = (names: string): Record<string, string> =>
  Object.fromEntries(names.split(" ").map((name) => [name, name]));

export const keyOf = (inputs: Inputs): string =>
  inputs
    .map((record) =>
      Object.entries(record)
        .map(([name, node]) => `${name}=${printExpression(node)}`)
        .join(),
    )
    .join(";");

export const isNumber = (node: Node, value: number | undefined): boolean =>
  value !== undefined && printExpression(node) === printExpression(number(value));
