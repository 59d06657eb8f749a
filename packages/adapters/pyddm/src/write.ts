// A diffusion model as a script for PyDDM.
import { cdfFile, type ExportCoefficient, type ExportRequest, type Written } from "@firstpass/data";
import { heading, indented, joined, listed, quote, sentences } from "@firstpass/data/writing/code";
import {
  columnsOf,
  csvOf,
  endOf,
  hasLapses,
  isBySubject,
  otherCost,
  type Columns,
} from "@firstpass/data/writing/design";
import { formula, inexpressible } from "@firstpass/data/writing/locals";
import { columnLabels, renamed } from "@firstpass/data/writing/names";
import { atTime, densityOf, sharedDelay, sketchOf, varies, type Sketch } from "@firstpass/data/writing/sketch";
import { name as nameNode, type Node } from "@firstpass/spec";
import { literal, Parts } from "./write-parts.ts";

const target = "PyDDM";

/** PyDDM's error is in proportion to it. A crosscheck solves only once, so it can afford a finer one. */
const timeStep = ({ times }: ExportRequest): number => (times ? 0.00025 : 0.001);

const list = (open: string, items: readonly string[], close: string): string => listed(open, items, close, "    ");
const dictionary = (entries: readonly (readonly [string, string])[]): string =>
  list(
    "{",
    entries.map(([key, code]) => `${quote(key)}: ${code}`),
    "}",
  );

/** A round step that puts at least 400 points between the middle and the nearest bound. */
function spaceStep({ locals, bound }: Sketch): number {
  const most = Math.min(...locals.at(bound)) / 400;
  const power = Math.floor(Math.log10(most));
  return [5, 2, 1].map((digit) => Number(`${digit}e${power}`)).find((step) => step <= most) as number;
}

function driftOf({ drift, driftSpread, poleIntegral }: Sketch, dt: number): Node {
  if (driftSpread.kind !== "point")
    throw inexpressible(
      target,
      "a drift that varies across trials",
      "Fix its variability (sv) at 0, or export to driftdm, rtdists or ggdmc.",
    );
  // Where the drift can be infinite at 0, the first step moves as far as the true drift does in half a step.
  const finite = poleIntegral
    ? formula(`if(t > 0, drift, moved / ${dt})`, { drift, moved: atTime(poleIntegral, dt / 2) })
    : drift;
  return formula("finite + offset", { finite, offset: driftSpread.centre });
}

/** A bound may reach 0, but not pass it. */
function boundOf(sketch: Sketch): Node {
  const { bound } = sketch;
  const isHeld = bound.kind === "call" && bound.name === "max";
  return varies(sketch, bound, "t") && !isHeld ? formula("max(bound, 0)", { bound }) : bound;
}

function startOf(parts: Parts, sketch: Sketch, end: number, dx: number): string {
  const { locals, start, bound } = sketch;
  const [first, last] = [0, end].map((time) => atTime(bound, time));
  if (start.kind === "point") {
    // PyDDM's start is a fraction of the largest bound.
    const grows = locals.at(last).some((value, i) => value > locals.at(first)[i]);
    return parts.argument(
      "start",
      formula(grows ? "centre * first / max(first, last)" : "centre", { centre: start.centre, first, last }),
    );
  }
  const density = densityOf(start, formula("x / first", { first }), locals, dx / Math.min(...locals.at(first)));
  const inside = formula("if(abs(x) < first, density, 0)", { density, first });
  return parts.argument("start", inside, "x", (code) => `mass = ${code}\nreturn mass / np.sum(mass)`);
}

function delayOf(parts: Parts, sketch: Sketch, dt: number): string {
  const delay = sharedDelay(sketch, target);
  if (delay.kind === "point") return parts.argument("nondecision", delay.centre);
  const density = densityOf(delay, nameNode("t"), sketch.locals, dt);
  return parts.argument(
    "nondecision",
    delay.kind === "normal" && !delay.range ? formula("density * (t >= 0)", { density }) : density,
    "T",
  );
}

