import type { Solver } from "@firstpass/core";
import { massError, RaceDistribution, type SolvedRace } from "./distribution.ts";
import type { Race, Runner } from "./race.ts";

/**
 * Solves any race. Densities are closed forms, at a cost of two normal functions for each runner and time, mostly on
 * a SIMD kernel. CDFs, and densities with a shared delay, are adaptive Gauss-Legendre integrals of them, good to about
 * 1e-10 whatever the tolerance. It is the only solver that races need.
 */
export const raceSolver: Solver = {
  name: "race",
  description: "Closed-form densities of independent races, and their integrals",
  rank: 10,
  accepts: (process) => process.kind === "race" || "it solves only races of independent accumulators",
  solve: (processes) => processes.map((process) => solveRace(process as Race)),
};

export function solveRace(race: Race): SolvedRace {
  return race.runners.some(startsAbruptly) ? recentred(race) : new RaceDistribution(race);
}

/** Whether its density is infinite at its onset. */
function startsAbruptly(runner: Runner): boolean {
  if (runner.kind === "wald") return runner.gap === 0;
  return runner.kind === "ballistic" && runner.drift.kind === "frechet" && runner.drift.shape <= 1;
}

/** Such a runner has mass within rounding distance of its onset, so each response's times are counted from there. */
function recentred(race: Race): SolvedRace {
  const whole = new RaceDistribution(race);
  const parts = race.runners.map(({ onset }) => {
    const moved = (runner: Runner): Runner => ({ ...runner, onset: runner.onset - onset });
    const stop = race.stop && { ...race.stop, runner: moved(race.stop.runner) };
    return new RaceDistribution({ ...race, runners: race.runners.map(moved), stop });
  });
  const shifted =
    (method: "density" | "logDensity" | "cdf") => (response: number, times: Float64Array, out: Float64Array) =>
      parts[response][method](
        response,
        times.map((time) => time - race.runners[response].onset),
        out,
      );
  return {
    responses: whole.responses,
    get error() {
      return massError(this);
    },
    density: shifted("density"),
    logDensity: shifted("logDensity"),
    cdf: shifted("cdf"),
    survival: (time) => whole.survival(time),
    draw: (random, responses, times) => whole.draw(random, responses, times),
  };
}
