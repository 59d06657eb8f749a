// Functions that show things, and those that the reader does not have.
import type { Args } from "../arguments.ts";
import { elements, optionalNumbers, strings } from "../coerce.ts";
import { changesInPlace, effectsOf, giveUpArguments } from "../effects.ts";
import type { Lazy } from "../environment.ts";
import { numberText } from "../format.ts";
import type { Interpreter } from "../interpreter.ts";
import { printed } from "../print.ts";
import { RError } from "../signals.ts";
import { nameOf, walk } from "../syntax.ts";
import { define, isFrame, nil, type Functions, type RFunction, type Unknown, type Value } from "../values.ts";

/** Plots, summaries, tests and writers of files, none of which changes a variable. */
export const outputFunctions: RegExp =
  /^(plot|hist|lines|points|abline|legend|par|layout|text|mtext|title|axis|curve|barplot|boxplot|matplot|pairs|pdf|png|svg|dev\.off|ggplot|ggsave|kable|summary|str|glimpse|View|sessionInfo|save|saveRDS|save\.image|write|write[._](csv2?|table|tsv|rds)|fwrite|coef|logLik|AIC|BIC|nobs|Sys\.time|Sys\.Date|proc\.time|tic|toc|anova|aov|t\.test|cor\.test)$/;

/** Evaluates only the arguments that do something, as in `plot(fit <- estimate(model))`. */
export const useResults: RFunction = define("...", (args, r) => {
  for (const arg of args.lazyDots) {
    const { models, assigned } = effectsOf(r, arg.code, arg.scope);
    if (models || assigned.size > 0) r.force(arg);
  }
  return r.result();
});

/** Whether code may touch a model or its results. */
function involvesModel(r: Interpreter, { code, scope, value }: Lazy): boolean {
  const isModel = (one: Value | Lazy | undefined): boolean =>
    one?.type === "lazy"
      ? !one.value || isModel(one.value)
      : one?.type === "list" && !isFrame(one)
        ? one.values.some((item) => item.type === "foreign" || item.type === "unknown")
        : one?.type === "foreign" || (one?.type === "unknown" && one.cause !== "unfollowed");
  let found = isModel(value);
  walk(code, (node) => {
    if (node.kind !== "name") return;
    const builtin = r.catalogue.find(node.name);
    found ||=
      isModel(scope.holder(node.name)?.variables.get(node.name)) ||
      builtin?.modelling === true ||
      builtin?.definition === useResults;
  });
  return found;
}

/** What such a function gives for plain data is no result: a model that needs it, say for a cut-off, must not be skipped. */
export const showOnly: RFunction = define("...", (args, r) => {
  const result = r.applyBuiltin({ ...args.called, definition: useResults }, args.lazyDots, args.scope) as Unknown;
  if (args.lazyDots.some((arg) => involvesModel(r, arg))) return result;
  const reason = `${args.called.name}() is not computed, since it mostly shows things. Write down the value that you need of it.`;
  return { ...result, cause: "unfollowed", shows: true, reason };
});

export const absentFunction: RFunction = define("...", (args, r) => {
  const { name } = args.called;
  r.draws.lose();
  const values = args.lazyDots.map((arg) => {
    try {
      return arg.code.kind === "empty" ? nil : r.force(arg);
    } catch (error) {
      // The function may well not evaluate its arguments as written.
      if (error instanceof RError) return nil;
      throw error;
    }
  });
  const inherited = values.filter((value) => value.type === "unknown").find(({ cause }) => cause !== "unfollowed");
  const advice = "Write down its result; for data, save them with write.csv() and read that file.";
  const unknown = values.some((value) => value.type === "foreign" && value.isResult)
    ? r.result()
    : (inherited ??
      r.unknown("unfollowed", `${name}() is not a function that firstpass follows.${r.unreadHint() || ` ${advice}`}`));
  const target = changesInPlace.test(name) && nameOf(args.lazyDots[0]?.code);
  if (target) r.assign(target, unknown, args.scope);
  return giveUpArguments(r, args.lazyDots, unknown);
});

export function invisible(r: Interpreter, value: Value = nil): Value {
  r.visible = false;
  return value;
}

function show(args: Args, r: Interpreter, text: () => string): Value {
  args.rawDots();
  if (!r.output) return r.result();
  const shown = text();
  r.spend(shown.length >> 3);
  r.output.push(shown);
  return invisible(r);
}

function catText(value: Value): readonly string[] {
  if (value.type === "list") return elements(value).flatMap(catText);
  return value.type === "double"
    ? optionalNumbers(value).map((one) => (one === null ? "NA" : numberText(one, 7)))
    : strings({ ...value, attributes: undefined });
}

export const output: Functions = {
  print: define("x, digits = 7, ...", (args, r) => {
    const value = args.raw("x");
    if (value.type !== "unknown") show(args, r, () => printed(value, args.number("digits")));
    if (!r.output) r.journal.skip(r.place, r.result().reason);
    return invisible(r, value);
  }),
  cat: define('..., file = "", sep = " ", fill = FALSE, append = FALSE', (args, r) =>
    show(args, r, () => {
      const separator = args.string("sep");
      return args.has("file")
        ? ""
        : args
            .dots()
            .flatMap(([, value]) => catText(value))
            .join(separator) + (args.flag("fill") ? "\n" : "");
    }),
  ),
  writeLines: define('text, con, sep = "\\n", ...', (args, r) =>
    show(args, r, () =>
      args.has("con")
        ? ""
        : args
            .strings("text")
            .map((line) => line + args.string("sep"))
            .join(""),
    ),
  ),
  message: define("...", (args, r) => show(args, r, () => "")),
  warning: define("...", (args, r) => show(args, r, () => "")),
  invisible: define("x = NULL", (args, r) => invisible(r, args.raw("x"))),
};
