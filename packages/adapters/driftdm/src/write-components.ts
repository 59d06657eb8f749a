// A diffusion's parts as dRiftDM's components: from its shelf where that has them, and otherwise as R functions.
import { rCode, reservedWords } from "@firstpass/adapter-r/write";
import { same } from "@firstpass/data/writing/algebra";
import { indented, joined, quote } from "@firstpass/data/writing/code";
import { formula, inexpressible, tidied } from "@firstpass/data/writing/locals";
import { Namer } from "@firstpass/data/writing/names";
import { atTime, densityOf, isNarrow, varies, type Sketch, type Spread } from "@firstpass/data/writing/sketch";
import { normalDrift } from "@firstpass/data/writing/standard";
import { derivative, name as nameNode, namesIn, number, uses, type Node } from "@firstpass/spec";
import { argumentsOf, type Slot } from "./shelf.ts";

const target = "dRiftDM";

export interface Grid {
  readonly t_max: number;
  readonly dt: number;
  readonly dx: number;
}

interface Custom {
  readonly slot: Slot;
  readonly formulas: readonly Node[];
  /** The statements, from the formulas as code. */
  body(...codes: string[]): string;
}

export class Components {
  /** The argument for each slot. */
  readonly chosen: Map<Slot, string> = new Map();
  /** dRiftDM's parameters, each with its expression in every condition. */
  readonly rows: Map<string, readonly Node[]> = new Map();
  private readonly customs: Custom[] = [];
  private readonly sketch: Sketch;
  private readonly grid: Grid;

  constructor(sketch: Sketch, grid: Grid) {
    this.sketch = sketch;
    this.grid = grid;
  }

  /** `shift` is how far DMC's pulse is ahead. Gives `ddm_opts`, if the shelf's mu_dmc needs another than its own. */
  drift(drift: Node, scale: Node, shift: number, needsIntegral: boolean): number | undefined {
    const { sketch } = this;
    const { known, poleIntegral, locals } = sketch;
    const scaled = (node: Node): Node => formula("node / scale", { node, scale });
    const { mean, sd } = normalDrift(sketch.driftSpread, target);
    const whole = scaled(formula("drift + mean", { drift, mean }));
    const isSpread = !locals.isAlways(sd, 0);
    if (!varies(sketch, drift, "t")) {
      if (isSpread && locals.at(sd).includes(0))
        throw inexpressible(
          target,
          "a variability of the drift that is 0 in some condition",
          "Give it a value above 0, or fix it at 0 everywhere.",
        );
      this.shelf("mu_fun", "mu_constant", { muc: whole, ...(isSpread && { sd_muc: scaled(sd) }) });
      if (needsIntegral) this.shelf("mu_int_fun", "mu_int_constant");
      return undefined;
    }
    if (isSpread)
      throw inexpressible(target, "a drift that varies both with time and across trials", "Remove driftVariability.");
    const isShelved = known && !poleIntegral;
    if (isShelved) {
      const parts = Object.entries(known.parts).map(([name, node]) => [
        name,
        /^(muc|A|p)$/.test(name) ? scaled(node) : node,
      ]);
      this.shelf("mu_fun", `mu_${known.name}`, Object.fromEntries(parts));
    } else if (poleIntegral) {
      const half = this.grid.dt / 2;
      const first = formula(`integral / ${half}`, { integral: scaled(atTime(poleIntegral, half)) });
      this.customs.push({
        slot: "mu_fun",
        formulas: [whole, first],
        body: (slope, mean) =>
          `# The drift can be infinite at 0, where its mean over half a step stands in.\nifelse(t_vec > 0, ${slope}, ${mean})`,
      });
    } else this.curve("mu_fun", whole);
    if (needsIntegral) this.integral();
    const isPlain = known?.name !== "dmc" || locals.isAlways(known.parts.a, 2);
    return isShelved && !isPlain && shift !== 0.001 ? shift || 1e-10 : undefined;
  }

  /** A bound that falls to 0 is held just above it, since dRiftDM divides by it. */
  bound(bound: Node): void {
    const { sketch, grid } = this;
    if (!varies(sketch, bound, "t")) {
      this.shelf("b_fun", "b_constant", { b: bound });
      return this.shelf("dt_b_fun", "dt_b_constant");
    }
    const least = Number((Math.min(...sketch.locals.at(bound)) / 100).toPrecision(1));
    const vanishes = [0.25, 0.5, 1].some((share) =>
      sketch.locals.at(bound, share * grid.t_max).some((value) => !(value > least)),
    );
    const held = vanishes ? formula(`max(bound, ${least})`, { bound }) : bound;
    this.curve("b_fun", held);
    this.curve("dt_b_fun", derivative(held, "t"));
  }

