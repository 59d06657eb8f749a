// dmcFit(), dmcFitDE(), dmcFitSubject() and dmcFitSubjectDE().
import {
  elements,
  entries,
  fail,
  field,
  foreign,
  isFrame,
  isFunction,
  lengthOf,
  numbers,
  strings,
  unsupported,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { chosenOptimizer, overloaded, rematch, sentences, wholeNumber } from "@firstpass/adapter-r/porting";
import { suggest } from "@firstpass/core";
import type { Coefficient, FitSpec } from "@firstpass/spec";
import { binsOf, checkBins, isShipped, observedOf, withRaw, type Observed } from "./observed.ts";
import { distributionCode, driftSettings, type Process } from "./simulate.ts";

export interface Fitting extends Process {
  readonly kind: "fitting";
  readonly sets: readonly Observed[];
  /** The parameters of which each later data set has its own copy, named NAME.2 and so on. */
  readonly combined: readonly string[];
  readonly subjects?: readonly string[];
  readonly cost: string;
  readonly fit: FitSpec;
  readonly is2021: boolean;
  readonly carried: readonly string[];
}

/** Start, minimum, maximum, and the simplex's scale. */
const defaults = new Map(
  Object.entries({
    amp: [20, 0, 40, 20],
    tau: [200, 5, 300, 200],
    drc: [0.5, 0.1, 1, 0.5],
    bnds: [75, 20, 150, 75],
    bndsRate: [0, 0, 1, 0.5],
    bndsSaturation: [0, 0, 500, 200],
    resMean: [300, 200, 800, 300],
    resSD: [30, 5, 100, 30],
    aaShape: [2, 1, 3, 2],
    spShape: [3, 2, 4, 3],
    spBias: [0, -20, 20, 20],
    sigm: [4, 1, 10, 4],
  }),
);
const usuallyFixed = ["bndsRate", "bndsSaturation", "spBias", "sigm"];
const largestGrid = 1000;

const argumentDefaults = new Map(
  Object.entries({
    ...Object.fromEntries(
      "startVals minVals maxVals fixedFit freeCombined fixedGrid optimControl deControl subjects pDelta"
        .split(" ")
        .map((name) => [name, "c()"]),
    ),
    ...{
      fitInitialGrid: "TRUE",
      fitInitialGridN: 10,
      nCAF: 5,
      nDelta: 19,
      tDelta: 1,
      deltaErrors: "FALSE",
      spDist: 1,
      drOnset: 0,
      drDist: 0,
    },
    ...{ drShape: 3, drLim: "c(0.1, 0.7)", rtMax: 5000, costFunction: '"RMSE"' },
  }),
);
const signature = (names: string): string =>
  names
    .split(" ")
    .map((name) => (argumentDefaults.has(name) ? `${name} = ${argumentDefaults.get(name)}` : name))
    .join(", ");

const [box, grid, bins] = [
  "minVals maxVals fixedFit",
  "fitInitialGrid fitInitialGridN fixedGrid",
  "nCAF nDelta pDelta tDelta",
];
const [drift, printing] = ["drDist drShape drLim rtMax", "printInputArgs printResults"];

/** Each fitter's arguments now, and in 2021. */
const orders: Readonly<Record<string, readonly [string, string]>> = {
  dmcFit: [
    `startVals ${box} freeCombined ${grid} ${bins} deltaErrors spDist drOnset ${drift} costFunction ${printing} optimControl`,
    `startVals ${box} ${grid} ${bins} spDist ${drift} costFunction ${printing} optimControl`,
  ],
  dmcFitDE: [
    `${box} freeCombined ${bins} deltaErrors spDist drOnset ${drift} costFunction deControl`,
    `${box} ${bins} costFunction spDist ${drift} deControl`,
  ],
  dmcFitSubject: [
    `startVals ${box} ${grid} freeCombined ${bins} deltaErrors spDist drOnset ${drift} costFunction subjects ${printing} optimControl`,
    `startVals ${box} ${grid} ${bins} costFunction spDist ${drift} subjects ${printing} optimControl`,
  ],
  dmcFitSubjectDE: [
    `${box} freeCombined ${bins} deltaErrors costFunction spDist drOnset ${drift} subjects deControl`,
    `${box} ${bins} costFunction spDist ${drift} subjects deControl`,
  ],
};

function overrides(args: Args, name: string): Map<string, number> {
  const given = args.optional(name);
  const stated = (given ? entries(given) : []).map(([key, value]) => {
    if (!defaults.has(key))
      fail(
        `${name} names ${key ? `"${key}"` : "nothing"}, which is not a parameter of the fit. ${suggest(key, [...defaults.keys()])}`,
      );
    if (lengthOf(value) !== 1 || !Number.isFinite(numbers(value)[0]))
      fail(`${name}$${key} must be one number, TRUE or FALSE.`);
    return [key, numbers(value)[0]] as const;
  });
  return new Map(stated);
}

function parametersOf(args: Args, isEvolution: boolean, is2021: boolean): Record<string, number | Coefficient> {
  const [starts, lowest, highest, fixed] = ["startVals", "minVals", "maxVals", "fixedFit"].map((name) =>
    overrides(args, name),
  );
  const parameters = [...defaults].map(([name, [start, minimum, maximum]]) => {
    const isPinned = isEvolution && usuallyFixed.includes(name);
    const lower = lowest.get(name) ?? (isPinned ? start : isEvolution && is2021 && name === "amp" ? 10 : minimum);
    const upper = highest.get(name) ?? (isPinned ? start : maximum);
    if (lower > upper)
      fail(`The minimum of ${name}, ${lower}, is above its maximum, ${upper}. Set both minVals and maxVals.`);
    const value = isEvolution ? (lower + upper) / 2 : Math.min(Math.max(starts.get(name) ?? start, lower), upper);
    const isFixed = Boolean(fixed.get(name) ?? usuallyFixed.includes(name)) || lower === upper;
    return [name, isFixed ? value : { value, range: [lower, upper] }];
  });
  return Object.fromEntries(parameters);
}

function costOf(args: Args): string {
  if (isFunction(args.get("costFunction")))
    unsupported(
      'A costFunction of your own cannot be ported. Use "RMSE", "SPE", "GS" or "CS", or write it as a cost plugin.',
    );
  const cost = args.string("costFunction").toLowerCase();
  return ["rmse", "spe", "gs", "cs"].includes(cost) ? cost : fail('costFunction must be "RMSE", "SPE", "GS" or "CS".');
}

function subjectsOf(args: Args, sets: readonly Observed[]): string[] | undefined {
  const subjects = args.optional("subjects") ? args.strings("subjects") : [];
  for (const { frame } of sets) {
    const present = frame && new Set(strings(field(frame, "Subject")));
    const absent = present && subjects.find((subject) => !present.has(subject));
    if (present && absent !== undefined)
      fail(`subjects names ${absent}, whom the data do not have. ${suggest(absent, [...present])}`);
  }
  return subjects.length > 0 ? subjects : undefined;
}

function searchOf(
  args: Args,
  r: Interpreter,
  free: readonly string[],
  isEvolution: boolean,
): { fit: FitSpec; carried: string[] } {
  if (isEvolution) {
    const { choice, carried } = chosenOptimizer(r, "DEoptim", args.get("deControl"), {
      strategy: 1,
      NP: 100,
      itermax: 200,
      VTR: 0,
    });
    return {
      fit: { optimizer: choice },
      carried: ["A fixed parameter takes the middle of its limits, as in DMCfun's DE fitters.", ...carried],
    };
  }
  const parscale = free.map((name) => defaults.get(name.replace(/\.\d+$/, ""))?.[3]);
  const { choice, carried } = chosenOptimizer(r, "Nelder-Mead", args.get("optimControl"), { maxit: 500, parscale });
  if ([choice.parscale].flat().length !== free.length) delete choice.parscale;
  const held = overrides(args, "fixedGrid");
  const parameters = args.flag("fitInitialGrid") ? free.filter((name) => !(held.get(name) ?? name !== "tau")) : [];
  const points = parameters.length > 0 ? wholeNumber(args.number("fitInitialGridN"), "fitInitialGridN") : 0;
  const hasGrid = points > 1 && (r.request.keepOptimizer || points ** parameters.length <= largestGrid);
  const starts = {
    ...(r.request.keepOptimizer && { guess: false, hypercube: 0 }),
    ...(hasGrid && { grid: { parameters, points } }),
  };
  return {
    fit: { optimizer: choice, ...(Object.keys(starts).length > 0 && { starts }) },
    carried: sentences(
      `The start values${hasGrid ? `, and the grid over ${parameters.join(", ")}` : ""}.`,
      points > 1 && !hasGrid && "The initial grid is left out, since auto spreads its own starts with far less work.",
      ...carried,
    ),
  };
}

function fit(args: Args, r: Interpreter, is2021: boolean): Value {
  const { name } = args.called;
  const [isEvolution, isEach] = [name.endsWith("DE"), name.includes("Subject")];
  const given = args.raw("resOb");
  const sets = (given.type === "list" && !isFrame(given) && !isShipped(given) ? elements(given) : [given]).map((one) =>
    observedOf(r, one),
  );
  if (sets.length === 0) fail("resOb holds no data set.");
  const cost = costOf(args);
  for (const set of sets) {
    const isBinned = cost === "gs" || cost === "cs";
    checkBins(set.bins, binsOf(args), !isBinned);
    if (isBinned) withRaw(set, `The cost ${cost.toUpperCase()}`);
    if (set.quantileType !== sets[0].quantileType) fail("All data sets must have the same quantileType.");
  }
  const own = parametersOf(args, isEvolution, is2021);
  const marked = overrides(args, "freeCombined");
  const combined =
    sets.length > 1 ? Object.keys(own).filter((one) => marked.get(one) && typeof own[one] === "object") : [];
  const copies = sets.slice(1).flatMap((_, k) => combined.map((one) => [`${one}.${k + 2}`, own[one]] as const));
  const parameters = { ...own, ...Object.fromEntries(copies), ...driftSettings(args) };
  const free = Object.keys(parameters).filter((one) => typeof parameters[one] === "object");
  const search = searchOf(args, r, free, isEvolution);
  const fitting: Fitting = {
    ...{ kind: "fitting", sets, combined, cost, parameters, is2021, rtMax: args.number("rtMax") },
    options: { spDist: distributionCode(args, "spDist"), drDist: distributionCode(args, "drDist") },
    subjects: subjectsOf(args, sets),
    fit: { by: isEach ? "subject" : "average", ...search.fit },
    carried: [
      "The limits and the fixed parameters, with DMCfun's defaults for what the script leaves out.",
      ...search.carried,
    ],
  };
  r.draws.lose();
  return foreign([isEach ? "dmcfit_subject" : "dmcfit"], fitting, true);
}

function fitter([now, then]: readonly [string, string]): Functions[string] {
  const [current, older] = [`resOb nTrl ${now} numCores`, `resOb nTrl ${then} numCores freeCombined drOnset`].map(
    signature,
  );
  return overloaded([current], (args, r) => {
    const matched = rematch(args, r, current);
    // Arguments given by position in the older order put a flag, number or name where a list or a flag belongs now.
    const combined = matched.get("freeCombined");
    const isMisplaced = lengthOf(combined) > 0 && combined.type !== "list" && !combined.attributes?.has("names");
    const is2021 = isMisplaced || matched.get("deltaErrors").type === "character";
    return fit(is2021 ? rematch(args, r, older) : matched, r, is2021);
  });
}

export const fitters: Functions = Object.fromEntries(
  Object.entries(orders).map(([name, both]) => [name, fitter(both)]),
);
