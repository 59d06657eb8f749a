// DMC as a script for DMCfun.
import { fitOnRequest, invoke, literal, named, readTrials, saveCdfs, vector } from "@firstpass/adapter-r/write";
import type { ExportRequest, Written } from "@firstpass/data";
import { isFixed, rounded, same, valueOf } from "@firstpass/data/writing/algebra";
import { heading, joined, quote, sentences } from "@firstpass/data/writing/code";
import {
  answered,
  asCoefficient,
  columnsOf,
  csvOf,
  isBySubject,
  otherCost,
  withoutLapses,
} from "@firstpass/data/writing/design";
import { inexpressible, tidied } from "@firstpass/data/writing/locals";
import { renamed } from "@firstpass/data/writing/names";
import { sidesOf, walkDifference } from "@firstpass/data/writing/sketch";
import { namesIn, number, type Choice, type Node } from "@firstpass/spec";

const target = "DMCfun";
const fitted = "amp tau drc bnds bndsRate bndsSaturation resMean resSD aaShape spShape spBias sigm".split(" ");
const costs = ["dmcfun_rmse", "dmcfun_spe", "dmcfun_gs", "dmcfun_cs"];
const trialsShown = 100_000;
const trialsChecked = 400_000;

interface Conflict {
  /** DMCfun's parameters in the compatible condition. */
  readonly parts: Readonly<Record<string, Node>>;
  readonly codes: { readonly spDist: number; readonly drDist: number; readonly resDist: number; readonly tmax: number };
  /** The index of the compatible cell. */
  readonly comp: number;
}

/** From the model dmc, in seconds, to milliseconds and a noise of 4. */
function formulasOf({ start = "beta", nonDecision = "normal" }: ExportRequest["options"]): Record<string, string> {
  const unit = "4 * sqrt(1000) / sigma";
  const half = start === "uniform" ? `range_start * b / 2 * ${unit}` : "Inf";
  return {
    ...{ amp: `side * A * ${unit}`, tau: "1000 * tau", drc: `muc * ${unit} / 1000`, bnds: `b * ${unit}`, aaShape: "a" },
    resMean: "1000 * non_dec",
    resSD:
      nonDecision === "normal"
        ? "1000 * sd_non_dec"
        : nonDecision === "uniform"
          ? "1000 * range_non_dec / sqrt(12)"
          : "0",
    ...{ spShape: start === "beta" ? "alpha" : "3", spLower: `-(${half})`, spUpper: half },
    ...{
      bndsRate: "0",
      bndsSaturation: "0",
      spBias: "0",
      sigm: "4",
      drOnset: "0",
      drShape: "3",
      drLower: "0.1",
      drUpper: "0.7",
    },
  };
}

function conflictOf(request: ExportRequest): Conflict {
  const { options, cells, spec, reach, free } = request;
  const { name } = spec.model;
  if (name !== "dmc" && name !== "dmcfun")
    throw inexpressible(target, `the model ${name}`, "It has only DMC: the models dmc and dmcfun.");
  const advice = "It has one compatible and one incompatible condition, which differ only in the sign of the pulse.";
  if (cells.length !== 2) throw inexpressible(target, `a design with ${cells.length} cell(s)`, advice);
  const own = Object.fromEntries(Object.keys(cells[0].inputs[0]).map((one) => [one, one]));
  const formulas = name === "dmc" ? formulasOf(options) : { ...own, amp: "side * amp" };
  const sides = sidesOf(request);
  const both = cells.map((cell, i) =>
    Object.fromEntries(
      Object.entries(formulas).map(([one, written]) => [
        one,
        tidied(written, { ...cell.inputs[0], side: number(sides[i]) }),
      ]),
    ),
  );
  const mirrored: Record<string, Node> = { ...both[1], amp: tidied("-amp", both[1]) };
  const unequal = Object.keys(formulas).filter((one) => !same(both[0][one], mirrored[one]));
  if (unequal.length > 0)
    throw inexpressible(
      target,
      `this difference in ${unequal.join(", ")} between conditions`,
      `${advice} Export to driftdm.`,
    );
  const values = new Map(free.map((one) => [one.name, one.value]));
  const lead = sides[0] - sides[1] || (cells[0].condition === "comp" ? 1 : valueOf(both[0].amp, values));
  const comp = lead < 0 ? 1 : 0;
  const { spDist = 0, drDist = 0, resDist = 1, tmax = 1000 } = options as Partial<Conflict["codes"]>;
  const converted = {
    spDist: ["point", "beta", "uniform"].indexOf(String(options.start ?? "beta")),
    ...{
      drDist: 0,
      resDist: options.nonDecision === "normal" || options.nonDecision === undefined ? 1 : 2,
      tmax: 1000 * reach,
    },
  };
  return { parts: both[comp], comp, codes: name === "dmc" ? converted : { spDist, drDist, resDist, tmax } };
}

