// The apply family.
import type { Args } from "../arguments.ts";
import { asSequence, concatenate, elements, entries, field, strings } from "../coerce.ts";
import type { Interpreter } from "../interpreter.ts";
import { checkedLength, fail, unsupported } from "../signals.ts";
import { empty } from "../syntax.ts";
import {
  define,
  isSequence,
  lengthOf,
  list,
  matrix,
  namesOf,
  range,
  withNames,
  type Functions,
  type List,
  type Value,
} from "../values.ts";
import { asFunction } from "./language.ts";
import { commonLength } from "./operators.ts";

function map(args: Args, r: Interpreter): Value {
  const over = args.raw("X");
  // Over the participants of absent data it runs once, which still finds the model that is fitted to each.
  const absent = over.type === "unknown" && over.cause === "data";
  const items = absent ? [over] : elements(over);
  const callee = asFunction(r, args.get("FUN"), args.scope);
  const results = items.map((item) => r.apply(callee, [r.ready(item), ...args.lazyDots], args.scope));
  return absent ? over : list(results, namesOf(over));
}

function mapTogether(args: Args, r: Interpreter): Value {
  const columns = args.dots().map(([name, value]) => [name, elements(value)] as const);
  const callee = asFunction(r, args.get("FUN"), args.scope);
  const more = entries(args.get("MoreArgs"));
  const results = range(commonLength(columns.map(([, items]) => items.length))).map((i) =>
    r.call(callee, [...columns.map(([name, items]) => [name, items[i % items.length]] as const), ...more], args.scope),
  );
  return finish(args, "SIMPLIFY", list(results), args.dots()[0]?.[1]);
}

function finish(args: Args, flag: string, results: Value, first: Value | undefined): Value {
  if (results.type !== "list") return results;
  const names =
    first && args.flag("USE.NAMES")
      ? (namesOf(first) ?? (first.type === "character" ? strings(first) : undefined))
      : undefined;
  const named = names?.length === results.values.length ? withNames(results, names) : results;
  return args.flag(flag) ? simplify(named) : named;
}

function simplify(results: List): Value {
  const [first] = results.values;
  const unknown = results.values.find((one) => one.type === "unknown");
  if (unknown) return unknown;
  if (
    !first ||
    !results.values.every((one) => isSequence(one) && lengthOf(one) === lengthOf(first)) ||
    lengthOf(first) === 0
  )
    return results;
  if (lengthOf(first) === 1) return concatenate(entries(results));
  const cells = asSequence(concatenate(results.values.map((one) => ["", one])));
  return matrix(cells, [lengthOf(first), results.values.length], [namesOf(first), namesOf(results)]);
}

/** foreach(i = values, .combine = f) %do% body, whose rounds run in order. */
function forEach(args: Args, r: Interpreter): Value {
  const [[name, over] = fail("foreach() needs a variable"), ...others] = entries(args.get("obj")).filter(
    ([label]) => !label.startsWith("."),
  );
  if (others.length > 0) unsupported("foreach() is followed with one variable. Use mapply().");
  const code = { kind: "function", parameters: [{ name, code: empty }], body: args.code("ex") } as const;
  const results = r.call("lapply", [over, { type: "closure", code, scope: args.scope }]);
  const combine = field(args.get("obj"), ".combine");
  return combine.type === "null" ? results : r.call("do.call", [combine, results], args.scope);
}

export const applying: Functions = {
  lapply: define("X, FUN, ...", map),
  foreach: define("...", "list(...)"),
  "%do%": define("obj, ex", forEach),
  "%dopar%": define("obj, ex", forEach),
  mclapply: define("X, FUN, ..., mc.cores, mc.preschedule, mc.set.seed", map),
  pblapply: define("X, FUN, ..., cl", map),
  parLapply: define("cl, X, fun, ...", "lapply(X, fun, ...)"),
  future_lapply: define("X, FUN, ..., future.seed", map),
  sapply: define("X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE", (args, r) =>
    finish(args, "simplify", map(args, r), args.raw("X")),
  ),
  vapply: define(
    "X, FUN, FUN.VALUE, ..., USE.NAMES = TRUE",
    "if (length(X) == 0) FUN.VALUE[0] else sapply(X, FUN, ..., USE.NAMES = USE.NAMES)",
  ),
  mapply: define("FUN, ..., MoreArgs = NULL, SIMPLIFY = TRUE, USE.NAMES = TRUE", mapTogether),
  Map: define("f, ...", "mapply(f, ..., SIMPLIFY = FALSE)"),
  Vectorize: define("FUN", "force(FUN); function(...) mapply(FUN, ...)"),
  replicate: define("n, expr, simplify = TRUE", (args, r) => {
    const results = list(range(checkedLength(args.number("n"))).map(() => r.evaluate(args.code("expr"), args.scope)));
    return args.flag("simplify") ? simplify(results) : results;
  }),
  apply: define(
    "X, MARGIN, FUN, ...",
    `
    X <- as.matrix(X)
    if (length(MARGIN) == 2) { X[] <- sapply(X, FUN, ...); return(X) }
    if (MARGIN == 1) X <- t(X)
    results <- lapply(seq_len(ncol(X)), function(j) match.fun(FUN)(setNames(X[, j], rownames(X)), ...))
    sapply(setNames(results, colnames(X)), identity)`,
  ),
  tapply: define(
    "X, INDEX, FUN, ...",
    `
    if (!is.list(INDEX)) INDEX <- list(INDEX)
    results <- sapply(split(X, INDEX), function(part) if (length(part) == 0) NA else unname(match.fun(FUN)(part, ...)))
    labels <- lapply(INDEX, function(one) levels(as.factor(one)))
    if (length(INDEX) == 1) results else array(results, lengths(labels), labels)`,
  ),
  by: define("data, INDICES, FUN, ...", "lapply(split(data, INDICES), FUN, ...)"),
  ave: define("x, ..., FUN = mean", "for (rows in split(seq_along(x), list(...), TRUE)) x[rows] <- FUN(x[rows]); x"),
  outer: define(
    "X, Y, FUN = '*', ...",
    `
    cells <- match.fun(FUN)(rep(X, length(Y)), rep(Y, each = length(X)), ...)
    matrix(cells, length(X), length(Y), dimnames = list(names(X), names(Y)))`,
  ),
  Filter: define("f, x", "x[as.logical(unlist(lapply(x, f)))]"),
  Reduce: define(
    "f, x, init, accumulate = FALSE",
    `
    f <- match.fun(f); x <- as.list(x)
    if (!missing(init)) x <- c(list(init), x)
    if (length(x) == 0) return(NULL)
    for (i in seq_along(x)[-1]) x[i] <- list(f(x[[i - 1]], x[[i]]))
    if (accumulate) sapply(unname(x), identity) else x[[length(x)]]`,
  ),
};
