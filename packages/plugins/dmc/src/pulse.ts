import type { Varying } from "@firstpass/core";

/** The automatic activation A(t) = amplitude exp(-t / tau) (e t / ((shape - 1) tau))^(shape - 1). */
export interface Pulse {
  /** The height of the peak, which lies at (shape - 1) tau. */
  readonly amplitude: number;
  readonly tau: number;
  readonly shape: number;
}

/** The drift of DMC: controlled + A'(t + shift). For a shape between 1 and 2, A' has a pole at 0. */
export class PulseDrift implements Varying {
  readonly controlled: number;
  readonly pulse: Pulse;
  readonly shift: number;

  constructor(controlled: number, pulse: Pulse, shift: number) {
    this.controlled = controlled;
    this.pulse = pulse;
    this.shift = shift;
  }

  values(times: Float64Array, out: Float64Array): void {
    const { controlled, shift } = this;
    const { amplitude, tau, shape } = this.pulse;
    const rate = 1 / tau;
    const scale = amplitude * rate;
    const power = shape - 1;
    // With x = t / (power tau): A' = (amplitude / tau) (1 - x) x^(power - 1) exp(power (1 - x)).
    if (power === 1) {
      for (let i = 0; i < times.length; i++) {
        const rest = 1 - (times[i] + shift) * rate;
        out[i] = controlled + scale * rest * Math.exp(rest);
      }
    } else if (power === 0) {
      for (let i = 0; i < times.length; i++) out[i] = controlled - scale * Math.exp(-(times[i] + shift) * rate);
    } else {
      for (let i = 0; i < times.length; i++) {
        const x = ((times[i] + shift) * rate) / power;
        out[i] = controlled + scale * (1 - x) * Math.exp(power * (1 - x) + (power - 1) * Math.log(x));
      }
    }
  }
}

/** The mean of A'(t + shift) over the step that ends at each time. It has no pole. */
export function meanSlopes({ amplitude, tau, shape }: Pulse, step: number, shift: number): Varying {
  const power = shape - 1;
  const height = (time: number): number => {
    const x = Math.max(time + shift, 0) / tau;
    return Math.exp(power > 0 ? power * (1 + Math.log(x / power)) - x : -x);
  };
  return {
    values(times, out) {
      let before = NaN;
      for (let i = 0; i < times.length; i++) {
        if (i === 0 || Math.abs(times[i] - step - times[i - 1]) > 1e-12) before = height(times[i] - step);
        const now = height(times[i]);
        out[i] = (amplitude * (now - before)) / step;
        before = now;
      }
    },
  };
}
