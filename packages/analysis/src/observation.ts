// From a process's distribution to that of the observed times: a further residual time, lapses, a floor, a horizon.
import type { Design, Distribution, Invalid } from "@firstpass/core";
import { cdfAt, survivalAt } from "@firstpass/numerics/distribution";
import { byLevel, type ObservationSpec, type OfPoint, type Source } from "@firstpass/spec";
import { withResidual } from "./residual.ts";
import type { Study } from "./study.ts";

export function checkObservation({ horizon, conditional, lapse }: ObservationSpec, source: Source): void {
  if (conditional && !Number.isFinite(horizon))
    throw source.fault(
      ["observation", "conditional"],
      "it conditions on the horizon, so give observation.horizon too.",
    );
  if (!lapse) return;
  const [from, to] = lapse.window ?? [0, horizon ?? Infinity];
  if (!(from < to) || (to === Infinity && lapse.rate === undefined))
    throw source.fault(["observation", "lapse"], "lapses need a window, as in window: [0, 2], or a horizon.");
  if (typeof lapse.share === "number" && !(lapse.share >= 0 && lapse.share <= 1))
    throw source.fault(["observation", "lapse", "share"], `must be from 0 to 1, but is ${lapse.share}.`);
}

/** How far the solver must go for observed times up to `needed`. */
export function solverHorizon({ horizon = Infinity, conditional }: ObservationSpec, needed: number): number {
  return conditional ? horizon : Math.min(horizon, needed);
}

export type Observer = (distribution: Distribution, point: Float64Array) => Distribution | Invalid;

export function observerOf(study: Study, cell: Design): Observer {
  const { horizon = Infinity, conditional = false, floor = 0, lapse, residual } = study.spec.observation ?? {};
  const shift = residual && residualOf(study, cell, residual);
  if (horizon === Infinity && floor === 0 && !lapse) return shift ?? ((distribution) => distribution);
  const read = (key: "share" | "rate"): OfPoint<number> =>
    study.table.compile(study.table.resolve(lapse?.[key] ?? 0, cell.levels, ["observation", "lapse", key]));
  const [shareAt, rateAt] = [read("share"), read("rate")];
  const [from, to] = lapse?.window ?? [0, horizon];
  return (distribution, point) => {
    const share = shareAt(point);
    const rate = rateAt(point);
    if (!(share >= 0 && share <= 1)) return { invalid: `the lapse share must be from 0 to 1, but is ${share}` };
    if (!(rate >= 0) || (lapse && rate === 0 && to === Infinity))
      return { invalid: `the lapse rate must be above 0, but is ${rate}` };
    const observed = new Observed(shift?.(distribution) ?? distribution, {
      horizon,
      conditional,
      floor,
      share,
      rate,
      from,
      to,
    });
    return Number.isFinite(observed.scale)
      ? observed
      : { invalid: `no response falls within the horizon of ${horizon} s` };
  };
}

function residualOf(
  study: Study,
  cell: Design,
  residual: NonNullable<ObservationSpec["residual"]>,
): (of: Distribution) => Distribution {
  const densityIn = byLevel(residual.density, { ...study.factors, R: study.responses }, study.source, [
    "observation",
    "residual",
    "density",
  ]);
  const densities = study.responses.map((R) => {
    const [density, path] = densityIn({ ...cell.levels, R });
    if (!density.some((height) => height > 0)) throw study.source.fault(path, "the density is 0 everywhere.");
    return density;
  });
  return withResidual(residual.step, densities);
}

interface Settings {
  readonly horizon: number;
  readonly conditional: boolean;
  readonly floor: number;
  readonly share: number;
  readonly rate: number;
  /** The lapses' window. */
  readonly from: number;
  readonly to: number;
}

/** g(t) = scale ((1 - share) f(t) + share lapse(t) / responses + floor) up to the horizon, and 0 after it. */
class Observed implements Distribution {
  readonly responses: number;
  readonly scale: number = 1;
  private readonly inner: Distribution;
  private readonly settings: Settings;

