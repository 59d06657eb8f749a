import type { Minimum, Optimizer, Options } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import fc from "fast-check";
import { usualOptions } from "./options.ts";
import { between, demand, demandClose, type Property, shown } from "./property.ts";
import type { Setting } from "./setting.ts";

/** The cost is 1 + sum of weight d^2 + coupling (sum of d)^2, with d the distances from `best`. The box is [-2, 3] each way. */
interface Bowl {
  readonly axes: readonly { readonly best: number; readonly weight: number; readonly start: number }[];
  readonly coupling: number;
  readonly options: Options;
}

const [LOWER, UPPER] = [-2, 3];
/** A search that has not ended after this many evaluations is taken never to. */
const PATIENCE = 2_000_000;
/** How near the least cost a search must come. A likelihood that is this much lower is as good. */
const NEAR = 0.01;

type CostOf = (point: ArrayLike<number>) => number;

function costOf({ axes, coupling }: Bowl): CostOf {
  return (point) => {
    const distances = axes.map(({ best }, i) => point[i] - best);
    const total = distances.reduce((sum, distance) => sum + distance);
    return distances.reduce((sum, distance, i) => sum + axes[i].weight * distance ** 2, 1 + coupling * total ** 2);
  };
}

interface Searched extends Minimum {
  /** The first point asked for that is not in the box. */
  readonly stray?: readonly number[];
  readonly reports: readonly (readonly [point: number[], value: number])[];
}

async function search(optimizer: Optimizer, bowl: Bowl, seed: number, cost = costOf(bowl)): Promise<Searched> {
  const { length } = bowl.axes;
  const inBox = (point: Float64Array): boolean =>
    point.length === length && point.every((x) => x >= LOWER && x <= UPPER);
  const reports: [number[], number][] = [];
  let stray: number[] | undefined;
  let spent = 0;
  const objective = {
    lower: new Float64Array(length).fill(LOWER),
    upper: new Float64Array(length).fill(UPPER),
    async evaluate(points: readonly Float64Array[]) {
      demand((spent += points.length + 1) < PATIENCE, `it has not ended after ${PATIENCE} evaluations`);
      for (const point of points) if (!inBox(point)) stray ??= [...point];
      return Float64Array.from(points, cost);
    },
  };
  const found = await optimizer.minimize(objective, {
    starts: [Float64Array.from(bowl.axes, ({ start }) => start)],
    options: bowl.options,
    random: randomStream(seed, "optimizer"),
    progress: (point, value) => void reports.push([[...point], value]),
  });
  demand(
    found?.point?.length === length && typeof found.value === "number" && typeof found.converged === "boolean",
    () => `minimize() must give { point, value, converged }, but gave ${shown(found)}`,
  );
  return { ...found, reports, stray: stray ?? (inBox(found.point) ? undefined : [...found.point]) };
}

function demandLeast({ point }: Minimum, cost: CostOf, least: number): undefined {
  demandClose(cost(point), least, NEAR, () => `it ended at ${shown([...point])}, whose cost is not the least`);
}

export function optimizerSuite(optimizer: Optimizer, { seed }: Setting): Property<Bowl>[] {
  const bowls = (best: fc.Arbitrary<number>, coupling: fc.Arbitrary<number>): fc.Arbitrary<Bowl> => {
    const axis = fc.record({ best, weight: between(1, 30), start: between(-1.9, 2.9, 1) });
    return fc.record({
      axes: fc.array(axis, { minLength: 1, maxLength: 3 }),
      coupling,
      options: usualOptions(optimizer),
    });
  };
  const inside = { sources: [bowls(between(-1.5, 2.5), between(0, 10))], share: 0.5 };
  const beyond = { sources: [bowls(between(-3, 4), fc.constant(0))], share: 0.5 };
  const run = (bowl: Bowl, cost?: CostOf): Promise<Searched> => search(optimizer, bowl, seed, cost);
  return [
    {
      name: "it finds a minimum inside the box",
      ...inside,
      check: async (bowl) => demandLeast(await run(bowl), costOf(bowl), 1),
    },
    {
      name: "it finds a minimum on a limit",
      ...beyond,
      async check(bowl) {
        const nearest = bowl.axes.map(({ best }) => Math.min(Math.max(best, LOWER), UPPER));
        return demandLeast(await run(bowl), costOf(bowl), costOf(bowl)(nearest));
      },
    },
    {
      name: "it stays in the box",
      ...beyond,
      async check(bowl) {
        const { stray } = await run(bowl);
        return void demand(!stray, () => `it went to ${shown(stray)}, outside [${LOWER}, ${UPPER}]`);
      },
    },
    {
      name: "it reports each point with its own cost",
      ...inside,
      async check(bowl) {
        const { point, value, reports } = await run(bowl);
        for (const [at, stated] of [...reports, [[...point], value] as const])
          demandClose(
            stated,
            costOf(bowl)(at),
            1e-9,
            () => `the value that it reports at ${shown(at)} is not the cost there`,
          );
        return undefined;
      },
    },
    {
      name: "it goes on past invalid points",
      ...inside,
      async check(bowl) {
        // The valid points are a ball about the minimum that just holds the start.
        const cost = costOf(bowl);
        const ceiling = 1.05 * cost(bowl.axes.map(({ start }) => start)) + 1;
        const walled: CostOf = (point) => (cost(point) < ceiling ? cost(point) : Infinity);
        return demandLeast(await run(bowl, walled), walled, 1);
      },
    },
    {
      name: "it claims no minimum where nothing is valid",
      ...inside,
      share: 0.1,
      check: async (bowl) =>
        void demand(!(await run(bowl, () => Infinity)).converged, "it says converged, though every cost was Infinity"),
    },
    {
      name: "the same seed gives the same search",
      ...inside,
      share: 0.2,
      async check(bowl) {
        const [first, second] = [await run(bowl), await run(bowl)].map(({ point }) => String([...point]));
        return void demand(first === second, `it ended at ${first}, and then at ${second}; use search.random alone`);
      },
    },
    {
      name: "it stops when it is cancelled",
      ...inside,
      share: 0.1,
      async check(bowl) {
        const cancellation = new Error("cancelled");
        const cancelled: CostOf = () => {
          throw cancellation;
        };
        const outcome = await run(bowl, cancelled).catch((error: unknown) => error);
        return void demand(
          outcome === cancellation,
          "evaluate() rejected, and minimize() did not reject with that error",
        );
      },
    },
  ];
}
