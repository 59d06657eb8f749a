// How one answer must relate to others: of the same solver, of another, and to known values.
import { type Distribution, isDiffusion, isInvalid, type Process } from "@firstpass/core";
import fc from "fast-check";
import { usualOptions } from "../options.ts";
import { demand, demandClose, type Property, type Skipped } from "../property.ts";
import { inOrderOfChoice, type Reference } from "../setting.ts";
import type { Bench, Solved, SolverCase } from "./bench.ts";
import { type Correspondence, demandSame, read, responsesOf, slackOf, solveAll, USELESS } from "./solved.ts";
import { rescaled, restatements } from "./transforms.ts";

const onlyDiffusions = { skipped: "it is stated for diffusions" };

function agreesOn(
  bench: Bench,
  solved: Solved,
  process: Process,
  how: string,
  match?: Correspondence,
): Skipped | undefined {
  const other = bench.attempt(process, solved.request);
  if ("skipped" in other) return other;
  demandSame(solved.distribution, other, [...solved.times, Infinity], how, match);
  return undefined;
}

/** A case is judged if any of several comparisons could be made. */
function anyOf(outcomes: readonly (Skipped | undefined)[]): Skipped | undefined {
  return outcomes.includes(undefined) ? undefined : { skipped: "it accepts no other form of the process" };
}

function mirrors(bench: Bench, solved: Solved, sample: SolverCase): Skipped | undefined {
  const { process, distribution } = solved;
  const image = isDiffusion(process) ? rescaled(process, -1) : bench.processOf(sample.process, true);
  if (isInvalid(image)) return { skipped: "it is stated for diffusions and accumulators" };
  return agreesOn(bench, solved, image, "from the mirror image's", { response: (r) => distribution.responses - 1 - r });
}

function scales(bench: Bench, solved: Solved): Skipped | undefined {
  const { process } = solved;
  if (!isDiffusion(process)) return onlyDiffusions;
  const later = { time: (time: number) => 2 * time + 0.125 };
  return anyOf([
    agreesOn(bench, solved, rescaled(process, 0.1), "with all evidence scaled by 0.1"),
    // This keeps the noise as it is, for a solver that takes only one.
    agreesOn(bench, solved, rescaled(process, Math.SQRT2, 2, 0.125), "with all times doubled and 0.125 s added", later),
  ]);
}

function reduces(bench: Bench, solved: Solved): Skipped | undefined {
  const { process } = solved;
  if (!isDiffusion(process)) return onlyDiffusions;
  return anyOf(
    Object.entries(restatements).flatMap(([how, restate]) => {
      const general = restate(process);
      return general ? [agreesOn(bench, solved, general, `with ${how}`)] : [];
    }),
  );
}

/** Against its own finer answer, and against the first trusted solver that accepts the process. */
function errorHolds(bench: Bench, { process, request, distribution, times }: Solved): undefined {
  const all = [...times, Infinity];
  const finer = { ...request, tolerance: request.tolerance / 30, seed: request.seed + 1 };
  const own = bench.attempt(process, finer);
  if (!("skipped" in own)) demandSame(distribution, own, all, "from its own at a finer tolerance and another seed");
  const peer = inOrderOfChoice(bench.setting.trusted).find(
    (one) => one !== bench.solver && one.accepts(process) === true,
  );
  if (!peer) return;
  const [options] = fc.sample(usualOptions(peer), { seed: request.seed, numRuns: 1 });
  const [theirs] = peer.solve([process], { ...finer, tolerance: request.tolerance / 3, options });
  if (!isInvalid(theirs) && theirs.error <= USELESS)
    demandSame(distribution, theirs, all, `from that of solver ${peer.name}`);
}

