// An overlay's own `apply`, where it delays the densities: by moving them along the grid, or by a convolution.
import type { Place } from "@firstpass/core";
import { call, name, number, type Node } from "@firstpass/spec";
import { formulaOf, isCall, mapCalls, time, withoutScale, type Spread } from "./model.ts";
import { List } from "./python/collections.ts";
import type { Evaluator } from "./python/evaluator.ts";
import { GridArray, GridAxis, gridSize, gridStep, openEnd } from "./python/numpy.ts";
import { Accessor } from "./python/series.ts";
import { known, Native, Symbolic, toNode, Unknown, type Run, type Value } from "./python/values.ts";

const [upper, lower] = [name("pdf(upper)"), name("pdf(lower)")];
const [size, step, zero] = [name(gridSize), name(gridStep), number(0)];
const same = (a: Node, b: Node): boolean => JSON.stringify(a) === JSON.stringify(b);
const among = (node: Node, ...forms: Node[]): boolean => forms.some((form) => same(node, form));

const refusal = (): Unknown =>
  new Unknown(
    "An overlay's own apply is followed only if it delays both responses alike, by a shift or a convolution; extend OverlayNonDecision with get_nondecision_time, or give gddm a nondecision function of T",
  );

/** pyddm.Solution, of which only the two densities matter. */
export const makeSolution: Run = ({ positional, named }) =>
  new List(["choice_upper", "choice_lower"].map((key, i) => positional[i] ?? named.get(key) ?? null));

export function solutionFor(conditions: Value): Value {
  const having = (members: Record<string, Value>): Value =>
    new Accessor({
      attribute: (key) =>
        Object.hasOwn(members, key) ? members[key] : new Unknown(`.${key} of a solution is not supported`),
    });
  const [dt, times] = [new Symbolic(step), new GridAxis(call("*", call("steps", zero, size), step))];
  const [first, second] = [upper, lower].map((density) => new GridAxis(density));
  const model = having({ dt, t_domain: new Native("t_domain", () => times) });
  return having({
    choice_upper: first,
    corr: first,
    choice_lower: second,
    err: second,
    t_domain: times,
    dt,
    model,
    conditions,
  });
}

/** The seconds in a count of grid steps, such as int(seconds / dt). */
function secondsIn(count: Node): Node | undefined {
  if (count.kind !== "call") return undefined;
  if (/^(int|round|floor|ceiling)$/.test(count.name)) return secondsIn(count.args[0]);
  return count.name === "/" && same(count.args[1], step) ? count.args[0] : undefined;
}

function shiftOf([from, to, moved]: readonly Node[], density: Node): Node | undefined {
  const isLater = same(to, openEnd) && same(moved, call("slice", density, openEnd, call("neg", from)));
  const isEarlier = same(from, openEnd) && same(moved, call("slice", density, call("neg", to), openEnd));
  return isLater ? secondsIn(from) : isEarlier ? secondsIn(to) : undefined;
}

/** The weights of np.convolve(weights, density)[from:to], as a density over time. */
function kernelOf([whole, from, to]: readonly Node[], density: Node): Node | undefined {
  if (!isCall(whole, "convolve")) return undefined;
  const [weights, other] = same(whole.args[0], density) ? whole.args.toReversed() : whole.args;
  const isCentred = same(from, size) && among(to, call("*", number(2), size), call("*", size, number(2)));
  const isLeading = among(from, openEnd, zero) && same(to, size);
  if (!same(other, density) || !(isCentred || isLeading)) return undefined;
  const steps = call("steps", isCentred ? call("neg", size) : zero, size);
  const overTime = mapCalls(weights, (one) =>
    among(one, call("*", steps, step), call("*", step, steps)) ? time : one,
  );
  const bare = withoutScale(overTime);
  return call(bare === overTime ? "unscaled" : "kernel", bare);
}

function delayOf(value: Value, density: Node): Node {
  const node = value instanceof GridArray && value.placed ? value.placed : toNode(value);
  if (same(node, density)) return zero;
  const delay = isCall(node, "placed")
    ? shiftOf(node.args, density)
    : isCall(node, "slice")
      ? kernelOf(node.args, density)
      : undefined;
  if (!delay) throw refusal();
  return delay;
}

/** Drops the tests that only guard the grid: whether the weights have a sum, and which way the shift goes. */
function withoutGuards(node: Node): Node {
  return mapCalls(node, (one) => {
    const [test, yes, no] = one.args;
    if (/^([<>]=?|[=!]=)$/.test(one.name) && same(yes, zero)) return call(one.name, secondsIn(test) ?? test, zero);
    if (one.name !== "if" || test.kind !== "call" || !same(test.args[1] ?? time, zero)) return one;
    if (test.name === ">" && isCall(test.args[0], "sum")) return yes;
    const isSignTest = /^[<>]$/.test(test.name) && same(test.args[0], yes);
    return same(yes, no) || (isSignTest && test.name === "<" && same(no, zero)) ? yes : one;
  });
}

/** `apply` runs the method on solutionFor(). */
export function ownDelay(evaluator: Evaluator, place: Place, horizon: number, apply: () => Value): Spread {
  const work = (): Value => {
    const solution = known(apply());
    if (!(solution instanceof List)) throw refusal();
    const [first, second] = [upper, lower].map((density, i) => delayOf(known(solution.values[i]), density));
    if (!same(first, second)) throw refusal();
    return new Symbolic(first);
  };
  let isSpread = false;
  const inner = (node: Node): Node => {
    if (isCall(node, "if")) return call("if", node.args[0], inner(node.args[1]), inner(node.args[2]));
    if (!isCall(node, "kernel")) throw refusal();
    return node.args[0];
  };
  const delay = formulaOf(evaluator, place, work, (guarded) => {
    const node = withoutGuards(guarded);
    mapCalls(node, (one) => ((isSpread ||= one.name === "kernel" || one.name === "unscaled"), one));
    return isSpread ? inner(node) : node;
  });
  if (!isSpread) return delay;
  const isNormal = isCall(delay, "dnorm") && same(delay.args[0], time);
  return isNormal ? { normal: [delay.args[1], delay.args[2]] } : { density: delay, range: [zero, number(horizon)] };
}
