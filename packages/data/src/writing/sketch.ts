// Each diffusion model as formulas in seconds, which the writers then put in their package's terms.
import { distractorSigns } from "@firstpass/numerics/congruency";
import {
  call,
  namesIn,
  number,
  parseExpression,
  simplify,
  substitute,
  text,
  toNumber,
  uses,
  type Expression,
  type Node,
} from "@firstpass/spec";
import type { ExportRequest } from "../adapter.ts";
import { tidy } from "./algebra.ts";
import { sentences } from "./code.ts";
import { formula, inexpressible, Locals, tidied } from "./locals.ts";

/** A density is a formula of `t` for a non-decision time, and otherwise of `x`. */
export type Spread =
  | { readonly kind: "uniform"; readonly centre: Node; readonly width: Node }
  | { readonly kind: "beta"; readonly centre: Node; readonly width: Node; readonly shape: Node }
  | { readonly kind: "normal"; readonly centre: Node; readonly sd: Node; readonly range?: readonly Node[] }
  | { readonly kind: "density"; readonly density: Node; readonly range: readonly Node[] }
  | { readonly kind: "point"; readonly centre: Node };

/** Formulas of the `locals`, decision time `t` and evidence `x`. */
export interface Sketch {
  readonly locals: Locals;
  readonly drift: Node;
  /** If the drift is DMC's or the shrinking spotlight's: the arguments of that, under dRiftDM's names. */
  readonly known?: { readonly name: "dmc" | "ssp"; readonly parts: Readonly<Record<string, Node>> };
  /** The drift's integral from 0, where the drift can be infinite at time 0. */
  readonly poleIntegral?: Node;
  readonly driftSpread: Spread;
  readonly noise: Node;
  readonly bound: Node;
  /** As a fraction of the bound at time 0. */
  readonly start: Spread;
  readonly nonDecision: readonly [upper: Spread, lower: Spread];
  readonly differences: readonly string[];
}

type Parts = Record<string, Node>;

const zero = number(0);
const point = (centre: Node): Spread => ({ kind: "point", centre });
export const atTime = (node: Node, time: number): Node =>
  simplify(node, (name) => (name === "t" ? number(time) : undefined));

/** 1 where the correct response is the upper bound, else -1. */
export const towards = ({ correct }: { correct: number }): Node => number(correct === 0 ? 1 : -1);

/** For each cell of a conflict task, the sign of the distractor. */
export const sidesOf = ({ cells, options }: ExportRequest): number[] => cells.map(distractorSigns(options).of);

/** Locals for the model's parameters in `formulas`, which may also use `towards` and the distractor's `side`. */
function converted(request: ExportRequest, locals: Locals, formulas: Readonly<Record<string, string>>): Parts {
  const sides = request.spec.model.name === "ddm" ? [] : sidesOf(request);
  const cells = request.cells.map((cell, i) => ({
    ...cell.inputs[0],
    towards: towards(cell),
    side: number(sides[i] ?? 1),
  }));
  return Object.fromEntries(
    Object.entries(formulas).map(([name, written]) => [
      name,
      locals.add(
        name,
        cells.map((parts) => tidied(written, parts)),
      ),
    ]),
  );
}

const asTheyAre = (request: ExportRequest): Record<string, string> =>
  Object.fromEntries(Object.keys(request.cells[0].inputs[0]).map((name) => [name, name]));

function ddm(request: ExportRequest, locals: Locals): Sketch {
  const isAbsolute = request.options.start === "absolute";
  const parts = converted(request, locals, asTheyAre(request));
  const of = (written: string): Node => tidied(written, parts);
  const [centre, width] = isAbsolute ? ["2 * z / a - 1", "2 * sz / a"] : ["2 * z - 1", "2 * sz"];
  const delay = (sign: string): Spread => ({
    kind: "uniform",
    centre: of(`t0 + st0 / 2 ${sign} d / 2`),
    width: parts.st0,
  });
  return {
    ...{ locals, drift: parts.v, noise: parts.s, bound: of("a / 2"), differences: [] },
    driftSpread: { kind: "normal", centre: zero, sd: parts.sv },
    start: { kind: "uniform", centre: of(centre), width: of(width) },
    nonDecision: [delay("-"), delay("+")],
  };
}

