// ddModel's functions, which take all parameters as one vector.
import type { DistributionFunction } from "@firstpass/core";
import {
  type Arguments,
  count,
  flag,
  given,
  isNamedList,
  mapRows,
  numbers,
  points,
  refusal,
} from "@firstpass/numerics/arguments";
import type { WienerDistribution } from "@firstpass/numerics/wiener";
import { distributionOf, faultOf, LOWER, UPPER } from "./parameters.ts";

const order = ["a", "d", "precision", "s", "st0", "sv", "sz", "t0", "v", "z"];

/** The package reads the vector by position. A name in another parameter's place would swap two values unnoticed. */
function checkNames(args: Arguments): void {
  const vector = given(args, "parameters_r");
  const misplaced = (isNamedList(vector) ? Object.keys(vector) : []).find(
    (name, i) => order.includes(name) && order[i] !== name,
  );
  if (misplaced) throw refusal("parameters_r", `has ${misplaced} out of place; sort it by name: ${order.join(", ")}`);
}

function distributionFrom(args: Arguments): WienerDistribution {
  const values = numbers(args, "parameters_r").map((one) => one ?? NaN);
  if (values.length !== order.length)
    throw refusal("parameters_r", `must hold ${order.length} values (${order.join(", ")}), not ${values.length}`);
  checkNames(args);
  const [a, d, , s, st0, sv, sz, t0, v, z] = values;
  // The package divides a, v and sv by s but not z and sz, so those two are in units of a / s.
  const parameters = { a, d, s, st0, sv, sz: sz * s, t0, v, z: z * s };
  const fault = faultOf(parameters);
  if (fault) throw refusal("parameters_r", `is invalid: ${fault.join(" ")}`);
  return distributionOf(parameters);
}

function overTimes(name: string, method: "density" | "cdf"): DistributionFunction {
  return {
    name,
    arguments: ["rt_r", "parameters_r", "is_lower", "debug"],
    call(args) {
      const times = points(args, "rt_r");
      const distribution = distributionFrom(args);
      const response = flag(args, "is_lower", true) ? LOWER : UPPER;
      return mapRows(times, {}, times.length, (_, asked) => {
        distribution[method](response, asked, asked);
        return asked;
      });
    },
  };
}

export const ddModelFunctions: readonly DistributionFunction[] = [
  overTimes("ddModel::dfastdm", "density"),
  overTimes("ddModel::pfastdm", "cdf"),
  {
    name: "ddModel::rfastdm",
    arguments: ["n", "parameters_r", "time_parameters_r", "debug"],
    call(args, random) {
      const n = count({ n: 1, ...args }, "n");
      const [responses, times] = [new Int32Array(n), new Float64Array(n)];
      distributionFrom(args).draw(random, responses, times);
      return { rt: Array.from(times), response: Array.from(responses, (one) => (one === UPPER ? 1 : 0)) };
    },
  },
];
