import { type Cost, type Distribution, InputError } from "@firstpass/core";
import { responseCount } from "@firstpass/summaries/observed";
import { pooledTimes } from "@firstpass/summaries/samples";
import { type FilledCell, filledCells, groupCells, optionsSchema, orInfinity } from "./cells.ts";
import { area, convolve, deconvolve, histogram, mix, momentsOf, smooth } from "./grid.ts";

type Names = string | string[];

interface DstarmOptions {
  readonly step?: number;
  readonly to?: number;
  readonly smoothing?: number;
  readonly upperBound?: number;
  readonly splits?: Names | { readonly by: Names; readonly levels: Readonly<Record<string, string | number>> };
}

interface Grid {
  readonly step: number;
  readonly times: Float64Array;
  /** The points that the smoothing spans. */
  readonly width: number;
}

/** The cells that share a non-decision density, with an entry for each of their responses in turn. */
interface Split {
  readonly name: string;
  readonly cells: readonly FilledCell[];
  readonly histograms: readonly Float64Array[];
  readonly counts: readonly number[];
  /** The count of the response's whole cell. */
  readonly cellCounts: readonly number[];
  readonly variance: number;
}

const names = { anyOf: [{ type: "string" }, { type: "array", items: { type: "string" } }] };
const mostPoints = 20000;

/**
 * The D*M objective. Responses i and j that share a non-decision density have data_i * model_j = data_j * model_i,
 * where * is convolution, so the density cancels. The cost is quadratic in the grid's size and in a split's responses.
 * Choose it to estimate the decision process, whose non-decision time is set to 0, without assuming that density's shape.
 */
export const dstarm: Cost = {
  name: "dstarm",
  description: "The D*M objective, which needs no model of the non-decision time and estimates its density",
  references: [
    "Verdonck, S., & Tuerlinckx, F. (2016). Factoring out nondecision time in choice reaction time data: Theory and " +
      "implications. Psychological Review, 123(2), 208-218.",
  ],
  options: optionsSchema({
    step: { type: "number", exclusiveMinimum: 0, description: "The grid's step in seconds. Default 0.01." },
    to: {
      type: "number",
      exclusiveMinimum: 0,
      description: "The grid's end. Default 5 s, or past the slowest response.",
    },
    smoothing: { type: "number", minimum: 0, description: "The width in seconds of the uniform kernel. Default 1." },
    upperBound: { type: "number", exclusiveMinimum: 0, description: "The longest non-decision time. Default 1 s." },
    splits: {
      description: "The factors whose levels have non-decision densities of their own, or a label for each level.",
      anyOf: [
        ...names.anyOf,
        {
          ...optionsSchema({
            by: names,
            levels: { type: "object", additionalProperties: { anyOf: [{ type: "string" }, { type: "number" }] } },
          }),
          required: ["by", "levels"],
        },
      ],
    },
  }),
  prepare(observed, options: DstarmOptions) {
    const cells = filledCells(observed).filter(({ trials }) => trials.some((one) => responseCount(one) > 0));
    if (cells.length === 0) throw new InputError("The cost dstarm needs responses, and every trial is a timeout.");
    const grid = gridOf(cells, options);
    const splits = [...groupsOf(cells, options.splits)].map(([name, members]) => splitOf(name, members, grid));
    if (splits.every(({ counts }) => counts.length < 2))
      throw new InputError("The cost dstarm compares responses or cells with each other, and there is only one.");
    const total = splits.flatMap(({ counts }) => counts).reduce((sum, count) => sum + count, 0);
    return {
      name: "dstarm",
      horizon: grid.times[grid.times.length - 1],
      evaluate: (distributions) =>
        orInfinity(
          splits.reduce((sum, split) => sum + misfit(split, modelsOf(split, distributions, grid), total, grid), 0),
        ),
      details: (distributions) => ({
        nonDecision: splits.map((split) =>
          nonDecisionOf(split, modelsOf(split, distributions, grid), grid.step, options.upperBound),
        ),
      }),
    };
  },
};