  start(spread: Spread): void {
    const { locals } = this.sketch;
    const isCentral = spread.kind !== "density" && locals.isAlways(spread.centre, 0);
    if (isCentral && spread.kind === "point") this.shelf("x_fun", "x_dirac_0");
    else if (
      isCentral &&
      spread.kind === "uniform" &&
      !isNarrow(locals, spread.width, this.grid.dx) &&
      Math.max(...locals.at(spread.width)) < 2
    )
      this.shelf("x_fun", "x_uniform", { range_start: spread.width });
    else if (
      isCentral &&
      spread.kind === "beta" &&
      locals.isAlways(spread.width, 2) &&
      Math.min(...locals.at(spread.shape)) > 1
    )
      this.shelf("x_fun", "x_beta", { alpha: spread.shape });
    else this.spread("x_fun", spread);
  }

  nonDecision(spread: Spread): void {
    const { locals } = this.sketch;
    const { dt, t_max } = this.grid;
    const [from, to] = (spread.kind === "normal" && spread.range) || [number(0), number(t_max)];
    const isWhole = locals.isAlways(from, 0) && Math.min(...locals.at(to)) >= t_max;
    if (spread.kind === "point") this.shelf("nt_fun", "nt_constant", { non_dec: spread.centre });
    else if (spread.kind === "uniform" && !isNarrow(locals, spread.width, dt))
      this.shelf("nt_fun", "nt_uniform", { non_dec: spread.centre, range_non_dec: spread.width });
    else if (spread.kind === "normal" && isWhole && !isNarrow(locals, spread.sd, dt))
      this.shelf("nt_fun", "nt_truncated_normal", { non_dec: spread.centre, sd_non_dec: spread.sd });
    else this.spread("nt_fun", spread);
  }

  /** The definitions of the functions. It adds the parameters that they use, and gives what names further ones. */
  finish(): { functions: string[]; namer: Namer } {
    const { table } = this.sketch.locals;
    const inUse = [...argumentsOf(true), "t_vec", "sd_muc", "density", "drift", "Cond", "sigma", "t", "x"];
    const namer = new Namer([...reservedWords, ...inUse, ...this.rows.keys()]);
    const names = new Map<string, string>();
    const parameterOf = (local: string): string => {
      const nodes = table.get(local) as readonly Node[];
      const isShared = this.rows.get(local)?.every((node, i) => same(node, nodes[i]));
      if (!names.has(local)) names.set(local, isShared ? local : namer.fresh(local));
      this.rows.set(names.get(local) as string, nodes);
      return names.get(local) as string;
    };
    const functions = this.customs.map(({ slot, formulas, body }) => {
      const used = new Set(formulas.flatMap((one) => [...namesIn(one)]).filter((name) => table.has(name)));
      const unpacked = [...used].map(parameterOf).map((name) => `${name} <- prms_model[[${quote(name)}]]`);
      const codes = formulas.map((one) => rCode(one, (name) => names.get(name) ?? `${name}_vec`));
      this.chosen.set(slot, slot);
      const statements = indented(joined("\n", ...unpacked, body(...codes)), "  ");
      return `${slot} <- function(${argumentsOf(slot === "x_fun").join(", ")}) {\n${statements}\n}`;
    });
    return { functions, namer };
  }

  private shelf(slot: Slot, name: string, parameters: Readonly<Record<string, Node>> = {}): void {
    this.chosen.set(slot, `shelf$${name}`);
    for (const [parameter, node] of Object.entries(parameters))
      this.rows.set(
        parameter,
        this.sketch.locals.perCell(node).map((one) => tidied("one", { one })),
      );
  }

  private curve(slot: Slot, node: Node): void {
    const mayBeOne = !uses(node, "t") || rCode(node).includes("if (");
    this.customs.push({
      slot,
      formulas: [node],
      body: (code) => (mayBeOne ? `rep_len(${code}, length(t_vec))` : code),
    });
  }

  private integral(): void {
    const drift = `drift <- ${this.chosen.get("mu_fun") ?? "mu_fun"}(${argumentsOf(false).join(", ")})`;
    const sum = '(cumsum(drift) - (drift[1] + drift) / 2) * prms_solve[["dt"]]';
    this.customs.push({ slot: "mu_int_fun", formulas: [], body: () => `${drift}\n${sum}` });
  }

  private spread(slot: Slot, spread: Spread): void {
    const variable = slot === "x_fun" ? "x" : "t";
    const step = `prms_solve[["d${variable}"]]`;
    if (spread.kind === "point") {
      const body = (centre: string): string =>
        `density <- numeric(length(x_vec))\ndensity[which.min(abs(x_vec - (${centre})))] <- 1 / ${step}\ndensity`;
      return void this.customs.push({ slot, formulas: [spread.centre], body });
    }
    const density = densityOf(spread, nameNode(variable), this.sketch.locals, this.grid[`d${variable}`]);
    const ends = slot === "x_fun" && "density[c(1, length(x_vec))] <- 0";
    const body = (code: string): string =>
      joined("\n", `density <- ${code}`, ends, `density / (sum(density) * ${step})`);
    this.customs.push({ slot, formulas: [density], body });
  }
}
