// DstarM's parameter vectors and time grids as parts of a spec.
import { fail, nameOf, range, unsupported, type Args } from "@firstpass/adapter-r";
import { tidy } from "@firstpass/adapter-r/porting";
import { specVersion, type ByLevel, type Spec } from "@firstpass/spec";

export interface Grid {
  readonly step: number;
  readonly to: number;
  readonly points: number;
}

/** The parameters of one condition, without and with a non-decision time. */
const densities = new Map([
  ["Voss.density", ["a v z sz sv", "a v t0 z sz sv st0"]],
  ["Wiener.density", ["a v z", "a v z t0"]],
]);

export const maxConditions = 200;

export function gridOf(args: Args): Grid {
  const times = args.numbers("tt");
  const step = times[1] - times[0];
  if (!(step > 0) || times.some((time, i) => !(Math.abs(time - times[0] - i * step) < 1e-6 * step)))
    fail("tt must be an evenly spaced, rising grid, such as seq(0, 5, 0.01).");
  if (times[0] !== 0) fail("tt must start at 0, since DstarM's convolution is wrong on any other grid.");
  return { step: tidy(step), to: tidy(times[times.length - 1]), points: times.length };
}

/** The parameters that `fun.density` takes, in order: as D*M does, and with a non-decision time. */
export function parametersOf(args: Args): string[][] {
  const given = args.has("fun.density") ? args.raw("fun.density") : undefined;
  const written = given?.type === "character" ? args.string("fun.density") : nameOf(args.code("fun.density"));
  const name = !given
    ? "Voss.density"
    : given.type === "builtin"
      ? given.name
      : given.type === "closure"
        ? ""
        : written;
  const orders =
    densities.get(name ?? "") ??
    unsupported("Of DstarM's densities, Voss.density and Wiener.density can be ported. State another model as a spec.");
  return orders.map((order) => order.split(" "));
}

/** `names` holds, for each condition, what each of `parameters` is called there. */
export function processOf(
  parameters: readonly string[],
  conditions: readonly string[],
  names: readonly (readonly string[])[],
): Spec {
  const input = (parameter: string): ByLevel<string> => {
    const each = range(conditions.length).map((i) => {
      const of = (one: string): string => names[i][parameters.indexOf(one)];
      // sz is a share of the widest range that fits around z.
      return parameter === "sz" ? `2 * ${of("sz")} * min(${of("z")}, 1 - ${of("z")})` : of(parameter);
    });
    return new Set(each).size === 1
      ? each[0]
      : { by: ["condition"], levels: Object.fromEntries(conditions.map((level, i) => [level, each[i]])) };
  };
  return {
    firstpass: specVersion,
    model: { name: "ddm" },
    factors: { condition: [...conditions] },
    responses: ["upper", "lower"],
    inputs: { t0: 0, ...Object.fromEntries(parameters.map((parameter) => [parameter, input(parameter)])) },
  };
}

/** estDstarM's default limits. */
export const limits: ReadonlyMap<string, readonly [number, number]> = new Map([
  ["a", [0.01, 2]],
  ["v", [-6, 6]],
  ["t0", [0.1, 0.8]],
  ["z", [0.05, 0.95]],
  ["sz", [0.01, 0.99]],
  ["sv", [0, 10]],
  ["st0", [0, 1]],
]);

export const conventions: string =
  "DstarM's parameter names. z is a share of a, and sz a share of the widest range around z, which inputs converts.";
