// What makes one answer a distribution.
import { isDiffusion, isInvalid, type Process } from "@firstpass/core";
import { samplingError } from "@firstpass/numerics/empirical";
import { integrate } from "@firstpass/numerics/quadrature";
import { randomStream } from "@firstpass/numerics/random";
import { predictedQuantiles } from "@firstpass/summaries/predicted";
import { CHANCE, demand, demandClose, type Property, shown, type Skipped } from "../property.ts";
import type { Bench, Solved, SolverCase } from "./bench.ts";
import { read, responsesOf, slackOf, solveAll, totalCdf, USELESS } from "./solved.ts";

const DRAWS = 20_000;
/** A density above this, and far above its own average, is taken to have a pole. */
const POLE = 1e5;

/** The quantiles, the points between them, and both far tails. */
function widely(times: readonly number[]): number[] {
  const [first, last] = [times[0], times[times.length - 1]];
  const inner = times.slice(1).flatMap((time, i) => [0.25, 0.5, 0.75].map((share) => time + share * (times[i] - time)));
  const outer = [-1, 0, 0.5 * first, 0.9 * first, 0.99 * first, 1.5 * last, 3 * last, 10 * last, 100 * last];
  return [...new Set([...times, ...inner, ...outer])].sort((a, b) => a - b);
}

function densityIsSound({ distribution, times }: Solved): undefined {
  const all = widely(times);
  for (const response of responsesOf(distribution)) {
    const densities = read(distribution, "density", response, all);
    densities.forEach((density, i) =>
      demand(density >= 0, () => `the density of response ${response} at ${all[i]} s is ${density}`),
    );
    if (!distribution.logDensity) continue;
    read(distribution, "logDensity", response, all).forEach((log, i) =>
      demandClose(
        Math.exp(log),
        densities[i],
        1e-9 + 1e-5 * densities[i],
        () => `exp(logDensity) is not the density of response ${response} at ${all[i]} s`,
      ),
    );
  }
}

function cdfRises({ distribution, times }: Solved): undefined {
  const all = [...widely(times), Infinity];
  const slack = Math.min(slackOf(distribution), 1e-6);
  for (const response of responsesOf(distribution))
    read(distribution, "cdf", response, all).forEach((p, i, cdf) => {
      demand(
        p >= -slack && p <= 1 + slackOf(distribution),
        () => `the CDF of response ${response} at ${all[i]} s is ${p}`,
      );
      demand(
        i === 0 || p >= cdf[i - 1] - slack,
        () => `the CDF of response ${response} falls from ${cdf[i - 1]} at ${all[i - 1]} s to ${p} at ${all[i]} s`,
      );
    });
}

function cdfIsIntegral({ distribution, times }: Solved): Skipped | undefined {
  if (distribution.improper) return { skipped: `improper: ${distribution.improper}` };
  // The constant is for the quadrature itself, which may meet a density of hundreds of steps.
  const slack = 2 * slackOf(distribution) + 1e-5;
  for (const response of responsesOf(distribution)) {
    const cdf = read(distribution, "cdf", response, times);
    let peak = 0;
    const density = (time: number): number => {
      const [height] = read(distribution, "density", response, [time]);
      peak = Math.max(peak, height);
      return height;
    };
    for (let i = 1, area = 0; i < times.length; i++) {
      const [from, to] = [times[i - 1], times[i]];
      // A heavy tail has its mass at the start of a long stretch, and a response's first times may come at its end.
      const edges = [0, 1e-4, 0.01, 0.3, 0.7, 0.99, 1].map((share) => from + share * (to - from));
      const rise = cdf[i] - cdf[i - 1];
      peak = 0;
      let part = integrate(density, [from, to], 0, slack / 100);
      if (!(Math.abs(part - rise) < slack / 20)) part = integrate(density, edges, 0, slack / 1e4);
      // Beside a pole, doubles are too coarse for a quadrature.
      area += peak > POLE && peak > 100 * (part / (to - from)) ? rise : part;
      demandClose(
        area,
        cdf[i] - cdf[0],
        slack,
        () => `from ${times[0]} to ${to} s, the integral of response ${response}'s density is not the rise of its CDF`,
      );
    }
  }
  return undefined;
}

function massesTotalOne({ distribution, process, times }: Solved, sample: SolverCase): undefined {
  const all = [...times, Infinity];
  const totals = totalCdf(distribution, all);
  const [total, slack] = [totals[times.length], distribution.responses * slackOf(distribution)];
  if (isDiffusion(process))
    demand(distribution.responses === 2, `a diffusion has 2 responses, not ${distribution.responses}`);
  if (distribution.improper && !distribution.survival) return;
  demand(total <= 1 + slack, () => `the responses' probabilities total ${total}`);
  if (!("model" in sample.process) && sample.process.decisionLimit === undefined)
    demandClose(total, 1, slack, () => "this process always ends, but the responses' probabilities do not total 1");
  if (distribution.survival)
    all.forEach((time, i) =>
      demandClose(
        totals[i] + Number(distribution.survival?.(time)),
        1,
        slack,
        () => `the CDFs and survival() at ${time} s do not total 1`,
      ),
    );
}