/** The start, bound, noise and non-decision time that dmc and ssp share. */
function conflict(locals: Locals, parts: Parts): Omit<Sketch, "drift"> {
  const { non_dec: centre, sd_non_dec: sd, range_non_dec: width = zero, alpha: shape, range_start = zero } = parts;
  const delay: Spread = sd ? { kind: "normal", centre, sd } : { kind: "uniform", centre, width };
  return {
    ...{
      locals,
      noise: parts.sigma,
      bound: parts.b,
      driftSpread: point(zero),
      nonDecision: [delay, delay],
      differences: [],
    },
    start: shape
      ? { kind: "beta", centre: zero, width: number(2), shape }
      : { kind: "uniform", centre: zero, width: range_start },
  };
}

/** The drift `controlled` + A'(t + shift), where A is the pulse. */
function pulsed(locals: Locals, parts: Parts, controlled: Node, shift: number): Pick<Sketch, "drift" | "poleIntegral"> {
  const { A, tau, a } = parts;
  const plain = formula("A / tau * (1 - t / tau) * exp(1 - t / tau)", parts);
  const time = formula(`t + ${shift}`);
  const share = formula("time / ((a - 1) * tau)", { ...parts, time });
  const general = formula("A / tau * (1 - share) * share^(a - 2) * exp((a - 1) * (1 - share))", { ...parts, share });
  const shapes = locals.perCell(a).map((one) => (one.kind === "number" ? one.value : NaN));
  const slope = shapes.every((shape) => shape === 2)
    ? plain
    : shapes.every((shape) => shape === 1)
      ? formula("-A / tau * exp(-time / tau)", { A, tau, time })
      : shift > 0 && locals.at(a).includes(2)
        ? call("if", call("==", a, number(2)), plain, general)
        : general;
  const hasPole = slope === general && shift === 0 && !shapes.every((shape) => shape >= 2);
  const height = formula("controlled * t + A * (share * exp(1 - share))^(a - 1)", { ...parts, share, controlled });
  return { drift: simplify(call("+", controlled, slope)), poleIntegral: hasPole ? height : undefined };
}

function dmc(request: ExportRequest, locals: Locals): Sketch {
  const parts = converted(request, locals, { ...asTheyAre(request), muc: "towards * muc", A: "towards * side * A" });
  const { muc, tau, a, A } = parts;
  const drift = pulsed(locals, parts, muc, Number(request.options.pulseShift ?? 0));
  return { ...conflict(locals, parts), ...drift, known: { name: "dmc", parts: { muc, tau, a, A } } };
}

function ssp(request: ExportRequest, locals: Locals): Sketch {
  const parts = converted(request, locals, { ...asTheyAre(request), p: "towards * p", sign: "side * sign" });
  const { p, sd_0, r, sign } = parts;
  const drift = formula("p + (sign - 1) * p * 2 * pnorm(-0.5 / max(sd_0 - r * t, 0.001))", parts);
  return { ...conflict(locals, parts), drift, known: { name: "ssp", parts: { p, sd_0, r, sign } } };
}

export const walkDifference: string =
  "DMCfun's process is a walk in steps of 1 ms, which overshoots its bounds. The same values in continuous time give " +
  "responses that are faster, by 3 to 8 ms at the defaults, and slightly less accurate.";

