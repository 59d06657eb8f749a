// DIC (Spiegelhalter, Best, Carlin and van der Linde 2002), BPIC (Ando 2011) and WAIC (Watanabe 2010).
import { meanOf, sdOf } from "@firstpass/summaries/samples";
import type { Scorer } from "../scorer.ts";
import type { Criteria } from "./types.ts";

const batchSize = 16;

/** From posterior draws of the free coefficients. */
export function criteriaOf(scorer: Scorer, points: readonly Float64Array[]): Criteria {
  const deviances: number[] = [];
  const pointwise = scorer.cost.terms && new Pointwise();
  for (let first = 0; first < points.length; first += batchSize) {
    const batch = points.slice(first, first + batchSize);
    const costs = pointwise ? scorer.terms(batch).map((terms) => pointwise.add(terms)) : scorer.evaluate(batch);
    for (const cost of costs) deviances.push(2 * cost);
  }
  const [atMean] = scorer.evaluate([points[0].map((_, j) => meanOf(points.map((point) => point[j])))]);
  const meanDeviance = meanOf(deviances);
  // The mean of a curved posterior can fit worse than its draws, so the best draw stands in where it is better.
  const pD = meanDeviance - Math.min(2 * atMean, ...deviances);
  return { meanDeviance, pD, dic: meanDeviance + pD, bpic: meanDeviance + 2 * pD, ...pointwise?.waic() };
}

/** Each trial's mean likelihood and variance of the log likelihood over draws, both relative to its first draw. */
class Pointwise {
  private count = 0;
  private first: Float64Array = new Float64Array();
  private sums: Float64Array[] = [];

  /** Takes each trial's negative log likelihood, and gives their sum. */
  add(terms: Float64Array | undefined): number {
    if (!terms) return Infinity;
    if (this.count++ === 0) {
      this.first = terms.slice();
      this.sums = [0, 1, 2].map(() => new Float64Array(terms.length));
    }
    const [likelihoods, shifts, squares] = this.sums;
    let cost = 0;
    for (let i = 0; i < terms.length; i++) {
      const shift = this.first[i] - terms[i];
      likelihoods[i] += Math.exp(shift);
      shifts[i] += shift;
      squares[i] += shift * shift;
      cost += terms[i];
    }
    return cost;
  }

  waic(): Pick<Criteria, "pWaic" | "waic" | "waicSe"> {
    const { count, first } = this;
    const [likelihoods, shifts, squares] = this.sums;
    const penalties = first.map((_, i) => (squares[i] - shifts[i] ** 2 / count) / (count - 1));
    const shares = first.map((cost, i) => 2 * (cost - Math.log(likelihoods[i] / count) + penalties[i]));
    const { length } = first;
    return {
      pWaic: length * meanOf(penalties),
      waic: length * meanOf(shares),
      waicSe: Math.sqrt(length) * sdOf(shares),
    };
  }
}

export function sumCriteria(all: readonly Criteria[]): Criteria {
  const sum = (key: keyof Criteria, power = 1): number =>
    all.reduce((total, one) => total + Number(one[key]) ** power, 0);
  const waic = { pWaic: sum("pWaic"), waic: sum("waic"), waicSe: Math.sqrt(sum("waicSe", 2)) };
  return {
    meanDeviance: sum("meanDeviance"),
    pD: sum("pD"),
    dic: sum("dic"),
    bpic: sum("bpic"),
    ...(all[0].waic !== undefined && waic),
  };
}
