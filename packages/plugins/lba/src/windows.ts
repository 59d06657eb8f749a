import { type Integrand, integratePieces } from "./pieces.ts";

/** Integrals over the window [t - width, t] for each time t. */
export interface Windows {
  /** The integral of f from `start` to t - width. */
  readonly before: Float64Array;
  /** The integral of f over the window. */
  readonly masses: Float64Array;
  /** The integral of (t - x) f(x) over the window. */
  readonly moments: Float64Array;
}

/**
 * Cuts the line at every window's ends and at `edges`, integrates each piece once, and adds pieces up. Each window is
 * summed outward from a pivot inside it, so nothing is subtracted and a small window keeps its relative accuracy.
 * `times` ascend and are finite, and no window begins before `start`.
 */
export function integrateWindows(
  f: Integrand,
  edges: Float64Array,
  start: number,
  times: Float64Array,
  width: number,
  absolute: number,
): Windows {
  const count = times.length;
  const inner = edges.filter((edge) => edge > start && edge < times[count - 1]);
  const cuts = new Float64Array(1 + inner.length + (width > 0 ? 2 : 1) * count);
  cuts[0] = start;
  cuts.set(inner, 1);
  cuts.set(times, 1 + inner.length);
  if (width > 0) for (let i = 0; i < count; i++) cuts[1 + inner.length + count + i] = times[i] - width;
  const { masses, moments } = integratePieces(f, cuts.sort(), absolute);

  const windows = {
    before: new Float64Array(count),
    masses: new Float64Array(count),
    moments: new Float64Array(count),
  };
  // From each cut up to the pivot, with moments about the pivot; and from the pivot up to `high`, with moments about that.
  const leftMasses = new Float64Array(cuts.length);
  const leftMoments = new Float64Array(cuts.length);
  let [low, high, pivot, before, rightMass, rightMoment] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    for (; cuts[low] < times[i] - width; low++) before += masses[low];
    for (; cuts[high] < times[i]; high++) {
      rightMoment += moments[high] + rightMass * (cuts[high + 1] - cuts[high]);
      rightMass += masses[high];
    }
    if (low > pivot) {
      pivot = high;
      rightMass = rightMoment = 0;
      for (let k = pivot - 1; k >= low; k--) {
        leftMasses[k] = leftMasses[k + 1] + masses[k];
        leftMoments[k] = leftMoments[k + 1] + moments[k] + masses[k] * (cuts[pivot] - cuts[k + 1]);
      }
    }
    windows.before[i] = before;
    windows.masses[i] = leftMasses[low] + rightMass;
    windows.moments[i] = leftMoments[low] + leftMasses[low] * (times[i] - cuts[pivot]) + rightMoment;
  }
  return windows;
}

/** The log of the integral of exp(logF) over [from, to], for a window so far in a tail that the integral underflows. */
export function logWindow(logF: (x: number) => number, edges: Float64Array, from: number, to: number): number {
  const cuts = [from, ...edges.filter((edge) => edge > from && edge < to), to];
  const logs = cuts.map(logF);
  const peak = Math.max(...logs);
  if (peak === -Infinity) return peak;
  // Close in on the highest cut from both sides, until the integrand is no longer steep.
  const top = logs.indexOf(peak);
  const at = cuts[top];
  for (const neighbour of [cuts[top - 1] ?? at, cuts[top + 1] ?? at])
    for (let step = (neighbour - at) / 4; logF(at + step) < peak - 5; step /= 4) cuts.push(at + step);
  const scaled: Integrand = (points, out) => points.forEach((x, i) => (out[i] = Math.exp(logF(x) - peak)));
  const { masses } = integratePieces(scaled, Float64Array.from(cuts).sort(), 0, 1e-10 - 1e-14 * peak);
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  return total > 0 && total < Infinity ? peak + Math.log(total) : peak;
}
