// Computes what the figures of a posterior show.
import type { ParameterSummary, PredictiveCell } from "@firstpass/analysis/sample";
import type { PriorDistribution } from "@firstpass/core";
import { countUpTo, meanOf, sampleQuantile, sdOf } from "@firstpass/summaries/samples";
import { evenly, mostPanels } from "../figure.ts";
import { decimals, figures, interval } from "../format.ts";
import type { Check, Draws, Marginal, Spread } from "./types.ts";

export interface Sampled {
  readonly label: string;
  readonly chains: readonly (readonly number[])[];
  readonly summary: ParameterSummary;
  readonly prior?: PriorDistribution;
}

const mostPaired = 7;

/** `keep` is how many draws of each parameter go into the page. */
export function drawsOf(sampled: readonly Sampled[], predictive: readonly PredictiveCell[], keep: number): Draws {
  const drawn = sampled.slice(0, mostPanels);
  const cut = drawn.length < sampled.length ? ` The figures show the first ${drawn.length} parameters.` : "";
  return {
    parameters: drawn.map((one) => marginalOf(one, keep)),
    paired: mostCorrelated(drawn.map(({ chains }) => chains.flat())),
    checks: checksOf(predictive),
    table: {
      kind: "table",
      header: ["Parameter", "Mean", "SD", "Median", "95% interval", "R-hat", "Bulk ESS", "Tail ESS"],
      rows: sampled.map(({ label, summary: { mean, sd, median, lower, upper, rhat, essBulk, essTail } }) => [
        ...[label, figures(mean), figures(sd, 2), figures(median), interval([lower, upper])],
        ...[decimals(rhat, 3), decimals(essBulk, 0), decimals(essTail, 0)],
      ]),
      note: `Intervals are central. ESS is the effective number of draws.${cut}`,
    },
  };
}

function marginalOf({ label, chains, prior }: Sampled, keep: number): Marginal {
  const sorted = Float64Array.from(chains.flat()).sort();
  const [least, most] = [0.001, 0.999].map((p) => sampleQuantile(sorted, p, 1));
  // Chains that never moved still get a bar.
  const slack = most > least ? 0 : 1e-3 * (Math.abs(most) || 1);
  const [from, to] = [least - slack, most + slack];
  const bins = sorted.length >= 1000 ? 30 : 16;
  const below = evenly(from, to, bins).map((edge, k) =>
    k === 0 ? sorted.findIndex((x) => x >= from) : countUpTo(sorted, edge),
  );
  const density = below.slice(1).map((count, k) => ((count - below[k]) * bins) / (sorted.length * (to - from)));
  const stride = Math.ceil(sorted.length / keep);
  const reach = (to - from) / 2;
  return {
    label,
    chains: chains.map((chain) => chain.filter((_, t) => t % stride === 0)),
    posterior: { range: [from, to], density },
    prior: prior && spreadOf(prior, from - reach, to + reach),
  };
}

/** A prior's density on the part of a range that it supports. */
export function spreadOf(prior: PriorDistribution, from: number, to: number, steps: number = 40): Spread {
  const range = [Math.max(from, prior.support[0]), Math.min(to, prior.support[1])] as const;
  const inset = 1e-9 * (range[1] - range[0]);
  return {
    range,
    density: evenly(range[0] + inset, range[1] - inset, steps).map((x) => Math.exp(prior.logDensity(x))),
  };
}

function mostCorrelated(series: readonly number[][]): number[] {
  if (series.length <= mostPaired) return [...series.keys()];
  const standard = series.map((draws) => {
    const [mean, sd] = [meanOf(draws), sdOf(draws)];
    return draws.map((x) => (x - mean) / sd);
  });
  const strongest = standard.map((own) =>
    Math.max(...standard.map((other) => (other === own ? 0 : Math.abs(meanOf(own.map((x, t) => x * other[t]))) || 0))),
  );
  const ranked = [...series.keys()].sort((a, b) => strongest[b] - strongest[a]);
  return ranked.slice(0, mostPaired).sort((a, b) => a - b);
}

function checksOf(cells: readonly PredictiveCell[]): Check[] {
  const shares = cells.map(({ condition, response, p }) => ({ label: `${condition} ${response}`, ...p }));
  const quantiles = cells.flatMap(({ condition, response, quantiles }) =>
    Object.entries(quantiles).map(([p, one]) => ({ label: `${condition} ${response}, quantile ${p}`, ...one })),
  );
  return Object.entries({ "Response probabilities": shares, "Quantiles of response times (s)": quantiles }).flatMap(
    ([title, all]) => {
      const points = all.filter(({ observed, median }) => Number.isFinite(observed) && Number.isFinite(median));
      if (points.length === 0) return [];
      const [observed, median, lower, upper] = (["observed", "median", "lower", "upper"] as const).map((key) =>
        points.map((point) => point[key]),
      );
      return [{ title, labels: points.map(({ label }) => label), observed, median, lower, upper }];
    },
  );
}
