// Other diffusions whose distributions follow from a given one's.
import type { Curve, Diffusion, Variability } from "@firstpass/core";
import { valueAt, varying } from "@firstpass/numerics/curve";
import { withoutAbsent } from "../options.ts";

/** t -> height curve(t / stretch). */
function stretched(curve: Curve, height: number, stretch: number): Curve {
  if (typeof curve === "number") return height * curve;
  const over = (method: "values" | "slopes", factor: number) => (points: Float64Array, out: Float64Array) => {
    curve[method]?.(
      points.map((point) => point / stretch),
      out,
    );
    for (let i = 0; i < points.length; i++) out[i] *= factor;
  };
  const breaks = curve.breaks?.map((point) => point * stretch);
  return { values: over("values", height), slopes: curve.slopes && over("slopes", height / stretch), breaks };
}

/** The variability of scale X + shift. */
function moved(variability: Variability, scale: number, shift = 0): Variability {
  const image = (x: number): number => scale * x + shift;
  if (variability.kind === "constant") return { kind: "constant", value: image(variability.value) };
  const ends = (variability.range ?? [-Infinity, Infinity]).map(image);
  const range = [Math.min(...ends), Math.max(...ends)] as const;
  if (variability.kind === "normal") {
    const { mean, sd } = variability;
    return withoutAbsent({
      ...variability,
      mean: image(mean),
      sd: Math.abs(scale) * sd,
      range: variability.range && range,
    });
  }
  if (variability.kind !== "density") return { ...variability, range };
  const breaks = variability.density.breaks?.map(image).sort((a, b) => a - b);
  return {
    kind: "density",
    range,
    density: varying((x) => valueAt(variability.density, (x - shift) / scale), undefined, breaks),
  };
}

/** The same process with its evidence times `evidence`, and each response time t at time t + delay. A negative `evidence` swaps the responses. */
export function rescaled(process: Diffusion, evidence: number, time: number = 1, delay: number = 0): Diffusion {
  const { driftVariability, leak, field, decisionLimit } = process;
  const [upper, lower] = process.nonDecision.map((one) => moved(one, time, delay));
  const values = (positions: Float64Array, at: number, out: Float64Array): void => {
    // Positions that ascend stay so.
    const original = positions.map((x) => x / evidence);
    const pulls = new Float64Array(positions.length);
    field?.values(evidence < 0 ? original.reverse() : original, at / time, pulls);
    out.set((evidence < 0 ? pulls.reverse() : pulls).map((pull) => (pull * evidence) / time));
  };
  return withoutAbsent({
    kind: "diffusion",
    drift: stretched(process.drift, evidence / time, time),
    driftVariability: driftVariability && moved(driftVariability, evidence / time),
    leak: leak && stretched(leak, 1 / time, time),
    field: field && { values, breaks: field.breaks?.map((point) => point * time) },
    noise: stretched(process.noise, Math.abs(evidence) / Math.sqrt(time), time),
    bound: stretched(process.bound, Math.abs(evidence), time),
    start: moved(process.start, evidence),
    nonDecision: evidence < 0 ? [lower, upper] : [upper, lower],
    decisionLimit: decisionLimit && decisionLimit * time,
  } satisfies Diffusion);
}

const asCurve = (curve: Curve): Curve =>
  typeof curve === "number"
    ? varying(
        () => curve,
        () => 0,
      )
    : curve;

function respelled(process: Diffusion, respell: (variability: Variability) => Variability): Diffusion | undefined {
  const before = [process.start, ...process.nonDecision];
  const [start, upper, lower] = before.map(respell);
  return [start, upper, lower].some((one, i) => one !== before[i])
    ? { ...process, start, nonDecision: [upper, lower] }
    : undefined;
}

/** Ways to state the same process as a special case of a more general one; undefined where one does not apply. */
export const restatements: Readonly<Record<string, (process: Diffusion) => Diffusion | undefined>> = {
  "part of the drift as a variability that is constant": (process) =>
    typeof process.drift === "number" && !process.driftVariability
      ? { ...process, drift: process.drift - 1, driftVariability: { kind: "constant", value: 1 } }
      : undefined,
  "constants as uniform ranges of no width": (process) =>
    respelled(process, (one) => (one.kind === "constant" ? { kind: "uniform", range: [one.value, one.value] } : one)),
  "constants as curves": (process) =>
    [process.drift, process.bound, process.noise].some((part) => typeof part === "number")
      ? { ...process, drift: asCurve(process.drift), bound: asCurve(process.bound), noise: asCurve(process.noise) }
      : undefined,
  "uniform ranges as Beta(1, 1)": (process) =>
    respelled(process, (one) => (one.kind === "uniform" ? { kind: "beta", shape: 1, range: one.range } : one)),
  "uniform ranges as written densities": (process) =>
    respelled(process, (one) =>
      one.kind === "uniform" ? { kind: "density", density: varying(() => 2), range: one.range } : one,
    ),
  "the leak as a field": ({ leak, ...rest }) =>
    typeof leak === "number" && !rest.field
      ? { ...rest, field: { values: (positions, _, out) => out.set(positions.map((x) => -leak * x)) } }
      : undefined,
};
