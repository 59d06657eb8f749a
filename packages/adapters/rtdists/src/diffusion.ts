// The diffusion model as ddiffusion(), rdiffusion() and fddm's dfddm() state it.
import { fail, isFactor, numbers, strings, type Args, type Value } from "@firstpass/adapter-r";
import {
  plainInputs,
  sameNames,
  type Density,
  type Generator,
  type Stated,
} from "@firstpass/adapter-r/distributions/family";

const responses = ["upper", "lower"];
const defaults = { z: 0.5, d: 0, sz: 0, sv: 0, st0: 0, s: 1 };
const parameters = "a, v, t0, z = 0.5 * a, d = 0, sz = 0, sv = 0, st0 = 0, s = 1, precision";

/** z and sz are in the units of a. */
function state(args: Args): Stated {
  const { inputs, isConstant } = plainInputs(args, sameNames("a v t0 z d sz sv st0 s"));
  return {
    ...{ model: { name: "ddm", start: "absolute" }, responses, isConstant },
    // With an absolute start, the model reads z = 0 as a / 2.
    defaults: { ...defaults, z: 0 },
    inputs: (trial) =>
      inputs(trial).map((record) => (args.has("z") ? record : { ...record, z: { kind: "number", value: 0 } })),
  };
}

/** A factor counts by its level's number, as in R. */
function decode(codes: Value): number[] {
  const isText = codes.type === "character" && !isFactor(codes);
  const coded = isText
    ? strings(codes).map((code) => responses.findIndex((name) => name[0] === code[0]?.toLowerCase()))
    : numbers(codes).map((code) => [2, 1].indexOf(code + Number(codes.type === "logical")));
  const faulty = coded.indexOf(-1);
  return faulty < 0
    ? coded
    : fail(`A response must be "lower" or "upper", or 1 or 2, but one is ${strings(codes)[faulty]}.`);
}

export const ddiffusion: Density = { signature: `rt, response = "upper", ${parameters}, stop_on_error`, state, decode };

export const rdiffusion: Generator = { signature: `n, ${parameters}, stop_on_error, maxt, interval, method`, state };

export const dfddm: Density = {
  signature: "rt, response, v, a, t0, w = 0.5, sv = 0, sigma = 1, err_tol, log = FALSE, ...",
  state: (args) => ({
    model: { name: "ddm" },
    responses,
    defaults,
    ...plainInputs(args, { ...sameNames("a v t0 sv"), z: "w", s: "sigma" }),
  }),
  decode,
};