/** What DMCfun's fitters hold otherwise than the spec does. */
function fitDifferences({ parts, codes }: Conflict): string[] {
  const free = fitted.filter((name) => !isFixed(parts[name]));
  const held = Object.keys(parts).filter((name) => !fitted.includes(name) && !isFixed(parts[name]));
  const isTied = free.length > new Set(free.flatMap((name) => [...namesIn(parts[name])])).size;
  const isOwnRange = codes.spDist > 0 && (valueOf(parts.spLower) !== -Infinity || valueOf(parts.spUpper) !== Infinity);
  const settings = sentences(
    codes.tmax !== 1000 && "tmax = 1000",
    codes.resDist !== 1 && "a normal residual time",
    isOwnRange && "a start range of -bnds to bnds",
  );
  return sentences(
    settings.length > 0 &&
      `DMCfun's fitters always use ${settings.join(", ")}, so the fit is of another model than the one simulated.`,
    held.length > 0 && `DMCfun's fitters cannot estimate ${held.join(", ")}.`,
    isTied && `DMCfun's fitters have no ties, so they estimate each of ${free.join(", ")} on its own.`,
  );
}

type Settings = Readonly<Record<string, string | number | false | undefined>>;

function scoring(
  request: ExportRequest,
  { parts, codes }: Conflict,
  bins: Settings,
  shared: Settings,
  slowest: number,
): string {
  const { name, quantileType } = request.cost;
  const cost = costs.includes(name) ? name.replace("dmcfun_", "").toUpperCase() : "RMSE";
  const isBinned = cost === "GS" || cost === "CS";
  const settings = {
    ...bins,
    outlier: vector([0, slowest]),
    quantileType: quantileType as number | undefined,
    keepRaw: isBinned && "TRUE",
  };
  const all = fitted.map((one) => asCoefficient(one, parts[one], request.free));
  const list = (read: (one: (typeof all)[number]) => number | boolean): string =>
    named(
      "list",
      all.map((one) => [one.name, literal(read(one))]),
    );
  const fit = invoke(
    isBySubject(request) ? "dmcFitSubject" : "dmcFit",
    {
      ...{
        startVals: list(({ value }) => value),
        minVals: list(({ range }) => range[0]),
        maxVals: list(({ range }) => range[1]),
      },
      ...{
        fixedFit: list((one) => isFixed(parts[one.name])),
        fitInitialGrid: "FALSE",
        spDist: codes.spDist,
        ...shared,
        ...bins,
      },
      costFunction: quote(cost),
    },
    "observed",
  );
  return joined(
    "\n\n",
    joined(
      "\n",
      `observed <- ${invoke("dmcObservedData", settings, "trials")}`,
      isBinned && "observed <- calculateBinProbabilities(observed)",
      `cost <- calculateCostValue${cost}(sim, observed)`,
      `cat("${cost} of the subjects' average:", cost, "\\n")`,
    ),
    request.free.length > 0 && fitOnRequest(`fit <- ${fit}`, "print(summary(fit))"),
  );
}

