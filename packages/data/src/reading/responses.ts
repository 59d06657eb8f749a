// Which column holds the responses, and what its codes mean.
import { InputError } from "@firstpass/core";
import type { DataSpec } from "@firstpass/spec";
import type { TrialDesign } from "../trials.ts";
import { codeKey, listed } from "../values.ts";
import { Codes, own } from "./codes.ts";
import { notFound, onlyOne, statedColumns } from "./columns.ts";
import type { Sheet } from "./sheet.ts";
import { accuracyWords, playsRole, usualColumns } from "./usual-names.ts";

export interface ResponseCoding {
  /** None when the sign of the time gives the response. */
  readonly columns: readonly string[];
  readonly codes: Codes;
  /** The codes say correct (0) or error (1), and the design says which response that is. */
  readonly accuracy: boolean;
  /** The first code is a correct response and the second an error, by `accuracy` or by the responses' names. */
  readonly judged: boolean;
  /** Beside accuracies, the column of the key pressed. Where it is empty, an "error" is a timeout. */
  readonly pressed?: string;
}

const outcomes = ["correct", "error"] as const;

export function accuracyCodes(coding: "accuracy" | "error" | "words", stated?: DataSpec["responses"]): Codes {
  const [yes, no] = [
    ["1", "yes", "y", "t", "wahr"],
    ["0", "no", "n", "f", "falsch"],
  ];
  const marks = { accuracy: [yes, no], error: [no, yes], words: [[], []] }[coding];
  return new Codes(outcomes, stated, "data.responses", (name) =>
    name === "correct" ? [...accuracyWords.correct, ...marks[0]] : [...accuracyWords.error, ...marks[1]],
  );
}

/** Whether "correct" and "error" can be turned into the design's responses without a guess. */
function knowsCorrect({ responses, correct }: TrialDesign): boolean {
  const first = responses[0]?.toLowerCase();
  return (
    responses.length === 2 && (correct !== undefined || first === "upper" || accuracyWords.correct.includes(first))
  );
}

export function responseCoding(
  sheet: Sheet,
  data: DataSpec,
  design: TrialDesign,
  time: string,
  taken: readonly string[],
): ResponseCoding {
  const { responses } = design;
  if (data.coding && data.coding !== "response" && responses.length !== 2)
    throw new InputError(
      `data.coding: ${data.coding} tells two responses apart, but the model has ${responses.length}. Use a column of the responses given.`,
    );
  if (data.coding === "sign")
    return { columns: [], codes: new Codes(responses, undefined, ""), accuracy: false, judged: false };
  const statedKeys = Object.keys(data.responses ?? {});
  const statesOutcomes =
    knowsCorrect(design) &&
    statedKeys.length > 0 &&
    statedKeys.every((key) => !responses.includes(key) && /^(correct|error)$/.test(key));
  const timeouts = new Set(data.timeouts?.codes?.map(codeKey));
  const valuesOf = (name: string): (string | number)[] =>
    sheet.distinct(name).filter((value) => !timeouts.has(codeKey(value)) || /^[01]$/.test(codeKey(value)));
  const known = (name: string, codes: Codes): number =>
    valuesOf(name).filter((value) => codes.indexOf(value) >= 0).length;

  /** The reading of a column that accounts for most of its values. */
  const codingOf = (name: string): { codes: Codes; accuracy: boolean } => {
    if (data.coding === "accuracy" || data.coding === "error")
      return { codes: accuracyCodes(data.coding, data.responses), accuracy: true };
    if (statesOutcomes && !data.coding) return { codes: accuracyCodes("words", data.responses), accuracy: true };
    const direct = { codes: new Codes(responses, data.responses, "data.responses"), accuracy: false };
    if (data.coding || data.responses || !knowsCorrect(design)) return direct;
    const codes = accuracyCodes(
      playsRole("accuracy", name) ? "accuracy" : playsRole("error", name) ? "error" : "words",
    );
    // In a column of 1 and 2, or of keys, a lone match says nothing.
    const enough = Math.min(2, valuesOf(name).length);
    return known(name, codes) >= enough && known(name, codes) > known(name, direct.codes)
      ? { codes, accuracy: true }
      : direct;
  };

  const stated = statedColumns(sheet, data, "response");
  const columns = stated?.length ? stated : [detect()];
  const coding = codingOf(columns[0]);
  const first = coding.codes.names[0].toLowerCase();
  const judged = coding.accuracy || accuracyWords.correct.includes(first);
  return { columns, ...coding, judged, pressed: judged ? pressedColumn(sheet, columns[0]) : undefined };

  function detect(): string {
    const free = sheet.names.filter((name) => !taken.includes(name));
    // key_resp.corr goes with key_resp.rt, not with practice.rt.
    const stem = time.slice(0, time.lastIndexOf(".") + 1);
    const near = free.filter((name) => !name.includes(".") || name.startsWith(stem));
    const given = usualColumns("response", near);
    const outcome = [...usualColumns("accuracy", near), ...usualColumns("error", near)];
    const groups =
      data.coding && data.coding !== "response"
        ? [...usualColumns(data.coding as "error", near), ...given]
        : [...given, ...outcome];
    const share = (name: string): number => known(name, codingOf(name).codes) / (valuesOf(name).length || 1);
    const best = Math.max(0, ...groups.flat().map(share));
    const fitting = groups
      .map((group) => group.filter((name) => share(name) === best))
      .filter((group) => group.length > 0);
    // Stated codes such as 0 and 1 may fit a column of responses and one of accuracies alike.
    const rivals = data.responses ? fitting.flat() : fitting[0];
    const found = best > 0 ? onlyOne(sheet, rivals, "response") : groups[0]?.[0];
    if (found === undefined) throw notFound(sheet, "response", "the responses");
    return found;
  }
}

function pressedColumn(sheet: Sheet, accuracy: string): string | undefined {
  const stem = accuracy.slice(0, accuracy.lastIndexOf(".") + 1);
  const near = sheet.names.filter((name) => name !== accuracy && (stem ? name.startsWith(stem) : !name.includes(".")));
  const found = usualColumns("response", near)[0]?.[0];
  return found !== undefined && sheet.distinct(found, 1).length > 0 ? found : undefined;
}

/** What to tell the user about a code that stands for no response. */
export function unknownCodeAdvice(sheet: Sheet, { columns, codes, accuracy }: ResponseCoding): string {
  const seen = columns.length === 1 ? sheet.distinct(columns[0]) : [];
  const example = codes.names.map((name) => `${name}: CODE`).join(", ");
  const holds = seen.length > 0 ? `The column holds ${listed(seen)}. ` : "";
  const coding =
    accuracy || codes.names.length !== 2
      ? ""
      : " (or data.coding: accuracy if 1 means correct, error if 1 means wrong)";
  return `${holds}Say what each code means with data.responses: {${example}}${coding}, list it under data.timeouts.codes, or leave its rows out with data.filter.`;
}

/** The index of the correct response in a cell. */
export function correctResponse({ correct, responses }: TrialDesign, levels: Readonly<Record<string, string>>): number {
  if (correct === undefined)
    return Math.max(
      0,
      responses.findIndex((name) => accuracyWords.correct.includes(name.toLowerCase())),
    );
  const key = typeof correct === "string" ? "" : correct.by.map((factor) => levels[factor]).join(".");
  const index = responses.indexOf((typeof correct === "string" ? correct : own(correct.levels, key)) ?? "");
  if (index < 0)
    throw new InputError(
      `The spec's "correct" names no response${key && ` for ${key}`}. Choose from: ${listed(responses)}.`,
    );
  return index;
}
