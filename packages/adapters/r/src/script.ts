// Runs a script statement by statement, and notes those that are left out.
import { InputError } from "@firstpass/core";
import { codeOf } from "./chunks.ts";
import { giveUp } from "./effects.ts";
import type { Environment } from "./environment.ts";
import type { Interpreter } from "./interpreter.ts";
import { printed } from "./print.ts";
import { Abandoned, Jump, LimitReached, NeedsResult, NeedsUnknown, RError, sentence, Unsupported } from "./signals.ts";
import { isCall, type Code } from "./syntax.ts";
import { nil, type Unknown, type Value } from "./values.ts";

export function runScript(r: Interpreter, file: string, text: string, scope: Environment): Value {
  const source = codeOf(file, text);
  r.journal.sources.set(file, source.split("\n"));
  const outer = r.place;
  let value: Value = nil;
  for (const statement of r.parse(source, file)) {
    r.place = statement.place ?? outer;
    r.renewSteps();
    const changes = r.journal.changes;
    try {
      value = r.evaluate(statement, scope);
      if (r.output && r.visible && file === r.request.file && value.type !== "unknown") r.output.push(printed(value));
    } catch (error) {
      value = explain(r, error);
      giveUp(r, statement, scope, value);
    }
    noteStatement(r, statement, value, changes);
  }
  r.place = outer;
  return value;
}

/** Lists a statement as skipped if it could not be computed, or if it only shows something. */
export function noteStatement(r: Interpreter, statement: Code, value: Value, changesBefore?: number): void {
  if (value.type === "unknown") {
    if (!isCall(statement, "{", "return") && value.cause !== "data")
      r.journal.skip(statement.place, value.shows ? r.result().reason : value.reason);
    if (r.output && value.cause !== "result" && !value.shows && changesBefore !== undefined)
      throw new InputError(value.reason, value.place);
  } else if (changesBefore === r.journal.changes && !isCall(statement, "if", "for"))
    r.journal.skip(statement.place, r.result().reason);
}

/** The unknown value that stands for a failed evaluation. Faults in the model itself pass through. */
export function explain(r: Interpreter, error: unknown): Unknown {
  if (error instanceof Abandoned || error instanceof NeedsUnknown) return error.unknown;
  if (error instanceof NeedsResult) return r.result();
  if (error instanceof Jump) return r.unknown("unfollowed", `There is nothing to ${error.kind} from here.`);
  if (error instanceof RError) {
    const statement = r.place;
    r.place = error.place ?? statement;
    const unknown = r.unknown(
      "unfollowed",
      error.deliberate ? `The script stops here with "${error.message}".` : sentence(error.message),
    );
    r.place = statement;
    return unknown;
  }
  if (error instanceof LimitReached || error instanceof Unsupported) return r.unknown("unfollowed", error.message);
  // The engine's own limits on stack depth and on the length of arrays and text.
  if (error instanceof RangeError)
    return r.unknown("unfollowed", "This is too large or too deeply nested to be followed.");
  // structure() and its kin can make objects that break what R's own functions take for granted.
  if (error instanceof TypeError)
    return r.unknown("unfollowed", `This use of R cannot be followed (${error.message}).`);
  throw error;
}