export function writeDmcfun(request: ExportRequest): Written {
  const { spec, options, trials, cells, times } = request;
  const conflict = conflictOf(request);
  const { parts, codes, comp } = conflict;
  const values = new Map(request.free.map((one) => [one.name, one.value]));
  const at = (name: string): number => rounded(valueOf(parts[name], values));
  if (!Number.isInteger(at("drOnset")))
    throw inexpressible(target, "a drOnset between two steps", "Give it whole milliseconds.");
  const { horizon = Infinity, conditional, floor } = spec.observation ?? {};
  const isContinuous = spec.model.name === "dmc" || options.process === "continuous";
  const differences = sentences(
    ...withoutLapses(request, target),
    isContinuous && walkDifference,
    "DMCfun simulates trials, so its summaries, costs and estimates are noisy.",
    conditional && "DMCfun counts responses after rtMax as slow, and does not rescale the others to total 1.",
    Boolean(floor) && "DMCfun has no likelihood, so the floor under the density is left out.",
    Boolean(options.pulseShift) &&
      at("aaShape") !== 2 &&
      "DMCfun's pulse is half a step ahead of the trial, whatever pulseShift is.",
    ...otherCost(request, target, costs, "its RMSE"),
    trials &&
      request.cost.name === "dmcfun_cs" &&
      "DMCfun scales the predicted bins of compatible errors to total 1 in CS, so its value differs.",
    trials && spec.fit?.by === "pooled" && "DMCfun averages the subjects' summaries; it does not pool their trials.",
    ...(trials ? fitDifferences(conflict) : []),
  );

  const {
    nDelta = 19,
    pDelta,
    tDelta,
    nCAF,
  }: Choice = costs.includes(request.cost.name) ? request.cost : { name: costs[0] };
  const bins = { ...(Array.isArray(pDelta) ? { pDelta: vector(pDelta) } : { nDelta, tDelta }), nCAF } as Settings;
  const latest = Math.ceil(codes.tmax + at("resMean") + 12 * at("resSD"));
  const shared = {
    drOnset: at("drOnset") !== 0 && at("drOnset"),
    ...(codes.drDist > 0 && {
      drDist: codes.drDist,
      drShape: at("drShape"),
      drLim: vector([at("drLower"), at("drUpper")]),
    }),
    rtMax: horizon < Infinity ? rounded(1000 * horizon) : latest > 5000 && latest,
  };
  const limits = [at("spLower"), at("spUpper")].map((end) =>
    Number.isFinite(end) ? end : Math.sign(end) * at("bnds"),
  );
  const nTrl = times ? trialsChecked : trialsShown;
  const simulation = invoke("dmcSim", {
    ...Object.fromEntries(fitted.map((name) => [name, at(name)])),
    ...{
      spDist: codes.spDist,
      spLim: codes.spDist > 0 && vector(limits),
      resDist: codes.resDist,
      tmax: codes.tmax,
      ...shared,
      ...bins,
    },
    ...{
      nTrl: `${nTrl / 1e5}e5`,
      setSeed: "TRUE",
      seedValue: (spec.seed ?? 1) % 2 ** 31,
      printInputArgs: "FALSE",
      printResults: "FALSE",
    },
  });

  const conditions = cells.map((_, i) => (i === comp ? "comp" : "incomp"));
  const rows = answered(request);
  // DMCfun indexes a list by subject.
  const numbers = (trials?.subjects ?? []).map((name, i, all) =>
    all.every((one) => /^[1-9]\d{0,4}$/.test(one)) ? Number(name) : i + 1,
  );
  const columns = columnsOf(rows, [
    ["Subject", ({ subject }) => numbers[subject]],
    ["Comp", ({ cell }) => conditions[cell]],
    ["RT", ({ rt }) => rounded(1000 * rt)],
    ["Error", ({ cell, response }) => Number(response !== cells[cell].correct)],
  ]);
  const slowest = Math.ceil(1000 * rows.reduce((most, { rt }) => Math.max(most, rt), 0)) + 1;
  const samples = cells.flatMap(({ correct }, i) =>
    [0, 1].map((response) => `${response === correct ? "rts" : "errs"}_${conditions[i]}`),
  );
  const notes = [
    "Times are milliseconds. The upper bound is the correct response.",
    ...renamed(
      "conditions",
      cells.map(({ condition }) => condition),
      conditions,
    ),
    ...renamed("subjects", trials?.subjects ?? [], numbers.map(String)),
  ];
  const script = joined(
    "\n\n",
    heading(request, target, notes, differences),
    "library(DMCfun)",
    `sim <- ${simulation}`,
    times
      ? saveCdfs(
          times,
          `lapply(${vector(samples)}, function(name) findInterval(1000 * times + 1e-6, sort(as.numeric(sim$sim[[name]]))) / ${nTrl})`,
        )
      : "print(sim$summary)\nprint(sim$delta)\nprint(sim$caf)",
    trials && readTrials(request, columns),
    trials && scoring(request, conflict, bins, shared, slowest),
  );
  // A CDF of n draws is further than this from the truth with a chance below 1e-5 (Dvoretzky, Kiefer and Wolfowitz).
  return { script, csv: trials && csvOf(columns), differences, error: Number((2.5 / Math.sqrt(nTrl)).toPrecision(1)) };
}