/** In seconds and at a noise of 1, under dRiftDM's names. */
function dmcfun(request: ExportRequest, locals: Locals, target: string): Sketch {
  const { spDist = 0, drDist = 0, resDist = 1, tmax = 1000, process = "walk" } = request.options;
  if (drDist !== 0)
    throw inexpressible(
      target,
      "a drift that is beta or uniform across trials",
      "Set drDist to 0, or export to dmcfun.",
    );
  const unit = "(sigm * sqrt(1000))";
  const [lower, upper] = ["if(spLower == -Inf, -1, spLower / bnds)", "if(spUpper == Inf, 1, spUpper / bnds)"];
  const parts = converted(request, locals, {
    ...{ muc: `towards * 1000 * drc / ${unit}`, b: `bnds / ${unit}`, A: `towards * side * amp / ${unit}` },
    ...{ tau: "tau / 1000", a: "aaShape", onset: "drOnset / 1000", kappa: "bndsRate", t05: "bndsSaturation / 1000" },
    ...{ non_dec: `(${resDist === 0 ? 0 : "resMean"} - drOnset) / 1000`, sd_non_dec: "resSD / 1000", alpha: "spShape" },
    start: `towards * (spBias / bnds${spDist === 0 ? "" : ` + (${lower} + ${upper}) / 2`})`,
    range_start: spDist === 0 ? "0" : `${upper} - ${lower}`,
  });
  const { muc, tau, a, A, non_dec: centre, sd_non_dec: sd, onset } = parts;
  const isAtOnce = locals.isAlways(parts.t05, 0);
  const left = formula(isAtOnce ? "1 - kappa" : "1", parts);
  const [middle, width] = [parts.start, parts.range_start].map((one) => tidied("one / left", { one, left }));
  if (locals.at(formula("abs(middle) + width / 2", { middle, width })).some((end) => end > 1 + 1e-12))
    throw inexpressible(target, "a start beyond a bound", "Narrow spLower and spUpper, or export to dmcfun.");
  if (locals.at(centre).some((time) => time < 0))
    throw inexpressible(target, "a drOnset above the residual time", "Export to dmcfun.");
  const delay: Spread =
    resDist === 1
      ? { kind: "normal", centre, sd }
      : { kind: "uniform", centre, width: resDist === 0 ? zero : tidied("sqrt(12) * sd", { sd }) };
  const isDelayed = !locals.isAlways(onset, 0);
  const drift = pulsed(locals, parts, isDelayed ? formula("muc * (t > onset)", parts) : muc, 0);
  return {
    ...{ locals, ...drift, noise: number(1), driftSpread: point(zero), nonDecision: [delay, delay] },
    known: isDelayed ? undefined : { name: "dmc", parts: { muc, tau, a, A } },
    bound: formula(isAtOnce ? "b * (1 - kappa)" : "b * (1 - kappa * t / (t + t05))", parts),
    start:
      spDist === 1
        ? { kind: "beta", centre: middle, width, shape: parts.alpha }
        : { kind: "uniform", centre: middle, width },
    differences: sentences(
      process === "walk" && walkDifference,
      `Values are converted to seconds and a noise of 1. Trials are not cut off at tmax, ${tmax} ms.`,
    ),
  };
}

type Stated =
  | Expression
  | { uniform?: Expression[]; beta?: Expression; normal?: Expression[]; density?: Expression; range?: Expression[] };

/** A spread whose values are multiplied by `scale`. */
function spreadOf(stated: Stated, read: (written: Expression) => Node, variable: string, scale: Node): Spread {
  const scaled = (written: Expression): Node => tidied("value * scale", { value: read(written), scale });
  if (typeof stated !== "object") return point(scaled(stated));
  const range = (stated.uniform ?? stated.range)?.map(scaled);
  if (stated.normal) return { kind: "normal", centre: scaled(stated.normal[0]), sd: scaled(stated.normal[1]), range };
  const [from, to] = range as Node[];
  if (stated.density !== undefined) {
    const own = tidied(`${variable} / scale`, { scale });
    return {
      kind: "density",
      density: substitute(read(stated.density), (name) => (name === variable ? own : undefined)),
      range: [from, to],
    };
  }
  const extent = { centre: tidied("(from + to) / 2", { from, to }), width: tidied("to - from", { from, to }) };
  return stated.beta === undefined
    ? { kind: "uniform", ...extent }
    : { kind: "beta", ...extent, shape: read(stated.beta) };
}

function diffusion(request: ExportRequest, locals: Locals, target: string): Sketch {
  const { cells, factors } = request;
  const options = request.options as Readonly<Record<string, Stated | undefined>>;
  if (options.decisionLimit !== undefined)
    throw inexpressible(target, "a limit on the decision time", "Remove decisionLimit, or use observation.horizon.");
  const parameters = new Map(
    Object.keys(cells[0].inputs[0]).map((name) => [
      name,
      locals.add(
        name,
        cells.map(({ inputs }) => inputs[0][name]),
      ),
    ]),
  );
  /** Whatever depends on factors alone is a number in each cell. */
  const resolve = (node: Node): Node => {
    const names = [...namesIn(node)];
    if (names.length > 0 && names.every((name) => Object.hasOwn(factors, name))) {
      const byCell = cells.map(({ levels }) => simplify(node, (name) => text(levels[name])));
      return locals.add(
        names[0],
        byCell.map((one) => number("value" in one ? toNumber(one.value) : NaN)),
      );
    }
    if (node.kind === "name") return parameters.get(node.name) ?? node;
    return node.kind === "call" ? call(node.name, ...node.args.map(resolve)) : node;
  };
  const read = (written: Expression): Node => simplify(resolve(parseExpression(written)));
  const perSecond = options.timeUnit === "ms" ? 1000 : 1;
  const curve = (written: Stated, scale: number): Node =>
    formula(`${scale} * curve`, {
      curve: simplify(read(written as Expression), (name) => (name === "t" ? formula(`${perSecond} * t`) : undefined)),
    });
  const bound = curve(options.bound ?? "bound", 1);
  const share = options.startScale === "absolute" ? tidy(call("/", number(1), atTime(bound, 0))) : number(1);
  const delay = (stated: Stated): Spread => spreadOf(stated, read, "t", number(1 / perSecond));
  const upper = delay(options.nonDecision ?? "nonDecision");
  return {
    ...{ locals, bound, differences: [] },
    drift: curve(options.drift ?? "drift", perSecond),
    driftSpread: spreadOf(options.driftVariability ?? 0, read, "x", number(perSecond)),
    noise: curve(options.noise ?? 1, Math.sqrt(perSecond)),
    start: spreadOf(options.start ?? 0, read, "x", share),
    nonDecision: [upper, options.nonDecisionLower === undefined ? upper : delay(options.nonDecisionLower)],
  };
}

