// The density of the decision time at one boundary of a Wiener process.
import { inBlocks, type Passage, sumSeries, TABLE, tabulate, wienerKernel } from "./wiener-kernel.ts";
import { envelope, nextEdge } from "./wiener-panels.ts";

/** A panel this narrow, at this degree, is as exact as the series. */
const DEGREE = 15;
const CHANGE = 3;

/**
 * Writes the density at each time less `delay`, or its logarithm. The times may come in any order, and `out` may be
 * `times` itself. Where they ascend and lie close, a run of them shares a polynomial, which is cheaper than the series.
 */
export function passageDensity(
  passage: Passage,
  times: Float64Array,
  out: Float64Array,
  delay: number,
  log: boolean,
): void {
  const kernel = wienerKernel();
  const leastRun = passage.reach > 0 ? 24 : 64;
  inBlocks(times, out, (count) => {
    for (let i = 0; i < count;) {
      const edges = i + leastRun <= count ? panelFor(passage, kernel.scratch(TABLE), i, leastRun, delay) : undefined;
      let done = 0;
      if (edges) {
        tabulate(passage, edges, DEGREE, 0, log);
        done = kernel.exports.interpolateRun(kernel.base + 8 * TABLE, DEGREE, kernel.base + 8 * i, count - i, delay);
      }
      if (done === 0) sumSeries(passage, i, (done = Math.min(leastRun / 2, count - i)), delay, 0, log);
      i += done;
    }
  });
}

/** The panel that begins at `times[first]`, if a run of that length seems to lie in it and nothing there underflows. */
function panelFor(
  passage: Passage,
  times: Float64Array,
  first: number,
  run: number,
  delay: number,
): number[] | undefined {
  const left = times[first] - delay;
  const last = times[first + run - 1] - delay;
  const ascending = times[first] <= times[first + 1] && times[first + 1] <= times[first + 2] && left < last;
  if (!(ascending && last < 2 * left && envelope(passage, left) > -600)) return undefined;
  const right = nextEdge(passage, left, CHANGE);
  return last <= right ? [left, right] : undefined;
}

export function passageLogDensity(passage: Passage, time: number): number {
  const scratch = wienerKernel().scratch(TABLE);
  scratch[0] = time;
  sumSeries(passage, 0, 1, 0, 0, true);
  return scratch[0];
}
