import type { DistributionFunction } from "@firstpass/core";
import { flag, given, mapRows, numbers, points, refusal } from "@firstpass/numerics/arguments";
import { distributionOf, faultOf } from "./parameters.ts";
import { responsesOf } from "./rtdists.ts";

/** z is a share of a, and sz a share of the widest range that fits around z. Invalid parameters give zeros. */
export const vossDensity: DistributionFunction = {
  name: "DstarM::Voss.density",
  arguments: ["t", "pars", "boundary", "DstarM", "prec"],
  call(args) {
    const times = points(args, "t");
    const values = numbers(args, "pars");
    const order = flag(args, "DstarM", true) ? ["a", "v", "z", "sz", "sv"] : ["a", "v", "t0", "z", "sz", "sv", "st0"];
    if (values.length !== order.length)
      throw refusal("pars", `must hold ${order.length} values (${order.join(", ")}), not ${values.length}`);
    const vectors = {
      ...Object.fromEntries(order.map((name, i) => [name, [values[i]]])),
      response: responsesOf(given(args, "boundary"), "boundary"),
    };
    return mapRows<string>(times, vectors, times.length, ({ a, v, t0 = 0, z, sz, sv, st0 = 0, response }, asked) => {
      const parameters = { a, v, t0, z: z * a, d: 0, sz: sz * 2 * a * Math.min(z, 1 - z), sv, st0, s: 1 };
      if (sz >= 1 || faultOf(parameters)) return asked.fill(0);
      distributionOf(parameters).density(response, asked, asked);
      return asked;
    });
  },
};