const families = new Map(Object.entries({ ddm, dmc, ssp, dmcfun, diffusion }));

export function sketchOf(request: ExportRequest, target: string): Sketch {
  const { name } = request.spec.model;
  const family = families.get(name);
  if (!family)
    throw inexpressible(
      target,
      `the model ${name}`,
      name === "lba" ? "Export it to rtdists or ggdmc." : "No package that firstpass writes for has it.",
    );
  const locals = new Locals(request);
  const sketch = family(request, locals, target);
  /** A spread of no width is a point. */
  const plain = (spread: Spread): Spread => {
    if (spread.kind === "point" || spread.kind === "density") return spread;
    const centre = locals.isAlways(spread.centre, 0) ? zero : spread.centre;
    return locals.isAlways(spread.kind === "normal" ? spread.sd : spread.width, 0)
      ? point(centre)
      : { ...spread, centre };
  };
  const [upper, lower] = sketch.nonDecision.map(plain);
  return { ...sketch, start: plain(sketch.start), driftSpread: plain(sketch.driftSpread), nonDecision: [upper, lower] };
}

/** Whether the formula depends on `variable` in some cell. */
export const varies = ({ locals }: Sketch, node: Node, variable: "t" | "x"): boolean =>
  locals.perCell(node).some((one) => uses(one, variable));

/** The one non-decision time of both responses. */
export function sharedDelay({ nonDecision: [upper, lower] }: Sketch, target: string): Spread {
  if (JSON.stringify(upper) === JSON.stringify(lower)) return upper;
  throw inexpressible(
    target,
    "a non-decision time that depends on the response",
    "Give both the same one (d = 0), or export to rtdists or ggdmc.",
  );
}

/** A formula of `variable` in proportion to the density. A spread that a grid of this `step` would miss is widened. */
export function densityOf(
  spread: Exclude<Spread, { kind: "point" }>,
  variable: Node,
  locals: Locals,
  step: number,
): Node {
  const wide = (size: Node): Node => (isNarrow(locals, size, step) ? call("max", size, number(2 * step)) : size);
  const within = (density: Node, [from, to]: readonly Node[] = []): Node =>
    from ? formula("density * (variable >= from) * (variable <= to)", { density, variable, from, to }) : density;
  if (spread.kind === "normal") return within(call("dnorm", variable, spread.centre, wide(spread.sd)), spread.range);
  if (spread.kind === "density") {
    // Outside its range the formula need not be a number.
    const [from, to] = spread.range;
    const inside = formula("min(max(variable, from), to)", { variable, from, to });
    return within(
      substitute(spread.density, (name) => (name === "t" || name === "x" ? inside : undefined)),
      spread.range,
    );
  }
  const parts = { centre: spread.centre, width: wide(spread.width) };
  const [from, to] = ["centre - width / 2", "centre + width / 2"].map((end) => tidied(end, parts));
  if (spread.kind === "uniform") return call("dunif", variable, from, to);
  return call(
    "dbeta",
    formula("offset / width", { ...parts, offset: tidied("variable - from", { variable, from }) }),
    spread.shape,
    spread.shape,
  );
}

export const isNarrow = (locals: Locals, size: Node, step: number): boolean =>
  locals.at(size).some((value) => value < 2 * step);
