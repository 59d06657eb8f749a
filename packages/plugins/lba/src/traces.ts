import type { Random } from "@firstpass/core";
import type { Line, Tracer } from "@firstpass/numerics/traces";
import type { Ballistic, Race, Wald } from "./race.ts";
import { distributionOf } from "./runners/ballistic.ts";

const steps = 250;

/** One runner alone, until it reaches its threshold or time runs out. */
function courseOf(runner: Ballistic | Wald, random: Random, end: number): Line & { finish: number } {
  const { onset, startRange, gap } = runner;
  const threshold = startRange + gap;
  const [rate, noise] =
    runner.kind === "wald" ? [runner.drift, runner.noise] : [distributionOf(runner.drift).draw(random), 0];
  const step = noise > 0 ? end / steps : end;
  const [times, values] = [[onset], [startRange * random.uniform()]];
  for (let k = 0; times[k] < end; k++) {
    const rise = rate * step + noise * Math.sqrt(step) * random.normal();
    const share = rise > 0 ? Math.min(1, (threshold - values[k]) / rise) : 1;
    times.push(times[k] + share * step);
    values.push(values[k] + share * rise);
    if (share < 1) return { times, values, finish: times[k + 1] };
  }
  return { times, values, finish: Infinity };
}

function until({ times, values }: Line, time: number): Line {
  const k = times.findIndex((one) => one > time);
  if (k < 1) return k === 0 ? { times: [], values: [] } : { times, values };
  const share = (time - times[k - 1]) / (times[k] - times[k - 1]);
  return {
    times: [...times.slice(0, k), time],
    values: [...values.slice(0, k), values[k - 1] + share * (values[k] - values[k - 1])],
  };
}

/** Trials of a race: every accumulator, until the first finishes. Runners that are only finishing times have no course. */
export const traceRace: Tracer<Race> = (race, streams, end) => {
  const runners = race.runners.filter((runner) => runner.kind !== "exgaussian");
  if (race.stop || runners.length < race.runners.length) return undefined;
  return {
    race: true,
    bounds: runners.map(({ startRange, gap }) => ({ times: [0, end], values: [startRange + gap, startRange + gap] })),
    activations: [],
    // More than two noisy trials would be a thicket.
    paths: (runners[0].kind === "wald" ? streams.slice(0, 2) : streams).flatMap((random) => {
      const courses = runners.map((runner) => courseOf(runner, random, end));
      const over = Math.min(end, ...courses.map(({ finish }) => finish));
      return courses.map((course, response) => ({ ...until(course, over), response }));
    }),
  };
};
