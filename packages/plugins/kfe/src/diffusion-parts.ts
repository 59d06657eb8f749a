// Compiles the expressions of the `diffusion` model, collects their parameters, and converts their values to seconds.
import {
  type Cell,
  type Curve,
  type Formula,
  InputError,
  type Interval,
  type ModelContext,
  type Variability,
  type Varying,
} from "@firstpass/core";
import { varying } from "@firstpass/numerics/curve";
import type { Expression, Spread } from "./diffusion-options.ts";
import type { RoleName } from "./diffusion-roles.ts";

/** factor curve(stretch point), as a curve of point. */
export function rescaled(curve: Curve, factor: number, stretch: number): Curve {
  if (typeof curve === "number") return curve * factor;
  if (factor === 1 && stretch === 1) return curve;
  const through = (evaluate: Varying["values"], scale: number) => (points: Float64Array, out: Float64Array) => {
    evaluate(stretch === 1 ? points : points.map((point) => point * stretch), out);
    for (let i = 0; i < out.length; i++) out[i] *= scale;
  };
  return {
    values: through(curve.values.bind(curve), factor),
    slopes: curve.slopes && through(curve.slopes.bind(curve), factor * stretch),
    breaks: curve.breaks?.map((point) => point / stretch),
  };
}

/** The roles of a name that stands alone as a spread's constant, lower end, upper end, mean or SD. */
export type SpreadRoles = readonly [constant: RoleName, from: RoleName, to: RoleName, mean: RoleName, sd: RoleName];

/** A spread in one cell, with each value multiplied by `scale`. */
export type CompiledSpread = (cell: Cell, scale: number) => Variability;

export class Parts {
  /** Every name in order of appearance, with its role if it stands alone somewhere. */
  readonly names: Map<string, RoleName | undefined> = new Map();
  private readonly context: ModelContext;

  constructor(context: ModelContext) {
    this.context = context;
  }

  /** An expression that may use the `variables` t and x. */
  formula(text: Expression, option: string, variables: readonly string[], role?: RoleName): Formula {
    const formula = this.context.formula(text, option);
    for (const [variable, used] of [["t", formula.usesTime] as const, ["x", formula.usesEvidence] as const]) {
      if (!used || variables.includes(variable)) continue;
      const allowed = variables.length > 0 ? `only on ${variables[0]}` : "on neither time t nor evidence x";
      throw new InputError(
        `The option ${option} uses ${variable}, but may depend ${allowed}. If you mean a parameter, give it another name.`,
      );
    }
    const bare = String(text)
      .trim()
      .replace(/^`(.*)`$/s, "$1");
    for (const name of formula.parameters)
      this.names.set(name, this.names.get(name) ?? (name === bare ? role : undefined));
    // Most parts are a number or a name, which need not be bound anew for each cell of each point.
    if (typeof text === "number") return { ...formula, curve: () => text };
    return formula.parameters[0] === bare ? { ...formula, curve: (cell) => cell.values[bare] } : formula;
  }

  constant(text: Expression, option: string, role: RoleName): (cell: Cell) => number {
    const formula = this.formula(text, option, [], role);
    return (cell) => formula.curve(cell) as number;
  }

  spread(spread: Spread, option: string, variable: "t" | "x", roles: SpreadRoles): CompiledSpread {
    if (typeof spread !== "object") {
      const value = this.constant(spread, option, roles[0]);
      return (cell, scale) => ({ kind: "constant", value: value(cell) * scale });
    }
    const pair = (key: string, texts: readonly Expression[], first: RoleName, second: RoleName) => {
      const [one, other] = [first, second].map((role, i) => this.constant(texts[i], `${option}.${key}`, role));
      return (cell: Cell, scale: number): Interval => [one(cell) * scale, other(cell) * scale];
    };
    const form = Object.keys(spread).sort().join(" ");
    if (!["uniform", "beta range", "normal", "normal range", "density range"].includes(form))
      throw new InputError(
        `The option ${option} must be an expression or one of { uniform: [from, to] }, { beta: shape, range: [from, to] }, ` +
          `{ normal: [mean, sd] } with or without a range, and { density: expression, range: [from, to] }.`,
      );
    if ("uniform" in spread) {
      const range = pair("uniform", spread.uniform, roles[1], roles[2]);
      return (cell, scale) => ({ kind: "uniform", range: range(cell, scale) });
    }
    if ("normal" in spread) {
      const moments = pair("normal", spread.normal, roles[3], roles[4]);
      const range = spread.range && pair("range", spread.range, roles[1], roles[2]);
      return (cell, scale) => {
        const [mean, sd] = moments(cell, scale);
        return { kind: "normal", mean, sd, range: range?.(cell, scale) };
      };
    }
    if ("beta" in spread) {
      const shape = this.constant(spread.beta, `${option}.beta`, "shape");
      const range = pair("range", spread.range, roles[1], roles[2]);
      return (cell, scale) => ({ kind: "beta", shape: shape(cell), range: range(cell, scale) });
    }
    const formula = this.formula(spread.density, `${option}.density`, [variable]);
    const range = pair("range", spread.range, roles[1], roles[2]);
    return (cell, scale) => {
      const curve = rescaled(formula.curve(cell, variable), 1, 1 / scale);
      return {
        kind: "density",
        density: typeof curve === "number" ? varying(() => curve) : curve,
        range: range(cell, scale),
      };
    };
  }
}
