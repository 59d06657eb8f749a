// Finds the model in a function that a script minimises. The function runs on symbolic parameters, while the densities
// that it calls record their arguments and return made-up numbers. What it makes of those shows whether it is a likelihood.
import { call, name as nameNode, printExpression, type Node } from "@firstpass/spec";
import type { Args } from "../arguments.ts";
import { elements, field, numbers } from "../coerce.ts";
import { evaluateNode } from "../elementary.ts";
import type { Interpreter } from "../interpreter.ts";
import { whyMissing } from "../porting.ts";
import { fail, known, RError, unsupported } from "../signals.ts";
import { Branches, isOpen, symbols } from "../symbolic.ts";
import { doubles, isFrame, lengthOf, range, type Term, type Value } from "../values.ts";
import { keyOf, type Density, type Inputs, type Stated } from "./family.ts";

export interface Trial {
  readonly rt: number;
  readonly response: number;
  readonly inputs: Inputs;
  /** Equal for equal inputs. */
  readonly key: string;
}

export interface Likelihood {
  readonly stated: Stated;
  /** One stand-in if the data are missing. */
  readonly trials: readonly Trial[];
  readonly missing?: string;
  /** The function's value over the negative log likelihood. */
  readonly factor: number;
  /** Conditions on the parameters under which the function gives up without a likelihood. */
  readonly guards: readonly Node[];
  readonly hasFloor: boolean;
}

interface Run {
  readonly trials: Trial[];
  readonly calls: Stated[];
  missing?: string;
  /** The made-up density of each trial. */
  probe(trial: number): number;
}

const runs = new WeakMap<Interpreter, Run>();
const maxGuards = 40;
const advice = "Return minus the sum of the log densities, or state the model as a spec.";

export const isTracing = (r: Interpreter): boolean => runs.has(r);

/** Decides each condition as it falls at the start values, or for one of them the other way. */
class AtStart extends Branches {
  readonly conditions: Map<string, Node> = new Map();
  private readonly start: ReadonlyMap<string, number>;
  private readonly flipped: string | undefined;

  constructor(start: ReadonlyMap<string, number>, flipped?: string) {
    super([], new Map());
    this.start = start;
    this.flipped = flipped;
  }

  override decide({ node }: Term): boolean {
    const holds =
      evaluateNode(node, undefined, this.start) ??
      unsupported(`A branch of the objective cannot be followed. ${advice}`);
    const key = printExpression(node);
    this.conditions.set(key, holds ? call("!", node) : node);
    return Boolean(holds) !== (key === this.flipped);
  }
}

/** With n1PDF a script reorders the accumulators for each response. Sorting them undoes that. */
function sorted(inputs: Inputs): Pick<Trial, "inputs" | "response"> {
  const keys = inputs.map((record) => keyOf([record]));
  const order = range(inputs.length).sort((a, b) => (keys[a] < keys[b] ? -1 : Number(keys[a] > keys[b])));
  return { inputs: order.map((i) => inputs[i]), response: order.indexOf(0) };
}

/** Stands in for a density while an objective runs. */
export function record(args: Args, r: Interpreter, density: Density): Value {
  const run = runs.get(r) as Run;
  const first = args.raw("rt");
  const missing = whyMissing(first);
  const stated = density.state(args);
  if (missing && (!stated.isConstant || run.calls.length > 0))
    unsupported(`The conditions of this model are found from its trials. ${missing}`);
  const times = missing ? [NaN] : numbers(isFrame(first) ? field(first, "rt") : known(first));
  const codes =
    missing || !density.decode ? undefined : isFrame(first) ? field(first, "response") : args.get("response");
  const responses = codes && density.decode?.(codes, stated.responses.length);
  if (responses?.length === 0 && times.length > 0) fail("the responses are empty");
  r.spend(stated.isConstant ? times.length >> 4 : times.length);
  const describe = (i: number): Omit<Trial, "rt"> => {
    const own = density.decode ? { inputs: stated.inputs(i), response: 0 } : sorted(stated.inputs(i));
    return { ...own, key: keyOf(own.inputs) };
  };
  const shared = stated.isConstant ? describe(0) : undefined;
  const isLog = args.optional("log") !== undefined && args.flag("log");
  run.calls.push(stated);
  run.missing ??= missing;
  return doubles(
    times.map((rt, i) => {
      const own = shared ?? describe(i);
      const value = run.probe(
        run.trials.push({ ...own, rt, response: responses?.[i % responses.length] ?? own.response }) - 1,
      );
      return isLog ? Math.log(value) : value;
    }),
  );
}

/** `start` holds each parameter's name in the spec, and `labels` the names that the script gave them, if any. */
export function traceObjective(
  r: Interpreter,
  objective: (parameters: Value) => Value,
  start: ReadonlyMap<string, number>,
  labels?: readonly string[],
): Likelihood {
  const parameters = symbols([...start.keys()].map(nameNode), labels);
  const attempt = (probe: Run["probe"], flipped?: string): Run & { result: Value; conditions: Map<string, Node> } => {
    const [outer, run, branches] = [r.branches, { trials: [], calls: [], probe }, new AtStart(start, flipped)];
    runs.set(r, run);
    r.branches = branches;
    r.renewSteps();
    try {
      const result = objective(parameters);
      return { ...run, result, conditions: branches.conditions };
    } finally {
      r.branches = outer;
      runs.delete(r);
    }
  };
  const ratio = ({ result, trials, probe }: ReturnType<typeof attempt>): number => {
    if (lengthOf(known(result)) !== 1 || isOpen(result))
      unsupported(
        `The objective depends on the parameters otherwise than through the densities, as a penalty or prior does. ${advice}`,
      );
    return numbers(elements(result)[0])[0] / trials.reduce((sum, _, i) => sum - Math.log(probe(i)), 0);
  };
  // Low-discrepancy sequences, so that weights on trials change the two ratios differently.
  const usual = (i: number): number => 0.1 + 0.8 * (((i + 1) * Math.SQRT2) % 1);
  const main = attempt(usual);
  known(main.result);
  if (main.trials.length === 0)
    unsupported(
      "At the start values the objective computes no density of any trial. Check the start values and the data.",
    );
  const models = new Set(main.calls.map(({ model, responses }) => JSON.stringify([model, responses])));
  if (models.size > 1) unsupported("The objective mixes different models, which one spec cannot hold.");
  const factor = ratio(main);
  const agrees = (probe: Run["probe"]): boolean => Math.abs(ratio(attempt(probe)) / factor - 1) < 1e-9;
  if (!agrees((i) => 1.5 + 4 * (((i + 1) * Math.PI) % 1)))
    unsupported(
      `The objective is not a multiple of the log likelihood; perhaps it weights trials or mixes in outliers. ${advice}`,
    );
  if (main.conditions.size > maxGuards)
    unsupported(`The objective has more than ${maxGuards} branches on its parameters. ${advice}`);
  for (const key of main.conditions.keys()) {
    let densities = 0;
    try {
      densities = attempt(usual, key).trials.length;
    } catch (error) {
      if (!(error instanceof RError && error.deliberate)) throw error;
    }
    if (densities > 0)
      unsupported(
        `The objective computes its likelihood differently depending on ${key}. Use ifelse() on the argument instead.`,
      );
  }
  return {
    ...{ stated: main.calls[0], trials: main.trials, missing: main.missing, factor },
    guards: [...main.conditions.values()],
    hasFloor: !agrees((i) => (i === 0 ? 1e-200 : usual(i))),
  };
}
