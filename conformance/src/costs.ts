import { isInputError } from "@firstpass/core";
import type { CellTrials, Cost, Distribution, Observed, Options, PreparedCost } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import { WienerDistribution } from "@firstpass/numerics/wiener";
import fc from "fast-check";
import { usualOptions } from "./options.ts";
import { between, demand, demandClose, type Property, type Skipped } from "./property.ts";
import type { Setting } from "./setting.ts";

/** Trials of a diffusion with unit noise in two conditions, the second at half the drift. */
interface Experiment {
  readonly drift: number;
  readonly bound: number;
  readonly trials: number;
  readonly subjects: number;
  readonly options: Options;
}

function distributionsOf({ drift, bound }: Pick<Experiment, "drift" | "bound">): WienerDistribution[] {
  const shared = {
    driftSd: 0,
    toUpper: bound,
    toLower: bound,
    reach: 0,
    nonDecision: [
      [0.3, 0.3],
      [0.3, 0.3],
    ],
  } as const;
  return [drift, drift / 2].map((own) => new WienerDistribution({ ...shared, drift: own }, 1e-7));
}

function observe(experiment: Experiment, seed: number): Observed {
  const random = randomStream(seed, "cost");
  const cellOf = (distribution: WienerDistribution): CellTrials => {
    const [responses, all] = [new Int32Array(experiment.trials), new Float64Array(experiment.trials)];
    distribution.draw(random, responses, all);
    const order = Int32Array.from(all.keys()).sort((a, b) => all[a] - all[b]);
    const rows = [0, 1].map((response) => order.filter((row) => responses[row] === response));
    return {
      rows,
      times: rows.map((own) => Float64Array.from(own, (row) => all[row])),
      timeouts: new Float64Array(),
      trimmed: [0, 0],
    };
  };
  return {
    responses: ["upper", "lower"],
    cells: ["easy", "hard"].map((level) => ({ levels: { difficulty: level }, correct: 0 })),
    subjects: Array.from({ length: experiment.subjects }, (_, i) => ({
      name: String(i + 1),
      cells: distributionsOf(experiment).map(cellOf),
    })),
  };
}

/** The same distribution, which objects to a time past the horizon. */
function guarded(distribution: Distribution, horizon: number): Distribution {
  const guard = (time: number): void =>
    demand(!(time > horizon), () => `it states a horizon of ${horizon} s, and asks for ${time} s`);
  const over = (method: "cdf" | "density") => (response: number, times: Float64Array, out: Float64Array) => {
    times.forEach(guard);
    demand(
      times.every((time, i) => i === 0 || time >= times[i - 1]),
      `it gives ${method}() times that do not ascend`,
    );
    distribution[method](response, times, out);
  };
  return { responses: 2, error: distribution.error, cdf: over("cdf"), density: over("density") };
}

type Check = (prepared: PreparedCost, experiment: Experiment, observed: Observed) => Skipped | undefined;

const rivalsOf = ({ drift, bound }: Experiment) => [
  { drift: -drift, bound },
  { drift: drift / 10, bound: 3 * bound },
];

const prefersTruth: Check = (prepared, experiment) => {
  const truth = prepared.evaluate(distributionsOf(experiment));
  demand(Number.isFinite(truth), `it is ${truth} at the true values`);
  for (const rival of rivalsOf(experiment)) {
    const cost = prepared.evaluate(distributionsOf(rival));
    demand(
      cost > truth,
      `it is ${truth} at the true values, and ${cost} at drift ${rival.drift} and bound ${rival.bound}`,
    );
  }
  return undefined;
};

const hasNoMemory: Check = (prepared, experiment) => {
  const [first, , again] = [experiment, rivalsOf(experiment)[0], experiment].map((one) =>
    prepared.evaluate(distributionsOf(one)),
  );
  return void demandClose(
    again,
    first,
    1e-12 * Math.abs(first),
    () => "the same distributions cost something else the second time",
  );
};

const termsAddUp: Check = (prepared, experiment) => {
  if (!prepared.terms) return { skipped: "it has no terms()" };
  const [terms, trials] = [prepared.terms(distributionsOf(experiment)), 2 * experiment.trials * experiment.subjects];
  demand(terms.length === trials, `there are ${trials} trials, and ${terms.length} terms`);
  const total = terms.reduce((sum, term) => sum + term);
  return void demandClose(
    total,
    prepared.evaluate(distributionsOf(experiment)),
    1e-9 * trials,
    () => "the sum of the terms is not the cost",
  );
};

const keepsToHorizon: Check = (prepared, experiment) => {
  demand(
    prepared.horizon > 0 && typeof prepared.name === "string",
    "prepare() must return a name, and a horizon above 0",
  );
  prepared.evaluate(distributionsOf(experiment).map((one) => guarded(one, prepared.horizon)));
  return undefined;
};

export function costSuite(cost: Cost, { seed }: Setting): Property<Experiment>[] {
  const experiments = fc.record({
    drift: between(1.5, 3),
    bound: between(0.5, 0.9),
    trials: fc.integer({ min: 200, max: 400 }),
    subjects: fc.integer({ min: 1, max: 2 }),
    options: usualOptions(cost),
  });
  const property = (name: string, check: Check): Property<Experiment> => ({
    name,
    sources: [experiments],
    share: 0.5,
    check(experiment) {
      const observed = observe(experiment, seed);
      try {
        return check(cost.prepare(observed, experiment.options), experiment, observed);
      } catch (error) {
        if (isInputError(error)) return { skipped: `it refuses the trials: ${error.message}` };
        throw error;
      }
    },
  });
  return [
    {
      ...property("the true values cost less than far ones", prefersTruth),
      unlessJudged: "it refuses all the trials that were tried",
    },
    property("it does not depend on earlier calls", hasNoMemory),
    property("its terms add up to it", termsAddUp),
    property("it asks for ascending times within its horizon", keepsToHorizon),
    property("it leaves the trials as they are", (prepared, experiment, observed) => {
      prepared.evaluate(distributionsOf(experiment));
      return void demand(
        JSON.stringify(observed) === JSON.stringify(observe(experiment, seed)),
        "it changed the trials",
      );
    }),
  ];
}