  constructor(inner: Distribution, settings: Settings) {
    this.inner = inner;
    this.settings = settings;
    this.responses = inner.responses;
    if (!settings.conditional) return;
    let total = 0;
    for (let response = 0; response < inner.responses; response++)
      total += (1 - settings.share) * cdfAt(inner, response, settings.horizon) + this.addedMass(settings.horizon);
    this.scale = 1 / total;
  }

  get error(): number {
    return this.inner.error * this.scale;
  }

  get improper(): string | undefined {
    return this.inner.improper;
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    const { share, floor } = this.settings;
    const n = this.ask("density", response, times, out);
    const weight = this.scale * (1 - share);
    const added = this.scale * floor;
    if (share === 0) for (let i = 0; i < n; i++) out[i] = weight * out[i] + (times[i] >= 0 ? added : 0);
    else for (let i = 0; i < n; i++) out[i] = weight * out[i] + this.scale * this.addedDensity(times[i]);
    if (n < out.length) out.fill(0, n);
  }

  logDensity(response: number, times: Float64Array, out: Float64Array): void {
    const { share, floor } = this.settings;
    const logWeight = Math.log(this.scale * (1 - share));
    if (this.inner.logDensity && share === 0 && floor === 0) {
      const n = this.ask("logDensity", response, times, out);
      for (let i = 0; i < out.length; i++) out[i] = i < n ? logWeight + out[i] : -Infinity;
      return;
    }
    this.density(response, times, out);
    let exact: Float64Array | undefined;
    for (let i = 0; i < out.length; i++) {
      if (out[i] > 1e-150 || !this.inner.logDensity || this.addedDensity(times[i]) > 0) out[i] = Math.log(out[i]);
      else {
        // Outside the lapses' window nothing keeps the density from underflowing.
        if (!exact) this.ask("logDensity", response, times, (exact = new Float64Array(out.length).fill(-Infinity)));
        out[i] = logWeight + exact[i];
      }
    }
  }

  cdf(response: number, times: Float64Array, out: Float64Array): void {
    const { share, horizon } = this.settings;
    const n = this.ask("cdf", response, times, out);
    if (n < times.length) out.fill(cdfAt(this.inner, response, horizon), n);
    for (let i = 0; i < times.length; i++)
      out[i] = this.scale * ((1 - share) * out[i] + this.addedMass(Math.min(times[i], horizon)));
  }

  survival(time: number): number {
    const { share, horizon, conditional } = this.settings;
    const left = (t: number): number =>
      (1 - share) * survivalAt(this.inner, t) + share - this.responses * this.addedMass(t);
    const at = left(Math.min(time, horizon));
    return Math.max(0, conditional ? this.scale * (at - left(horizon)) : at);
  }

  /** Asks the inner distribution for the times within the horizon, and says how many they are. */
  private ask(
    method: "density" | "logDensity" | "cdf",
    response: number,
    times: Float64Array,
    out: Float64Array,
  ): number {
    let n = times.length;
    while (n > 0 && times[n - 1] > this.settings.horizon) n--;
    if (n === times.length) this.inner[method]?.(response, times, out);
    else if (n > 0) this.inner[method]?.(response, times.subarray(0, n), out.subarray(0, n));
    return n;
  }

  /** What lapses and the floor add to each response. */
  private addedDensity(time: number): number {
    const { share, rate, floor, horizon, from, to } = this.settings;
    if (time < 0 || time > horizon) return 0;
    if (share === 0 || time < from || time > to) return floor;
    const lapse =
      rate === 0 ? 1 / (to - from) : (rate * Math.exp(-rate * (time - from))) / -Math.expm1(-rate * (to - from));
    return floor + (share * lapse) / this.responses;
  }

  /** Without a horizon a floor has no finite mass; it then guards the likelihood and is not counted here. */
  private addedMass(time: number): number {
    const { share, rate, floor, horizon, from, to } = this.settings;
    const floored = horizon < Infinity ? floor * Math.max(time, 0) : 0;
    if (share === 0 || time <= from) return floored;
    const elapsed = Math.min(time, to) - from;
    const lapse = rate === 0 ? elapsed / (to - from) : Math.expm1(-rate * elapsed) / Math.expm1(-rate * (to - from));
    return floored + (share * lapse) / this.responses;
  }
}