function gridOf(cells: readonly FilledCell[], { step = 0.01, smoothing = 1, to }: DstarmOptions): Grid {
  const slowest = cells
    .flatMap(({ trials }) => trials.flatMap(({ times }) => times))
    .reduce((latest, times) => Math.max(latest, times[times.length - 1] ?? 0), 0);
  const end = to ?? Math.max(5, Math.ceil(slowest + smoothing));
  const size = Math.round(end / step) + 1;
  if (Math.round(slowest / step) >= size)
    throw new InputError(
      `The grid of dstarm ends at ${end} s, before the response at ${slowest} s. Raise its option "to".`,
    );
  if (size < 10 || size > mostPoints)
    throw new InputError(
      `The grid of dstarm has ${size} points, and needs 10 to ${mostPoints}. Change its option "step".`,
    );
  const times = Float64Array.from({ length: size }, (_, i) => i * step);
  return { step, times, width: Math.floor(smoothing / step + 1e-9) + 1 };
}

function groupsOf(cells: readonly FilledCell[], splits: DstarmOptions["splits"] = []): Map<string, FilledCell[]> {
  if (typeof splits === "string" || Array.isArray(splits)) return groupCells(cells, [splits].flat(), "splits");
  const groups = new Map<string, FilledCell[]>();
  for (const [level, members] of groupCells(cells, [splits.by].flat(), "splits")) {
    if (!Object.hasOwn(splits.levels, level))
      throw new InputError(`The cost's option splits has no label for "${level}". Give every level one.`);
    const label = String(splits.levels[level]);
    groups.set(label, [...(groups.get(label) ?? []), ...members]);
  }
  return groups;
}

function splitOf(name: string, cells: readonly FilledCell[], { step, times, width }: Grid): Split {
  const entries = cells.flatMap(({ trials }) => {
    const samples = trials[0].times.map((_, response) => pooledTimes(trials.map((one) => one.times[response])));
    const cellCount = samples.reduce((count, { length }) => count + length, 0);
    const raw = samples.map((sample) => histogram(sample, cellCount, step, times.length));
    // A cell's densities total 1 after smoothing, which may push some mass off the grid.
    const kept = raw.reduce((sum, heights) => sum + area(smooth(heights, width), step), 0);
    return raw.map((heights, i) => ({
      heights: heights.map((one) => one / kept),
      count: samples[i].length,
      cellCount,
    }));
  });
  const histograms = entries.map(({ heights }) => heights);
  const cellCounts = entries.map(({ cellCount }) => cellCount);
  const variance = Math.max(momentsOf(mix(histograms, cellCounts), step).variance, step ** 2);
  return { name, cells, histograms, counts: entries.map(({ count }) => count), cellCounts, variance };
}

/** The decision densities on the grid, each cell's totalling 1. */
function modelsOf({ cells }: Split, distributions: readonly Distribution[], { step, times }: Grid): Float64Array[] {
  return cells.flatMap(({ index, trials }) => {
    const densities = trials[0].times.map((_, response) => {
      const out = new Float64Array(times.length);
      distributions[index].density(response, times, out);
      return out;
    });
    const total = densities.reduce((sum, density) => sum + area(density, step), 0);
    for (const density of densities) for (let i = 0; i < density.length; i++) density[i] /= total;
    return densities;
  });
}

function misfit(split: Split, models: readonly Float64Array[], total: number, { step, times, width }: Grid): number {
  const { histograms, counts } = split;
  // Smoothing commutes with the other convolution, and the raw histograms are the sparser factor.
  const smoothed = models.map((model) => smooth(model, width));
  const [left, right] = [new Float64Array(times.length), new Float64Array(times.length)];
  let sum = 0;
  for (let i = 1; i < models.length; i++)
    for (let j = 0; j < i; j++) {
      convolve(histograms[i], smoothed[j], step, left);
      convolve(histograms[j], smoothed[i], step, right);
      for (let k = 0; k < left.length; k++) left[k] = (left[k] - right[k]) ** 2 / (left[k] + right[k] + 1e-10);
      sum += (100 * (counts[i] + counts[j]) * area(left, step)) / total;
    }
  // No non-decision density can exist if the decision times alone vary more than the data. A slope leads a search back.
  const excess = momentsOf(mix(models, split.cellCounts), step).variance / split.variance - 1;
  return sum + 100 * Math.max(excess, 0);
}

function nonDecisionOf(
  { name, histograms, cellCounts }: Split,
  models: readonly Float64Array[],
  step: number,
  longest = 1,
) {
  const kernel = mix(models, cellCounts);
  // Half of the first bin lies before time 0.
  kernel[0] /= 2;
  const density = deconvolve(mix(histograms, cellCounts), kernel, step, longest);
  const { mean, variance } = momentsOf(density, step);
  const end = density.findLastIndex((height) => height > 1e-9) + 2;
  return { split: name, mean, sd: Math.sqrt(variance), step, density: [...density.subarray(0, end)] };
}
