// The LBA as dLBA(), n1PDF() and rLBA() state it.
import { elements, fail, field, flags, lengthOf, numbers, range, type Args, type Value } from "@firstpass/adapter-r";
import { perTrial, type Density, type Generator, type Stated } from "@firstpass/adapter-r/distributions/family";
import { suggest } from "@firstpass/core";

const parameters = 'A, b, t0, ..., st0 = 0, distribution = "norm", args.dist = list(), silent';
const maxAccumulators = 100;

export const rateArguments: Readonly<Record<string, readonly string[]>> = {
  norm: ["mean_v", "sd_v"],
  gamma: ["shape_v", "rate_v", "scale_v"],
  frechet: ["shape_v", "scale_v"],
  lnorm: ["meanlog_v", "sdlog_v"],
};

function state(args: Args): Stated {
  const [written] = args.strings("distribution");
  const distribution =
    Object.keys(rateArguments).find((name) => name.startsWith(written)) ??
    fail(`There is no distribution "${written}". ${suggest(written ?? "", Object.keys(rateArguments))}`);
  const expected = rateArguments[distribution];
  const rates = args.dots();
  if (
    rates.length !== 2 ||
    rates[0][0] === rates[1][0] ||
    rates.some(([name]) => !expected.includes(name)) ||
    !args.dot(expected[0])
  )
    fail(
      `The distribution "${distribution}" needs the arguments ${expected[0]} and ${expected.slice(1).join(" or ")}, by name.`,
    );
  const count = Math.max(2, ...rates.map(([, value]) => lengthOf(value)));
  if (count > maxAccumulators)
    fail(`A vector of rates has a value for each accumulator. For values by trial, pass a list.`);
  // A vector of rates runs over accumulators, any other vector over trials, and a list always over accumulators.
  const columns: (readonly [string, readonly Value[]])[] = [
    ...["A", "b", "t0"].map(
      (name) => [name, args.get(name).type === "list" ? elements(args.get(name)) : [args.get(name)]] as const,
    ),
    ...expected
      .flatMap((name) => rates.filter(([given]) => given === name))
      .map(([name, value]) => [name, elements(value)] as const),
    ["st0", [args.get("st0")]],
  ];
  const empty = columns.find(([, values]) => values.length === 0);
  if (empty) fail(`${empty[0]} is empty.`);
  const readers = range(count).map((k) =>
    columns.map(([name, values]) => [name, perTrial(values[k % values.length], name)] as const),
  );
  const [posdrift = 1] = flags(field(args.get("args.dist"), "posdrift"));
  return {
    model: {
      name: "lba",
      threshold: "absolute",
      ...(distribution !== "norm" && { distribution }),
      ...(!posdrift && { posdrift: false }),
    },
    responses: range(count).map((k) => String(k + 1)),
    defaults: { st0: 0 },
    isConstant: columns.every(([, values]) => values.every((value) => lengthOf(value) === 1)),
    inputs: (trial) => readers.map((own) => Object.fromEntries(own.map(([name, read]) => [name, read(trial)]))),
  };
}

export const dLBA: Density = {
  signature: `rt, response, ${parameters}`,
  state,
  decode: (codes, count) =>
    numbers(codes).map((code) =>
      Number.isInteger(code) && code >= 1 && code <= count
        ? code - 1
        : fail(`A response must be an accumulator's number, 1 to ${count}.`),
    ),
};

export const n1PDF: Density = { signature: `rt, ${parameters}`, state };

export const rLBA: Generator = { signature: `n, ${parameters}`, state };
