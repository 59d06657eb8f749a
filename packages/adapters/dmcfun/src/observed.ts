// dmcObservedData(), and the bins in which data and model are compared.
import {
  characters,
  dataFrame,
  define,
  doubles,
  fail,
  field,
  foreign,
  isFrame,
  known,
  nameOf,
  optionalNumbers,
  optionalStrings,
  range,
  rowCount,
  stack,
  takeRows,
  unfactor,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import {
  overloaded,
  payloadOf,
  rematch,
  tidy,
  whyMissing,
  wholeNumber,
  withRequiredColumns,
} from "@firstpass/adapter-r/porting";

export interface Bins {
  readonly nCAF: number;
  readonly nDelta: number;
  readonly tDelta: number;
  readonly pDelta?: number[];
}

export interface Observed {
  readonly kind: "observed";
  /** With the columns Subject, Comp, RT and Error, in the default codings. */
  readonly frame?: Value;
  /** Why there is no frame. */
  readonly missing?: string;
  readonly bins: Bins;
  /** Milliseconds. */
  readonly outlier: readonly number[];
  readonly quantileType: number;
  readonly keepRaw: boolean;
}

const leading = `dat, nCAF = 5, nDelta = 19, pDelta = c(), tDelta = 1, outlier = c(200, 1200),
  columns = c("Subject", "Comp", "RT", "Error"), compCoding = c("comp", "incomp"), errorCoding = c(0, 1), quantileType = 5`;
const trailing = 'keepRaw = FALSE, delim = "\\t", skip = 0';
const current = `${leading}, deltaErrors = FALSE, ${trailing}`;

export function binsOf(args: Args): Bins {
  const nCAF = wholeNumber(args.number("nCAF"), "nCAF");
  const pDelta = args.numbers("pDelta").map(tidy);
  if (!pDelta.every((percent) => percent > 0 && percent < 100)) fail("pDelta must hold percentages between 0 and 100.");
  if (pDelta.length > 0) return { nCAF, nDelta: pDelta.length, tDelta: 1, pDelta };
  const tDelta = args.number("tDelta");
  if (tDelta !== 1 && tDelta !== 2) fail("tDelta must be 1, for quantiles, or 2, for the means of tiles.");
  return { nCAF, nDelta: wholeNumber(args.number("nDelta"), "nDelta"), tDelta };
}

/** DMCfun compares only the numbers of rows. Tables with as many rows but other meanings cannot be compared either. */
export function checkBins(observed: Bins, model: Bins, isCompared: boolean): void {
  for (const key of ["nDelta", "nCAF"] as const)
    if (observed[key] !== model[key])
      fail(
        `The data were summarised with ${key} = ${observed[key]}, but the model has ${key} = ${model[key]}. Give both the same${key === "nDelta" ? " nDelta or pDelta" : ""}.`,
      );
  const percent = ({ pDelta, nDelta }: Bins, i: number): number => pDelta?.[i] ?? (100 * (i + 1)) / (nDelta + 1);
  const differ = (observed.pDelta ?? model.pDelta)?.some(
    (_, i) => Math.abs(percent(observed, i) - percent(model, i)) > 1e-9,
  );
  if (isCompared && (observed.tDelta !== model.tDelta || differ))
    fail(
      "The data and the model differ in tDelta or pDelta, so DMCfun would compare unlike statistics. Give both the same.",
    );
}

function framesIn(args: Args, r: Interpreter): Value {
  const given = args.raw("dat");
  if (given.type !== "character") return given;
  const format = { separator: args.string("delim"), ...(args.number("skip") > 0 && { skip: args.number("skip") }) };
  const frames = args.strings("dat").map((path) => r.sources.read(path, { format }));
  // DATA replaces the whole list of files, however long that is.
  if (r.sources.given().length > 0 && !r.sources.replacements && frames[0]) return r.sources.supplied() as Value;
  return frames.find((one) => one.type === "unknown") ?? stack(frames, false);
}

/** With a coding of the user's, the first code has the first meaning and anything else the second. */
function recoded(column: Value, codes: readonly string[], usual: readonly string[]): (string | null)[] {
  const cells = optionalStrings(column).map((cell) =>
    column.type === "logical" && cell !== null && /^\d/.test(codes[0]) ? String(Number(cell === "TRUE")) : cell,
  );
  return String(codes) === String(usual)
    ? cells
    : cells.map((cell) => (cell === null ? null : usual[Number(cell !== codes[0])]));
}

function standardised(given: Value, args: Args): Value {
  const columns = args.strings("columns");
  if (columns.length !== 4)
    fail("columns must name four: the subject, the condition, the response time and the error.");
  const frame = withRequiredColumns(given, columns, "dmcObservedData()");
  const [subject, condition, time, error] = columns.map((name) => known(field(frame, name)));
  const conditions = recoded(condition, args.strings("compCoding"), ["comp", "incomp"]);
  const errors = recoded(error, args.strings("errorCoding"), ["0", "1"]);
  const stray = conditions.find((level) => level !== null && level !== "comp" && level !== "incomp");
  if (stray !== undefined)
    fail(
      `The column ${columns[1]} holds "${stray}", but compCoding is comp and incomp. Set compCoding, or leave those trials out.`,
    );
  const odd = errors.find((code) => code !== null && code !== "0" && code !== "1");
  if (odd !== undefined)
    fail(
      `The column ${columns[3]} holds "${odd}", but errorCoding is 0 and 1. Set errorCoding, or leave those trials out.`,
    );
  const standard = dataFrame([
    ["Subject", unfactor(subject)],
    ["Comp", characters(conditions)],
    ["RT", unfactor(time)],
    ["Error", doubles(errors.map((code) => (code === null ? null : Number(code))))],
  ]);
  // Stand-ins such as -1 for a missed trial are outliers to DMCfun, but faults to the reader of trials.
  const times = optionalNumbers(unfactor(time));
  return takeRows(
    standard,
    range(rowCount(frame)).filter((i) => !((times[i] ?? 1) <= 0)),
  );
}

function observe(args: Args, r: Interpreter): Value {
  const given = framesIn(args, r);
  const missing = whyMissing(given);
  const outlier = args.numbers("outlier");
  if (outlier.length !== 2 || !(outlier[0] < outlier[1]))
    fail("outlier must be the shortest and the longest time to keep, in ms.");
  const observed: Observed = {
    ...{ kind: "observed", missing, outlier, bins: binsOf(args) },
    frame: missing ? undefined : standardised(given, args),
    quantileType: args.number("quantileType"),
    keepRaw: args.flag("keepRaw"),
  };
  return foreign(["dmcob"], observed, true);
}

export const isShipped = (value: Value): boolean => value.type === "list" && isFrame(field(value, "data"));

/** flankerData and simonData, or the DATA that replace them, are what the default call makes of their trials. */
export function observedOf(r: Interpreter, given: Value): Observed {
  const value = isShipped(given) ? field(given, "data") : given;
  const isTrials = isFrame(value) || (value.type === "unknown" && value.cause === "data");
  const summarised = isTrials ? r.call("dmcObservedData", [value, ["keepRaw", doubles([1])]]) : known(value);
  return (
    payloadOf<Observed>(summarised, "observed") ??
    fail("resOb must come from dmcObservedData(), or be flankerData or simonData.")
  );
}

export function withRaw(observed: Observed, needer: string): Observed {
  return observed.keepRaw ? observed : fail(`${needer} needs the trials. Pass keepRaw = TRUE to dmcObservedData().`);
}

export const observers: Functions = {
  dmcObservedData: overloaded([current], (args, r) => {
    const matched = rematch(args, r, current);
    // Before deltaErrors came in, keepRaw and delim stood one place earlier.
    return observe(
      matched.get("keepRaw").type === "character" ? rematch(args, r, `${leading}, ${trailing}`) : matched,
      r,
    );
  }),
  calculateBinProbabilities: define("resOb, quantileType = 5", (args, r) =>
    foreign(["dmcob"], withRaw(observedOf(r, args.raw("resOb")), "calculateBinProbabilities()"), true),
  ),
  "$.dmcob": define("x, name", (args, r) => {
    const { frame, missing, keepRaw } = observedOf(r, args.get("x"));
    if (nameOf(args.code("name")) !== "data" || !keepRaw) return r.result();
    return frame ?? r.unknown("data", missing ?? "");
  }),
  createDF: define("nSubjects, nTrl, design", (_, r) => r.result()),
  addDataDF: define("dat, RT, Error", (_, r) => (r.draws.lose(), r.sources.simulated("addDataDF"))),
};
