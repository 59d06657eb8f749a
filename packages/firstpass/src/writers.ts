// The packages that a model can be exported to, and a study in the form that their writers take.
import { Predictor } from "@firstpass/analysis/predictor";
import type { Study } from "@firstpass/analysis/study";
import { InputError, suggest, type Interval } from "@firstpass/core";
import type { ExportCoefficient, ExportRequest, ExportTrial, Written } from "@firstpass/data";
import { rounded } from "@firstpass/data/writing/algebra";
import { inexpressible } from "@firstpass/data/writing/locals";
import { Namer } from "@firstpass/data/writing/names";
import { boundShapes } from "@firstpass/kfe/diffusion-roles";
import { survivalAt } from "@firstpass/numerics/distribution";
import { name as nameNode, rangeOf, substitute, type Node } from "@firstpass/spec";

export interface Target {
  /** As its authors spell it. */
  readonly name: string;
  readonly language: "R" | "Python";
  /** What the script loads. */
  readonly module: string;
  load(): Promise<(request: ExportRequest) => Written>;
}

const inR = (name: string, load: Target["load"]): Target => ({ name, language: "R", module: name, load });

const targets = new Map<string, Target>(
  Object.entries({
    driftdm: inR("dRiftDM", async () => (await import("@firstpass/adapter-driftdm/write")).writeDriftdm),
    dmcfun: inR("DMCfun", async () => (await import("@firstpass/adapter-dmcfun/write")).writeDmcfun),
    ggdmc: inR("ggdmc", async () => (await import("@firstpass/adapter-ggdmc/write")).writeGgdmc),
    rtdists: inR("rtdists", async () => (await import("@firstpass/adapter-rtdists/write")).writeRtdists),
    pyddm: {
      name: "PyDDM",
      language: "Python",
      module: "pyddm",
      load: async () => (await import("@firstpass/adapter-pyddm/write")).writePyddm,
    },
  } satisfies Record<string, Target>),
);

export function targetOf(name: unknown): Target {
  const target = typeof name === "string" && targets.get(name.toLowerCase());
  if (target) return target;
  const problem = name === undefined ? "Name the package to write for." : `Scripts cannot be written for "${name}".`;
  throw new InputError(`${problem} ${suggest(String(name ?? ""), [...targets.keys()])}`);
}

function trialsOf({ trials }: Study): ExportTrial[] {
  return (trials?.subjects ?? []).flatMap(({ cells }, subject) =>
    cells.flatMap(({ times, timeouts }, cell) =>
      [timeouts, ...times].flatMap((own, k) =>
        Array.from(own, (rt) => ({ subject, cell, response: k - 1, rt: rounded(rt) })),
      ),
    ),
  );
}

/** Every package needs a value and finite limits. `assumed` lists the values that the spec does not give. */
function coefficientsOf({ table }: Study, rows: readonly ExportTrial[], assumed: string[]): ExportCoefficient[] {
  const times = rows.filter(({ response }) => response >= 0).map(({ rt }) => rt);
  const [minRt, maxRt] = [Math.min, Math.max].map((extreme) => times.reduce((a, b) => extreme(a, b), times[0] ?? NaN));
  const namer = new Namer(["t", "x"]);
  return table.free.map((one) => {
    const [lower, upper] = rangeOf(one, { minRt, maxRt });
    const middle = [(lower + upper) / 2, lower + 0.1, upper - 0.1, 1].find(Number.isFinite) as number;
    const value = one.value ?? rounded(middle);
    if (one.value === undefined) assumed.push(`${one.name} = ${value}`);
    const width = 3 * (Math.abs(value) || 1);
    const range: Interval = [
      Math.min(value, rounded(Number.isFinite(lower) ? lower : value - width)),
      Math.max(value, rounded(Number.isFinite(upper) ? upper : value + width)),
    ];
    return { name: namer.fresh(one.name), value, range, prior: one.prior };
  });
}

/** The share of responses that may fall beyond a package's grid, and the grid's longest length in seconds. */
const negligible = 1e-6;
const longest = 30;

export function exportRequest(study: Study, target: Target, warn: (warning: string) => void): ExportRequest {
  const { spec, table, factors, responses, trials } = study;
  if (spec.observation?.residual)
    throw inexpressible(target.name, "a tabulated residual time", "Remove observation.residual.");
  const rows = trialsOf(study);
  const assumed: string[] = [];
  const free = coefficientsOf(study, rows, assumed);
  if (assumed.length > 0)
    warn(`The model leaves values open, so the script starts from ${assumed.join(", ")}. --set gives others.`);
  const names = new Map(table.free.map(({ name }, i) => [name, nameNode(free[i].name)]));
  const spelled = (node: Node): Node => substitute(node, (name) => names.get(name));
  const cells = study.cells.map((cell) => {
    const lapse = (key: "share" | "rate"): Node =>
      spelled(table.resolve(spec.observation?.lapse?.[key] ?? 0, cell.levels, ["observation", "lapse", key]));
    const inputs = table
      .inputs(cell)
      .map((row) => Object.fromEntries(Object.entries(row).map(([name, node]) => [name, spelled(node)])));
    return { ...cell, inputs, lapse: { share: lapse("share"), rate: lapse("rate") } };
  });

  const distributions = new Predictor(study).at(Float64Array.from(free, ({ value }) => value));
  const isOpen = (time: number): boolean =>
    distributions.some((one) => survivalAt(one, time) - survivalAt(one, Infinity) > negligible);
  let reach = Math.ceil(rows.reduce((most, { response, rt }) => (response < 0 ? most : Math.max(most, rt + 0.01)), 1));
  while (reach < longest && isOpen(reach)) reach++;

  const { options } = study.model;
  const shape = (options.bound as { shape?: string } | undefined)?.shape;
  return {
    ...{ spec, cost: { ...spec.cost, name: study.cost.component.name }, factors, responses, free, cells, reach },
    origin: (study.source.file ?? "spec").replace(/^.*[/\\]/, ""),
    options: shape && Object.hasOwn(boundShapes, shape) ? { ...options, bound: boundShapes[shape].text } : options,
    trials: trials && { subjects: trials.subjects.map(({ name }) => name), rows },
  };
}
