// Between the parameters of `dmc` (dRiftDM: seconds, noise 1) and of `dmcfun` (DMCfun: milliseconds, noise 4).
import { InputError, suggest, type Values } from "@firstpass/core";

/** Both names of each parameter, and the powers of evidence and of time in its unit. */
const counterparts = [
  { dmc: "A", dmcfun: "amp", evidence: 1, time: 0 },
  { dmc: "tau", dmcfun: "tau", evidence: 0, time: 1 },
  { dmc: "muc", dmcfun: "drc", evidence: 1, time: -1 },
  { dmc: "b", dmcfun: "bnds", evidence: 1, time: 0 },
  { dmc: "non_dec", dmcfun: "resMean", evidence: 0, time: 1 },
  { dmc: "sd_non_dec", dmcfun: "resSD", evidence: 0, time: 1 },
  { dmc: "a", dmcfun: "aaShape", evidence: 0, time: 0 },
  { dmc: "alpha", dmcfun: "spShape", evidence: 0, time: 0 },
  { dmc: "sigma", dmcfun: "sigm", evidence: 1, time: -0.5 },
] as const;

type Side = "dmc" | "dmcfun";

/** `time` is the number of new time units in an old one, and `noise` the new noise over the old. */
function convert(values: Values, from: Side, to: Side, time: number, noise: number): Record<string, number> {
  if (!(noise > 0 && noise < Infinity)) throw new InputError("sigma and sigm must be above 0 to convert units.");
  const converted: Record<string, number> = {};
  for (const [name, value] of Object.entries(values)) {
    // A coefficient such as tau.simon keeps its level.
    const [stem] = name.split(".");
    const pair = counterparts.find((one) => one[from] === stem);
    if (!pair) {
      const names = counterparts.map((one) => one[from]);
      throw new InputError(`"${name}" has no counterpart in ${to}; leave it out. ${suggest(stem, names)}`);
    }
    converted[pair[to] + name.slice(stem.length)] =
      value * (noise * Math.sqrt(time)) ** pair.evidence * time ** pair.time;
  }
  return converted;
}

/** The values of `dmcfun`, with noise `sigm`, that give the same continuous process as these values of `dmc`. */
export function toDmcfunUnits(values: Values, sigm = 4): Record<string, number> {
  return convert(values, "dmc", "dmcfun", 1000, sigm / (values.sigma ?? 1));
}

/** The values of `dmc`, with noise `sigma`, that give the same continuous process as these values of `dmcfun`. */
export function toDriftdmUnits(values: Values, sigma = 1): Record<string, number> {
  return convert(values, "dmcfun", "dmc", 0.001, sigma / (values.sigm ?? 4));
}
