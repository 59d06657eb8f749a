// A pulse of a shape between 1 and 2 starts with an infinite slope, which solvers resolve slowly or not at all.
import type { Diffusion, Invalid, Varying } from "@firstpass/core";
import { valueAt } from "@firstpass/numerics/curve";
import { supportOf } from "@firstpass/numerics/variability";
import { meanSlopes, type Pulse, PulseDrift } from "./pulse.ts";

const longest = 0.002;
const shortest = 1e-6;
/** Below this shape, a third of the pulse rises within a millionth of its time scale. */
const sharpest = 1.1;

/**
 * The same process with the pulse's slope replaced by its mean for as long as no path can reach a bound. Until then only
 * the drift's integral matters, so nothing changes. `process.drift` must hold the unshifted pulse.
 */
export function withoutPole(process: Diffusion, pulse: Pulse): Diffusion | Invalid {
  if (!(pulse.shape > 1 && pulse.shape < 2) || pulse.amplitude === 0) return process;
  const drift = process.drift as Varying;
  const slope = new PulseDrift(0, pulse, 0);
  const [lowest, highest] = supportOf(process.start);
  const gap = Math.min(valueAt(process.bound, 0), valueAt(process.bound, longest)) - Math.max(-lowest, highest);
  const varied = process.driftVariability ? Math.max(...supportOf(process.driftVariability).map(Math.abs)) : 0;

  for (let quiet = Math.min(longest, (drift.breaks?.[0] ?? Infinity) / 2); quiet >= shortest; quiet /= 2) {
    const controlled = valueAt(drift, quiet) - valueAt(slope, quiet);
    const noise = 6.5 * valueAt(process.noise, 0) * Math.sqrt(quiet);
    if (Math.abs(pulse.amplitude) + (Math.abs(controlled) + varied) * quiet + noise > gap) continue;
    const mean = controlled + valueAt(meanSlopes(pulse, quiet, 0), quiet);
    const values = (times: Float64Array, out: Float64Array): void => {
      drift.values(times, out);
      for (let i = 0; i < times.length; i++) if (times[i] < quiet) out[i] = mean;
    };
    return { ...process, drift: { values, breaks: [quiet, ...(drift.breaks ?? [])] } };
  }
  if (pulse.shape >= sharpest) return process;
  return { invalid: `a pulse of a shape between 1 and ${sharpest} is too sharp to solve with starts near the bounds` };
}