function honoursHorizon(bench: Bench, { process, request, distribution, times }: Solved): Skipped | undefined {
  const early = times.slice(0, Math.ceil(times.length * 0.6));
  const limited = { ...request, horizon: Math.max(early[early.length - 1], 0.01) };
  const plan: unknown = bench.solver.plan?.([process], limited);
  const requests = plan === undefined ? [limited] : [limited, { ...limited, plan: JSON.parse(JSON.stringify(plan)) }];
  for (const one of requests) {
    const other = bench.attempt(process, one);
    if ("skipped" in other) return other;
    demandSame(
      distribution,
      other,
      early,
      `under a horizon of ${limited.horizon} s${one.plan ? " and its own plan" : ""}`,
    );
  }
  return undefined;
}

function batchProperty(bench: Bench): Property<readonly [SolverCase, SolverCase["process"]]> {
  const neighbours = bench.sources.map((source) => source.map(({ process }) => process));
  return {
    name: "results do not depend on the batch",
    sources: bench.sources.map((source) => fc.tuple(source, fc.oneof(...neighbours))),
    check([sample, neighbour]) {
      const solved = bench.solved(sample);
      if ("skipped" in solved) return solved;
      const { process, request, times } = solved;
      const table = (distribution: Distribution) =>
        responsesOf(distribution).map((r) => read(distribution, "cdf", r, times));
      const [alone] = solveAll(bench.solver, [process], request);
      demand(!isInvalid(alone), "it solved this process once, and calls it invalid the next time");
      const expected = table(alone);
      const other = bench.processOf(neighbour) as Process;
      const [, inBatch] = solveAll(bench.solver, [other, process, other], request);
      demand(!isInvalid(inBatch), "it solves this process alone, and calls it invalid in a batch");
      const singly = responsesOf(alone).map((r) => times.map((time) => read(alone, "cdf", r, [time])[0]));
      const versions = [
        ["beside another process", table(inBatch), 1e-12],
        ["after a later call", table(alone), 1e-12],
        ["when each time is asked for alone", singly, slackOf(alone)],
      ] as const;
      for (const [how, found, allowed] of versions)
        expected.forEach((cdf, r) =>
          cdf.forEach((p, i) =>
            demandClose(found[r][i], p, allowed, () => `the CDF of response ${r} at ${times[i]} s changes ${how}`),
          ),
        );
      return undefined;
    },
  };
}

function referenceProperty(bench: Bench): Property<Reference & Pick<SolverCase, "options">> {
  const usable = bench.setting.references.filter((reference) => {
    const process = bench.processOf(reference.process);
    try {
      return !isInvalid(process) && bench.accepts(process);
    } catch {
      return true;
    }
  });
  const drawn = () => fc.tuple(fc.constantFrom(...usable), usualOptions(bench.solver));
  return {
    name: "it gives the reference values",
    sources: usable.length > 0 ? [drawn().map(([reference, options]) => ({ ...reference, options }))] : [],
    check({ process, response, times, cdf, error, options }) {
      const distribution = bench.attempt(
        bench.processOf(process) as Process,
        bench.requestOf({ tolerance: 1e-5, options }),
      );
      if ("skipped" in distribution) return distribution;
      read(distribution, "cdf", response, times).forEach((p, i) =>
        demandClose(
          p,
          cdf[i],
          slackOf(distribution) + error,
          () => `the CDF of response ${response} at ${times[i]} s is not the true one`,
        ),
      );
      return undefined;
    },
  };
}

export function relationsOf(bench: Bench): Property[] {
  return [
    bench.property("a mirror image swaps the responses", (solved, sample) => mirrors(bench, solved, sample)),
    bench.property("units of evidence and time do not matter", (solved) => scales(bench, solved)),
    bench.property("special cases reduce to each other", (solved) => reduces(bench, solved)),
    referenceProperty(bench),
    bench.property("the error estimate holds", (solved) => errorHolds(bench, solved)),
    bench.property("a horizon or a plan changes nothing", (solved) => honoursHorizon(bench, solved)),
    batchProperty(bench),
  ].map((property) => ({ ...property, sparse: true }));
}
