// The components that ship with dRiftDM. Each formula is valid both as R and in the expression language.
import { attribute, characters, strings, withAttributes, type Interpreter, type Value } from "@firstpass/adapter-r";

export const slots = ["mu_fun", "mu_int_fun", "x_fun", "b_fun", "dt_b_fun", "nt_fun"] as const;
export type Slot = (typeof slots)[number];

/** A curve's formula, or a distribution with the formulas of its arguments. */
export interface Shape<Formula> {
  readonly kind: "curve" | "point" | "uniform" | "normal" | "beta" | "density";
  readonly args: readonly Formula[];
}

const curve = (formula: string): Shape<string> => ({ kind: "curve", args: [formula] });
const pulse = (time: string): string => `A * exp(-${time} / tau) * (${time} * exp(1) / ((a - 1) * tau))^(a - 1)`;
const weibull = "exp(-(t / lambda)^k)";

/** `shift` is the time by which mu_dmc runs ahead. */
export const shapes: ReadonlyMap<string, Shape<string>> = new Map(
  Object.entries({
    mu_constant: curve("muc"),
    mu_dmc: curve(
      `muc + ifelse(a == 2, A / tau * exp(1 - t / tau) * (1 - t / tau), ${pulse("(t + shift)")} * ((a - 1) / (t + shift) - 1 / tau))`,
    ),
    mu_ssp: curve("p + (sign - 1) * p * 2 * pnorm(-0.5 / pmax(sd_0 - r * t, 0.001))"),
    mu_int_constant: curve("muc * t"),
    mu_int_dmc: curve(`muc * t + ${pulse("t")}`),
    x_dirac_0: { kind: "point", args: ["0"] },
    x_beta: { kind: "beta", args: ["alpha"] },
    x_uniform: { kind: "uniform", args: ["-range_start / 2", "range_start / 2"] },
    b_constant: curve("b"),
    b_hyperbol: curve("b0 * (1 - kappa * t / (t + t05))"),
    b_weibull: curve(`b0 * (1 - kappa * (1 - ${weibull}))`),
    dt_b_constant: curve("0"),
    dt_b_hyperbol: curve("-b0 * kappa * t05 / (t + t05)^2"),
    dt_b_weibull: curve(`-b0 * kappa * k * (t / lambda)^(k - 1) * ${weibull} / lambda`),
    nt_constant: { kind: "point", args: ["non_dec"] },
    nt_uniform: { kind: "uniform", args: ["non_dec - range_non_dec / 2", "non_dec + range_non_dec / 2"] },
    nt_truncated_normal: { kind: "normal", args: ["non_dec", "sd_non_dec"] },
    dummy_t: curve("NaN"),
    default_mu: curve("3"),
    default_b: curve("0.5"),
    default_nt: { kind: "point", args: ["0.3"] },
  } satisfies Record<string, Shape<string>>),
);

export const shelfNames: string[] = [...shapes.keys()].filter((name) => !name.startsWith("default"));

/** What drift_dm() takes for a component that is left out. */
export const defaultParts: Readonly<Record<Slot, string>> = {
  mu_fun: "default_mu",
  mu_int_fun: "dummy_t",
  x_fun: "x_dirac_0",
  b_fun: "default_b",
  dt_b_fun: "dt_b_constant",
  nt_fun: "default_nt",
};

export const argumentsOf = (isStart: boolean): string[] => [
  "prms_model",
  "prms_solve",
  isStart ? "x_vec" : "t_vec",
  "one_cond",
  "ddm_opts",
];

function bodyOf({ kind, args: [first, second] }: Shape<string>, step: string): string {
  if (kind === "curve") return `rep_len(${first}, length(t))`;
  if (kind === "point") return `d <- numeric(length(t)); d[which.min(abs(t - ${first}))] <- 1 / ${step}; d`;
  const density =
    kind === "beta"
      ? `dbeta((t + 1) / 2, ${first}, ${first})`
      : `${kind === "normal" ? "dnorm" : "dunif"}(t, ${first}, ${second})`;
  return `d <- ${density}; d / (sum(d) * ${step})`;
}

const made = new WeakMap<Interpreter, Map<string, Value>>();

/** As an R function, since a user's component may call it. It is parsed only then. */
export function shelfFunction(r: Interpreter, name: string): Value {
  const cache = made.get(r) ?? new Map<string, Value>();
  made.set(r, cache);
  if (!cache.has(name)) {
    const shape = shapes.get(name) as Shape<string>;
    const isStart = name.startsWith("x_");
    const grid = isStart ? "x_vec" : "t_vec";
    // At the grid's length, since ifelse() gives as many values as its condition has.
    const values = `c(lapply(prms_model, rep_len, ${shape.kind === "curve" ? `length(${grid})` : 1}), list(t = ${grid}, shift = if (is.numeric(ddm_opts)) ddm_opts else 0.001))`;
    const text = `with(${values}, {${bodyOf(shape, `prms_solve[['${isStart ? "dx" : "dt"}']]`)}})`;
    const [code] = r.parse(`function(${argumentsOf(isStart).join(", ")}) eval(parse(text = ${JSON.stringify(text)}))`);
    cache.set(name, withAttributes(r.evaluate(code, r.base), { shelf: characters([name]) }));
  }
  return cache.get(name) as Value;
}

/** The shelf's name for a function, if it is from there. */
export const shelfName = (component: Value): string | undefined =>
  strings(attribute(component, "shelf")).find((name) => shapes.has(name));

type Bounds = Readonly<Record<string, readonly [number, number]>>;

/** dRiftDM's default search bounds for each component's parameters. */
export function shelfBounds(name: string | undefined, dt: number, dx: number): Bounds {
  const [muc, non_dec] = [
    [0.5, 9],
    [0.15, 0.6],
  ] as const;
  const all: Record<string, Bounds> = {
    mu_constant: { muc, sd_muc: [0.01, 3] },
    mu_dmc: { muc, tau: [0.015, 0.25], a: [1.2, 3], A: [0.005, 0.3] },
    mu_ssp: { p: [1, 7], sd_0: [0.5, 3.2], r: [3, 30] },
    x_uniform: { range_start: [Math.max(dx + 0.005, 0.01), 1.5] },
    x_beta: { alpha: [2, 8] },
    b_constant: { b: [0.15, 1.2] },
    nt_constant: { non_dec },
    nt_uniform: { non_dec, range_non_dec: [Math.max(dt + 0.005, 0.01), Math.max(dt + 0.005, 0.4)] },
    nt_truncated_normal: { non_dec, sd_non_dec: [Math.max(dt, 0.005), Math.max(dt + 0.005, 0.1)] },
  };
  return all[name ?? ""] ?? {};
}