function quantilesInvert({ distribution }: Solved): undefined {
  const probabilities = [0.02, 0.1, 0.5, 0.9, 0.98];
  for (const response of responsesOf(distribution)) {
    const [mass] = read(distribution, "cdf", response, [Infinity]);
    if (mass < 1e-3) continue;
    predictedQuantiles(distribution, response, probabilities).forEach((time, k) => {
      const p = probabilities[k];
      demand(
        Number.isFinite(time),
        () => `the ${p} quantile of response ${response} is ${time}: the CDF never gets to its value at Infinity`,
      );
      // Either side of the quantile, since a CDF may jump there.
      const [before, after] = [-1e-8, 1e-8].map(
        (nudge) => read(distribution, "cdf", response, [time + nudge * Math.max(1, time)])[0],
      );
      const slack = Math.min(slackOf(distribution), 1e-4) + 1e-7;
      demand(
        before <= p * mass + slack && after >= p * mass - slack,
        () =>
          `the ${p} quantile of response ${response} is ${shown(time)} s, where its CDF is ${shown(after)} of ${shown(mass)}`,
      );
    });
  }
}

function drawsFollow({ distribution, times, request }: Solved): Skipped | undefined {
  if (!distribution.draw) return { skipped: "it has no draw()" };
  const draw = (count: number) => {
    const trials = { responses: new Int32Array(count).fill(-2), times: new Float64Array(count).fill(NaN) };
    distribution.draw?.(randomStream(request.seed, "draws"), trials.responses, trials.times);
    return trials;
  };
  const trials = draw(DRAWS);
  trials.responses.forEach((response, i) =>
    demand(
      response === -1
        ? trials.times[i] === Infinity
        : response >= 0 && response < distribution.responses && Number.isFinite(trials.times[i]),
      () => `draw() gave response ${response} at ${trials.times[i]} s`,
    ),
  );
  demand(String(draw(20).times) === String(draw(20).times), "draw() gives other trials from the same random numbers");
  const all = [...times, Infinity];
  const slack = slackOf(distribution) + samplingError(DRAWS, distribution.responses, CHANCE);
  for (const response of responsesOf(distribution)) {
    const own = trials.times.filter((_, i) => trials.responses[i] === response);
    // Rounding may put a draw on either side of a jump of the CDF, or of a pole of the density.
    const [before, after] = [-1e-12, 1e-12].map((nudge) =>
      read(
        distribution,
        "cdf",
        response,
        all.map((time) => time + nudge),
      ),
    );
    all.forEach((end, k) => {
      const share = own.reduce((count, time) => count + Number(time <= end), 0) / DRAWS;
      const nearest = Math.min(Math.max(share, before[k]), after[k]);
      demandClose(
        share,
        nearest,
        slack,
        () => `the share of ${DRAWS} draws with response ${response} by ${end} s is not its CDF`,
      );
    });
  }
  return undefined;
}

export function lawsOf(bench: Bench): Property<SolverCase>[] {
  const answers: Property<SolverCase> = {
    name: "it solves what it accepts",
    sources: bench.sources,
    unlessJudged:
      bench.sources.length === 0
        ? "it accepts none of the generated diffusions, and no process of any loaded model"
        : `it gave no distribution with an error of at most ${USELESS}`,
    check(sample) {
      const solved = bench.solved(sample);
      if (!("skipped" in solved)) return undefined;
      // A model's ranges may hold values that describe no process, but a generated diffusion is always valid.
      if ("model" in sample.process) return solved;
      const [result] = solveAll(bench.solver, [bench.processOf(sample.process) as Process], bench.requestOf(sample));
      demand(!isInvalid(result), () => `it accepts this valid process, and then answers ${shown(result)}`);
      return solved;
    },
  };
  const foreign: Property<SolverCase> = {
    name: "it refuses an unknown kind of process",
    sources: bench.sources.slice(0, 1),
    share: 0.01,
    check: () => void demand(!bench.accepts({ kind: "unheard of" }), 'accepts() is true of { kind: "unheard of" }'),
  };
  return [
    answers,
    foreign,
    bench.property("the density is not negative", densityIsSound),
    bench.property("the CDF rises within 0 and 1", cdfRises),
    bench.property("the CDF is the integral of the density", cdfIsIntegral),
    bench.property("the masses total 1", massesTotalOne),
    bench.property("quantiles invert the CDF", quantilesInvert),
    bench.property("draws follow the CDF", drawsFollow),
  ];
}
