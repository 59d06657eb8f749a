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

/** A(t), for t >= 0. */
export function activation({ amplitude, tau, shape }: Pulse, time: number): number {
  const power = shape - 1;
  if (power === 0) return amplitude * Math.exp(-time / tau);
  return amplitude * Math.exp(-time / tau) * ((Math.E * time) / (power * tau)) ** power;
}
