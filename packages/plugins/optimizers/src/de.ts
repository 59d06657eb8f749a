import { InputError, type Optimizer, type Random } from "@firstpass/core";
import { type Box, finitePart, latinHypercube, lowest } from "@firstpass/numerics/box";
import { drawIndex } from "@firstpass/numerics/random";
import { amount, count, optionsSchema } from "./schema.ts";

const defaults = {
  itermax: 200,
  F: 0.8,
  CR: 0.5,
  strategy: 2,
  VTR: -Infinity,
  reltol: 1.5e-8,
  p: 0.2,
  c: 0,
  bs: false,
};
type Settings = typeof defaults & { NP?: number; steptol?: number };

interface Member {
  readonly point: Float64Array;
  readonly value: number;
}

/** The step size F and the crossover rate CR. */
interface Rates {
  readonly step: number;
  readonly crossover: number;
}

/**
 * Differential evolution, with DEoptim's strategies and controls. It takes NP evaluations a generation, 20,000 or so in
 * all, and asks nothing of the cost. Choose it to repeat an analysis that used it, or as a second opinion on `auto`.
 */
export const de: Optimizer = {
  name: "de",
  description: "Differential evolution, with the strategies and controls of R's DEoptim",
  references: [
    "Storn, R., & Price, K. (1997). Differential evolution: A simple and efficient heuristic for global optimization over continuous spaces. Journal of Global Optimization, 11, 341-359.",
  ],
  batches: true,
  options: optionsSchema({
    NP: count("Members of the population. Default 10 for each free parameter.", 4),
    itermax: count("The most generations. Default 200."),
    F: amount("The step size. Default 0.8.", 2),
    CR: amount("The crossover rate. Default 0.5.", 1),
    strategy: {
      ...count(
        "1 rand, 2 local-to-best, 3 best with jitter, 4 and 5 rand with dither, 6 current-to-p-best. Default 2.",
      ),
      maximum: 6,
    },
    VTR: { type: "number", description: "Stop on reaching this cost." },
    reltol: amount("A generation gains nothing if it lowers the cost by less than this share. Default 1.5e-8."),
    steptol: count("Stop after this many generations that gain nothing. By default it goes on."),
    p: amount("For strategy 6, the share of members that count as best. Default 0.2.", 1),
    c: amount("How fast F and CR adapt to the successful steps. Default 0.", 1),
    bs: { type: "boolean", description: "Keep the best of all parents and children, not the better of each pair." },
  }),

  async minimize(objective, { starts, options, random, progress }) {
    const settings: Settings = { ...defaults, ...options };
    const { NP = Math.max(10 * objective.lower.length, 4), itermax, steptol = Infinity, reltol } = settings;
    if (NP > 100_000)
      throw new InputError(`NP is ${NP}, and the limit is 100,000. Ten for each free parameter is usual.`);
    const score = async (points: Float64Array[]): Promise<Member[]> =>
      Array.from(await objective.evaluate(points), (value, k) => ({
        point: points[k],
        value: Number.isNaN(value) ? Infinity : value,
      }));
    const bestOf = (members: Member[]): Member => members[lowest(members.map(({ value }) => value))];

    let members = await score(latinHypercube(finitePart(objective, starts[0]), NP, random));
    if (bestOf(members).value === Infinity) [members[0]] = await score([starts[0]]);
    let means: Rates = { step: settings.F, crossover: settings.CR };
    let best = bestOf(members);
    let idle = 0;
    for (let generation = 0; generation < itermax && idle < steptol && best.value > settings.VTR; generation++) {
      const rates = members.map(() => (settings.c > 0 ? drawRates(means, random) : means));
      const children = await score(breed(members, rates, settings, objective, random));
      const successes = rates.filter((_, k) => children[k].value < members[k].value);
      if (settings.c > 0 && successes.length > 0) means = adapt(means, successes, settings.c);
      members = settings.bs
        ? ranked([...children, ...members]).slice(0, NP)
        : members.map((parent, k) => (children[k].value <= parent.value ? children[k] : parent));
      const before = best.value;
      best = bestOf(members);
      idle = before - best.value < reltol * (Math.abs(best.value) + reltol) ? idle + 1 : 0;
      progress(best.point, best.value);
    }

    // Running out of generations is the usual end; it has converged if by then the better half agrees on the cost.
    const spread = ranked(members)[NP >> 1].value - best.value;
    const converged = best.value <= settings.VTR || idle >= steptol || spread <= 1e-4 * Math.abs(best.value) + 1e-10;
    const message = `it reached its limit itermax = ${itermax} while the members' costs still differed`;
    return { ...best, converged, ...(!converged && { message }) };
  },
};

function ranked(members: readonly Member[]): Member[] {
  return members.toSorted((a, b) => (a.value === b.value ? 0 : a.value - b.value));
}

/** A child for each member: a mutant, crossed with its parent coordinate by coordinate. */
function breed(members: Member[], rates: Rates[], { strategy, p }: Settings, box: Box, random: Random): Float64Array[] {
  const order = ranked(members);
  const generationDither = random.uniform();
  return members.map(({ point: parent }, k) => {
    const chosen = [k];
    while (chosen.length < 4) {
      const other = drawIndex(random, members.length);
      if (!chosen.includes(other)) chosen.push(other);
    }
    const [, base, plus, minus] = chosen.map((index) => members[index].point);
    const leader = order[strategy === 6 ? drawIndex(random, Math.max(2, Math.round(p * order.length))) : 0].point;
    const { step, crossover } = rates[k];
    const dither = strategy === 4 ? random.uniform() : generationDither;
    const mutant = (i: number): number => {
      const difference = plus[i] - minus[i];
      if (strategy === 1) return base[i] + step * difference;
      if (strategy === 3) return leader[i] + (step + 1e-4 * random.uniform()) * difference;
      if (strategy === 4 || strategy === 5) return base[i] + (step + dither * (1 - step)) * difference;
      return parent[i] + step * (leader[i] - parent[i] + difference);
    };
    const surely = drawIndex(random, parent.length);
    return parent.map((value, i) => {
      if (i !== surely && random.uniform() >= crossover) return value;
      const wanted = mutant(i);
      const allowed = Math.min(box.upper[i], Math.max(box.lower[i], wanted));
      // Past a limit it lands between parent and limit, so an estimate on the limit can be approached.
      return allowed === wanted ? wanted : value + random.uniform() * (allowed - value);
    });
  });
}

/** As in JADE (Zhang and Sanderson 2009): a Cauchy step size and a normal crossover rate. */
function drawRates(means: Rates, random: Random): Rates {
  let step = 0;
  while (step <= 0) step = means.step + 0.1 * Math.tan(Math.PI * (random.uniform() - 0.5));
  return { step: Math.min(step, 1), crossover: Math.min(1, Math.max(0, means.crossover + 0.1 * random.normal())) };
}

function adapt(means: Rates, successes: readonly Rates[], speed: number): Rates {
  const sum = (part: (rates: Rates) => number): number => successes.reduce((total, one) => total + part(one), 0);
  return {
    step: (1 - speed) * means.step + (speed * sum(({ step }) => step * step)) / sum(({ step }) => step),
    crossover: (1 - speed) * means.crossover + (speed * sum(({ crossover }) => crossover)) / successes.length,
  };
}
