// gddm's mixture_distribution, where it is one that a spec's lapses can have.
import { call, compileScalar, number, simplify, substitute, uses, type Node } from "@firstpass/spec";
import { isCall, time, type Parts } from "./model.ts";
import { Unknown } from "./python/values.ts";

/** Stands for no end, since JSON has no infinity. */
const never = 1e9;

const at = (node: Node, seconds: number): Node =>
  simplify(substitute(node, (name) => (name === "t" ? number(seconds) : undefined)));

/** Compares two formulas at several times, each with other values for the remaining names. */
function agree(a: Node, b: Node): boolean {
  return [0.003, 0.05, 0.21, 0.6, 1.3, 2.9, 7].every((seconds) => {
    const values = new Map([["t", seconds]]);
    const valueOf = (name: string): number =>
      values.get(name) ?? (values.set(name, 0.3 + ((values.size * 0.61 + seconds) % 2)).get(name) as number);
    const [first, second] = [a, b].map((node) => Number(compileScalar(node, (name) => () => valueOf(name))(undefined)));
    return Math.abs(first - second) <= 1e-10 * Math.abs(first);
  });
}

export function lapseShape(density: Node): Omit<NonNullable<Parts["lapse"]>, "share"> {
  const plain = simplify(density);
  const rate = at(plain, 0);
  if (uses(plain, "t") && agree(plain, call("*", rate, call("exp", call("neg", call("*", rate, time))))))
    return { rate, window: [0, never] };
  // scipy's uniform.pdf(T, loc, scale) is dunif((T - loc) / scale, 0, 1) / scale.
  const [standard, width] = isCall(density, "/") ? density.args : [];
  if (standard && isCall(standard, "dunif")) {
    const [first, second] = [0, 1].map((seconds) => at(standard.args[0], seconds));
    if (first.kind === "number" && second.kind === "number" && width.kind === "number") {
      const from = Number((-first.value * width.value).toPrecision(12)) || 0;
      if (from >= 0 && Math.abs((second.value - first.value) * width.value - 1) < 1e-9)
        return { window: [from, from + width.value] };
    }
  }
  throw new Unknown(
    "This mixture_distribution is not supported; write rate * np.exp(-rate * T), scipy's expon.pdf, or its uniform.pdf with fixed ends",
  );
}
