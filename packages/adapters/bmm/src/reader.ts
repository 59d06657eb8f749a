// bmm's censored shifted Wald model, as dcswald() and rcswald() state it.
import { doubles, fail, numbers, unfactor, type RPackage } from "@firstpass/adapter-r";
import type { Plan } from "@firstpass/adapter-r/calls";
import { plainInputs, sameNames, type Density, type Generator } from "@firstpass/adapter-r/distributions/family";
import { distributionPackage } from "@firstpass/adapter-r/distributions/package";

const parameters = "drift, bound, ndt, zr = 0.5, s = 1";
/** Upper, then lower. */
const responses = ["1", "0"];

const dcswald: Density = {
  signature: `rt, response, ${parameters}, version = "simple", log = TRUE`,
  state(args) {
    const [written] = args.strings("version");
    const version =
      ["simple", "crisk"].find((name) => name.startsWith(written)) ?? fail('version must be "simple" or "crisk".');
    return {
      model: { name: "cswald", version },
      responses,
      defaults: { zr: 0.5, s: 1 },
      ...plainInputs(args, sameNames("drift bound ndt zr s")),
    };
  },
  decode: (codes) =>
    numbers(unfactor(codes)).map((code) =>
      code === 0 || code === 1 ? 1 - code : fail("A response must be 1 (upper) or 0 (lower)."),
    ),
};

/** It draws from the diffusion model, which the Wald model approximates. */
const rcswald: Generator = {
  signature: `n, ${parameters}`,
  state: (args) => ({
    model: { name: "ddm" },
    responses,
    defaults: { z: 0.5, s: 1 },
    ...plainInputs(args, { a: "bound", v: "drift", t0: "ndt", z: "zr", s: "s" }),
  }),
};

const stated = { name: "bmm", namespaces: ["bmm"] };

export const bmm: RPackage = distributionPackage({ ...stated, densities: { dcswald }, generators: { rcswald } });

/** A document has no objective, so there dcswald states the Wald model as rcswald does the diffusion. */
export const bmmDocuments: RPackage = distributionPackage({
  ...stated,
  densities: {},
  generators: { rcswald, dcswald: { ...dcswald, signature: `n, ${parameters}, version = "simple", log` } },
});

export const bmmDialect: Plan = {
  steps: [
    {
      role: "model",
      functions: ["dcswald", "rcswald"],
      implied: (has) => (has("n") && !has("version", "data") ? "rcswald" : "dcswald"),
      links: () => ({ n: doubles([100]) }),
    },
  ],
};