/** gddm's arguments for the lapses. Its own are uniform from 0 to T_dur. */
function lapsesOf(parts: Parts, request: ExportRequest, { locals }: Sketch, end: number): [string, string][] {
  const [share, rate] = (["share", "rate"] as const).map((key) =>
    locals.add(
      `lapse_${key}`,
      request.cells.map(({ lapse }) => lapse[key]),
    ),
  );
  const coefficient: [string, string] = ["mixture_coef", parts.argument("lapse_share", share)];
  const [from, to] = request.spec.observation?.lapse?.window ?? [0, end];
  const isUniform = locals.isAlways(rate, 0);
  if (!hasLapses(request) || (isUniform && from === 0 && to === end)) return [coefficient];
  const density = isUniform
    ? `dunif(t, ${from}, ${to})`
    : `dexp(t - ${from}, rate) * (t <= ${to}) / pexp(${to - from}, rate)`;
  return [coefficient, ["mixture_distribution", parts.argument("lapse_times", formula(density, { rate }), "T")]];
}

/** Without a horizon, lapses from 0 to a time that is late enough give the grid its end. */
function durationOf(request: ExportRequest): number {
  const { horizon, lapse } = request.spec.observation ?? {};
  const [, to = Infinity] = lapse?.window ?? [];
  return horizon === undefined && to < Infinity && Math.ceil(to) >= request.reach ? to : endOf(request);
}

function predictions({ cells, times }: ExportRequest, parts: Parts): string {
  const design = `design = ${list(
    "[",
    cells.map((_, i) => dictionary(parts.levelsOf(i).map(([name, value]) => [name, literal(value)]))),
    "]",
  )}`;
  const loop = "for cell in design:\n    solution = model.solve(conditions=cell)\n    for choice in choices:";
  if (times)
    return `${design}
times = ${list("[", times.map(String), "]")}
cdfs = []
${loop}
        # PyDDM's running sum belongs half a step later.
        cdfs.extend(np.interp(times, solution.t_domain + model.dt / 2, solution.cdf(choice)))
np.savetxt(${quote(cdfFile)}, cdfs)`;
  return `# Each response's probability, and the quantiles of its times in seconds.
${design}
${loop}
        p = solution.prob(choice)
        quantiles = np.interp([0.1 * p, 0.5 * p, 0.9 * p], solution.cdf(choice), solution.t_domain)
        print(*cell.values(), choice, "p:", round(p, 4), "quantiles:", np.round(quantiles, 3))`;
}

function scoring(request: ExportRequest, columns: Columns, isFree: boolean): string {
  const { trials, spec } = request;
  const inline = dictionary([...columns].map(([name, column]) => [name, list("[", column.map(literal), "]")]));
  const loss = `lossfunction=pyddm.${spec.observation?.floor ? "LossRobustLikelihood" : "LossLikelihood"}`;
  const isSplit = isBySubject(request) && Number(trials?.subjects.length) > 1;
  const fit = (sample: string): string =>
    `model.fit(${sample}, ${loss}, fitparams={"seed": ${(spec.seed ?? 1) % 2 ** 32}}, verbose=False)\nmodel.show()`;
  const each = `for subject, own in trials.groupby("subject"):\n    print("Subject", subject)\n${indented(fit("sample_of(own)"), "    ")}`;
  return joined(
    "\n\n",
    `
def sample_of(rows):
    return pyddm.Sample.from_pandas_dataframe(
        rows.drop(columns="subject"), rt_column_name="rt", choice_column_name="choice", choice_names=choices
    )
`,
    joined(
      "\n",
      trials?.file
        ? `trials = pd.read_csv(Path(__file__).parent / ${quote(trials.file)})`
        : `trials = pd.DataFrame(${inline})`,
      "sample = sample_of(trials)",
      `print("Negative log likelihood:", pyddm.get_model_loss(model, sample, ${loss}))`,
    ),
    isFree &&
      `run_fit = False  # Set it to True to fit. A coarser dt and dx make that quicker.\nif run_fit:\n${indented(isSplit ? each : fit("sample"), "    ")}`,
  );
}

