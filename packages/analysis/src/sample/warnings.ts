import type { Choice } from "@firstpass/spec";
import type { Belief } from "./beliefs.ts";
import { shortfall } from "./converge.ts";
import type { Settings } from "./settings.ts";
import type { ParameterSummary } from "./types.ts";

const short = (value: unknown): string => String(Number(Number(value).toPrecision(4)));

function describePrior({ name, lower, upper, sd }: Choice): string {
  return name === "unif" ? `uniform on [${short(lower)}, ${short(upper)}]` : `half-normal with scale ${short(sd)}`;
}

/** Says which priors the spec left to the defaults. */
export function defaultWarnings(beliefs: readonly Belief[]): string[] {
  const priors = beliefs.flatMap(({ stated, defaulted }) =>
    stated.filter(([name]) => defaulted.includes(name)).map(([name, prior]) => `${name} ${describePrior(prior)}`),
  );
  const assumed = beliefs
    .filter(({ free, names }) => names.length > 0 && !free.population)
    .map(({ free }) => free.name);
  return [
    assumed.length > 0 && `No parameter has a population, so ${assumed.join(", ")} each got a truncated normal one.`,
    priors.length > 0 && `These had no prior, and got one from their ranges: ${priors.join("; ")}.`,
  ].filter((warning) => warning !== false);
}

/** Names the parameter that is furthest from the limits, if any misses them, and says what to do. */
export function convergenceWarning(
  named: readonly (readonly [string, ParameterSummary])[],
  iterations: number,
  settings: Settings,
): string | undefined {
  const failing = named.filter(([, summary]) => shortfall(summary, settings) > 1);
  if (failing.length === 0) return undefined;
  const badness = ([, one]: (typeof named)[number]): number =>
    Math.max(shortfall(one, settings), (one.rhat - 1) / (settings.rhat - 1)) || Infinity;
  const [name, { rhat, essBulk, essTail }] = failing.reduce((worst, one) =>
    badness(one) > badness(worst) ? one : worst,
  );
  const others = failing.length > 1 ? ` So do ${failing.length - 1} more.` : "";
  const found = Number.isNaN(rhat + essBulk)
    ? "its chains did not move"
    : `R-hat ${rhat.toFixed(3)} (limit ${settings.rhat}), ${Math.floor(Math.min(essBulk, essTail || 0))} effective draws (${settings.ess} wanted)`;
  const advice =
    rhat < 1.1 || iterations < 1000
      ? "Raise sample.maxDraws (--max-draws)."
      : `The chains disagree, so do not use these draws. The posterior may have several modes, or the data may say little about ${name}: fix it, or give it a narrower prior.`;
  return `After ${iterations} draws of each chain, ${name} falls short: ${found}.${others} ${advice}`;
}
