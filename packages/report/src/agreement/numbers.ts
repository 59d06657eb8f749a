// Computes what the figures of a model against trials show, for reports and for the playground.
import { contrastsOf, planOf } from "@firstpass/analysis/describe/settings";
import { tablesOf } from "@firstpass/analysis/describe/tables";
import { Predictor } from "@firstpass/analysis/predictor";
import type { Study } from "@firstpass/analysis/study";
import { isInvalid, type CellTrials, type Distribution, type Invalid } from "@firstpass/core";
import { observedSummary, trialCount } from "@firstpass/summaries/observed";
import { predictedQuantiles, predictedSummary } from "@firstpass/summaries/predicted";
import { countUpTo, pooledTimes, sampleQuantile } from "@firstpass/summaries/samples";
import { byPosition, type CellSummary, type SummaryPlan } from "@firstpass/summaries/summary";
import { evenly, extentOf } from "../figure.ts";
import { layoutOf, shownCells } from "./layout.ts";
import type { Agreement, Layout, Outcome } from "./types.ts";

/** A model solved at one point, in the conditions that are shown. */
export interface Solved {
  readonly distributions: readonly Distribution[];
  readonly summaries: readonly CellSummary[];
  readonly doubts: readonly string[];
}

/** One subject's trials, in all of the study's cells, with what is predicted for them. */
export interface Member {
  readonly cells?: readonly CellTrials[];
  readonly solved?: Solved;
}

interface Curves {
  readonly cdf: number[];
  readonly density: number[];
}

/** One member in one condition. */
interface Part {
  readonly summary: CellSummary;
  readonly curves: readonly Curves[];
}

/** Quantiles of fewer trials than this would mislead. */
export const fewestForQuantiles = 5;

export class Comparer {
  readonly layout: Layout;
  /** Indices of the study's cells that are shown: all, or those with the most trials. */
  readonly shown: readonly number[];
  private readonly study: Study;
  private readonly plan: SummaryPlan;
  private readonly contrasts: readonly { baseline: number; cell: number }[];
  private readonly predictor: Predictor;

  constructor(study: Study) {
    this.study = study;
    this.shown = shownCells(study);
    this.plan = planOf(study, { quantiles: 9 });
    this.contrasts = contrastsOf(study, {});
    this.layout = layoutOf(study, this.shown, this.contrasts.at(0));
    this.predictor = new Predictor(
      study,
      this.shown.map((i) => study.cells[i]),
    );
  }

  solve(point: Float64Array): Solved | Invalid {
    const [distributions] = this.predictor.solve([point]);
    if (isInvalid(distributions)) return distributions;
    const summaries = distributions.map((one, k) =>
      predictedSummary(one, this.layout.conditions[k].correct, this.plan),
    );
    return { distributions, summaries, doubts: this.predictor.doubts(distributions) };
  }

  /** A round time by which nearly all responses have come: the observed ones, or else the predicted. */
  endOf(members: readonly Member[]): number {
    const observed = pooledTimes(
      members.flatMap(({ cells }) => (cells ? this.shown.flatMap((i) => cells[i].times) : [])),
    );
    const late =
      observed.length > 0
        ? [sampleQuantile(observed, 0.99, 7)]
        : members.flatMap(
            ({ solved }) => solved?.distributions.flatMap((one) => predictedQuantiles(one, "any", [0.99], 1e-4)) ?? [],
          );
    const latest = 1.08 * extentOf(late)[1];
    if (!(latest > 0)) return 1;
    const step = 10 ** Math.floor(Math.log10(latest / 2));
    return Math.ceil(latest / step) * step;
  }

  /** The unweighted mean over members. In each condition it takes those who have trials there, on both sides. */
  compare(members: readonly Member[], end: number = this.endOf(members), steps: number = 160): Agreement {
    const trials = members.reduce(
      (n, { cells }) => n + this.shown.reduce((m, i) => m + (cells ? trialCount(cells[i]) : 0), 0),
      0,
    );
    // The Rice rule, doubled since about half of the window is empty.
    const bins = Math.min(60, Math.max(16, Math.round(4 * Math.cbrt(trials / this.shown.length))));
    const [edges, times] = [evenly(0, end, bins), Float64Array.from(evenly(0, end, steps))];
    const observed = members.map(({ cells }) =>
      this.shown.map((i) => (cells && trialCount(cells[i]) > 0 ? this.observedPart(cells[i], i, edges) : undefined)),
    );
    const predicted = members.map(({ cells, solved }, m) =>
      this.shown.map((i, k): Part | undefined => {
        if (!solved || (cells && !observed[m][k])) return undefined;
        const summary =
          cells && members.length > 1 ? withoutScarce(solved.summaries[k], cells[i]) : solved.summaries[k];
        return { summary, curves: curvesOf(solved.distributions[k], times) };
      }),
    );
    return {
      end,
      ...(members.some(({ cells }) => cells) && { observed: this.average(observed) }),
      ...(members.some(({ solved }) => solved) && { predicted: this.average(predicted) }),
    };
  }

  private observedPart(trials: CellTrials, cell: number, edges: readonly number[]): Part {
    const plain = observedSummary(trials, this.study.cells[cell].correct, { ...this.plan, countTrimmed: false });
    const total = trialCount(trials);
    const curves = trials.times.map((times) => {
      const cdf = edges.map((edge) => countUpTo(times, edge) / total);
      return { cdf, density: cdf.slice(1).map((share, k) => (share - cdf[k]) / edges[1]) };
    });
    return { summary: withoutScarce(plain, trials), curves };
  }

  private average(members: readonly (readonly (Part | undefined)[])[]): (Outcome | null)[] {
    const summaries = members.map((parts) => {
      const all: (CellSummary | undefined)[] = [];
      parts.forEach((part, k) => (all[this.shown[k]] = part?.summary));
      return all;
    });
    const { cells, deltas } = tablesOf(this.study, this.contrasts, summaries);
    return this.shown.map((i, k) => {
      const name = this.study.cells[i].condition;
      const parts = members.flatMap((own) => own[k] ?? []);
      const cell = cells.find(({ condition }) => condition === name);
      if (!cell || parts.length === 0) return null;
      const responses = cell.responses.map(({ p, meanRt, times }, r) => ({
        ...{ p, meanRt, deciles: times },
        cdf: byPosition(parts.map(({ curves }) => curves[r].cdf)),
        density: byPosition(parts.map(({ curves }) => curves[r].density)),
      }));
      return { responses, caf: cell.caf, delta: deltas.find(({ condition }) => condition === name)?.correct };
    });
  }
}

function withoutScarce(summary: CellSummary, { times }: CellTrials): CellSummary {
  const responses = summary.responses.map((response, r) =>
    times[r].length < fewestForQuantiles ? { ...response, points: response.points.map(() => NaN) } : response,
  );
  return { ...summary, responses };
}

function curvesOf(distribution: Distribution, times: Float64Array): Curves[] {
  const out = new Float64Array(times.length);
  return Array.from({ length: distribution.responses }, (_, response) => {
    const values = (method: "cdf" | "density"): number[] => {
      distribution[method](response, times, out);
      // Too small to see, and long to write.
      return Array.from(out, (value) => (Math.abs(value) < 1e-6 ? 0 : value));
    };
    return { cdf: values("cdf"), density: values("density") };
  });
}