export function writePyddm(request: ExportRequest): Written {
  const { trials, spec } = request;
  const sketch = sketchOf(request, target);
  const parts = new Parts(request, sketch.locals);
  const [end, dt, dx] = [durationOf(request), timeStep(request), spaceStep(sketch)];
  const slots = [
    ["drift", parts.argument("drift", driftOf(sketch, dt))],
    ["noise", parts.argument("noise", sketch.noise)],
    ["bound", parts.argument("bound", boundOf(sketch))],
    ["starting_position", startOf(parts, sketch, end, dx)],
    ["nondecision", delayOf(parts, sketch, dt)],
    ...lapsesOf(parts, request, sketch, end),
  ];
  const stated = [...parts.parameters].map(
    ([name, one]) => [name, request.free.find((free) => free.name === one) ?? Number(one)] as const,
  );
  const free = stated.map(([, one]) => one).filter((one): one is ExportCoefficient => typeof one === "object");
  const settings = [
    [
      "parameters",
      dictionary(
        stated.map(([name, one]) => [name, typeof one === "number" ? String(one) : `(${one.range.join(", ")})`]),
      ),
    ],
    [
      "conditions",
      list(
        "[",
        [...parts.conditions.values()].map(({ name }) => quote(name)),
        "]",
      ),
    ],
    ...Object.entries({ dx, dt, T_dur: end, choice_names: "choices" }),
  ];

  const choices = columnLabels(request.responses, "choice");
  const subjects = columnLabels(trials?.subjects ?? [], "subject");
  const levels = request.cells.map((_, i) => parts.levelsOf(i));
  const columns = columnsOf(trials?.rows ?? [], [
    ["subject", ({ subject }) => subjects[subject]],
    ...levels[0].map(([name], k) => [name, ({ cell }: { cell: number }) => levels[cell][k][1]] as const),
    ["choice", ({ response }) => (response < 0 ? null : 1 - response)],
    ["rt", ({ response, rt }) => (response < 0 ? null : rt)],
  ]);
  const { horizon, conditional, floor } = spec.observation ?? {};
  const differences = sentences(
    ...sketch.differences,
    `PyDDM solves on a grid (dt = ${dt}, dx = ${dx}), and rounds the bound, the start, the non-decision time and each response time to it.`,
    (horizon !== end || conditional) &&
      `Responses after T_dur = ${end} s are undecided${conditional ? ", and the earlier ones are not rescaled to total 1" : ""}.`,
    Boolean(floor) && floor !== 1e-20 && `The floor under the density is LossRobustLikelihood's 1e-20, not ${floor}.`,
    trials?.rows.some(({ response, rt }) => response < 0 && rt < end) &&
      "Trials without a response count as undecided at T_dur, whatever their deadline was.",
    ...otherCost(request, target, ["neg_log_like"], "the likelihood"),
  );
  const model = list(
    "pyddm.gddm(",
    [...slots, ...settings].map(([name, code]) => `${name}=${code}`),
    ")",
  );
  const code = joined("\n", ...parts.functions, model);
  const scipy = ["special", "stats"].filter((name) => code.includes(`${name}.`));
  const notes = [
    "Times are seconds. The bound is half the separation, and a choice of 1 is the upper bound.",
    ...parts.notes,
    ...renamed("responses", request.responses, choices),
  ];
  const script = joined(
    "\n\n",
    heading(request, target, notes, differences),
    trials?.file && "from pathlib import Path",
    joined(
      "\n",
      "import numpy as np",
      trials && "import pandas as pd",
      "import pyddm",
      scipy.length > 0 && `from scipy import ${scipy.join(", ")}`,
    ),
    parts.functions.length > 0 && `\n${parts.functions.join("\n\n\n")}\n`,
    joined(
      "\n",
      `choices = (${choices.map(quote).join(", ")})`,
      `model = ${model}`,
      free.length > 0 &&
        `model.set_model_parameters(${list(
          "[",
          free.map(({ value }) => String(value)),
          "]",
        )})`,
    ),
    predictions(request, parts),
    trials && scoring(request, columns, free.length > 0),
  );
  return { script, csv: trials && csvOf(columns), differences, error: 1e-2 };
}
