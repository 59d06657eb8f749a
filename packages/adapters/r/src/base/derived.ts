// Functions that are most plainly written in R, in terms of the others.
import { define, type Functions } from "../values.ts";

const passThrough = define("x, ...", "x");

export const derived: Functions = {
  identity: passThrough,
  force: passThrough,
  I: passThrough,
  suppressWarnings: passThrough,
  suppressMessages: passThrough,
  suppressPackageStartupMessages: passThrough,
  normalizePath: passThrough,
  "path.expand": passThrough,
  requireNamespace: define("...", "TRUE"),
  commandArgs: define("trailingOnly = FALSE", "character()"),
  interactive: define("", "FALSE"),
  detectCores: define("...", "2L"),
  conditionMessage: define("c", "c$message"),
  "%||%": define("x, y", "if (is.null(x)) y else x"),
  isTRUE: define("x", "is.logical(x) && length(x) == 1 && !is.na(x) && x"),
  isFALSE: define("x", "is.logical(x) && isTRUE(!x)"),
  xor: define("x, y", "(x | y) & !(x & y)"),
  Negate: define("f", "f <- match.fun(f); function(...) !f(...)"),
  "all.equal": define(
    "target, current, tolerance = 1.5e-8",
    "if (!is.numeric(target)) identical(target, current) else length(target) == length(current) && mean(abs(target - current)) <= tolerance * max(mean(abs(target)), tolerance)",
  ),
  inherits: define("x, what", "any(what %in% class(x))"),
  unclass: define("x", "attr(x, 'class') <- NULL; x"),
  setNames: define("object = nm, nm", "names(object) <- nm; object"),
  unname: define("obj", "if (is.matrix(obj)) dimnames(obj) <- NULL else names(obj) <- NULL; obj"),
  "row.names": define("x", "rownames(x)"),
  "row.names<-": define("x, value", "rownames(x) <- value; x"),
  nrow: define("x", "dim(x)[1]"),
  ncol: define("x", "dim(x)[2]"),
  NROW: define("x", "nrow(x) %||% length(x)"),
  NCOL: define("x", "ncol(x) %||% 1L"),
  lengths: define("x", "sapply(x, length)"),
  seq_along: define("along.with", "seq_len(length(along.with))"),
  "seq.int": define("...", "seq(...)"),
  rep_len: define("x, length.out", "rep(x, length.out = length.out)"),
  "rep.int": define("x, times", "rep(x, times)"),
  rev: define("x", "x[length(x) + 1 - seq_along(x)]"),
  sort: define("x, decreasing = FALSE", "x <- x[!is.na(x)]; x[order(x, decreasing = decreasing)]"),
  append: define("x, values, after = length(x)", "c(x[seq_len(after)], values, x[seq_along(x) > after])"),
  replace: define("x, list, values", "x[list] <- values; x"),
  head: define(
    "x, n = 6",
    "rows <- seq_len(if (n < 0) max(NROW(x) + n, 0) else min(n, NROW(x))); if (is.null(dim(x))) x[rows] else x[rows, , drop = FALSE]",
  ),
  tail: define(
    "x, n = 6",
    "rows <- which(seq_len(NROW(x)) > if (n < 0) -n else NROW(x) - n); if (is.null(dim(x))) x[rows] else x[rows, , drop = FALSE]",
  ),
  diff: define("x, lag = 1", "tail(x, -lag) - unname(head(x, -lag))"),
  union: define("x, y", "unique(c(as.vector(x), as.vector(y)))"),
  intersect: define("x, y", "unique(as.vector(x)[x %in% y])"),
  setdiff: define("x, y", "unique(as.vector(x)[!x %in% y])"),
  setequal: define("x, y", "all(x %in% y) && all(y %in% x)"),
  "is.element": define("el, table", "el %in% table"),
  anyNA: define("x", "any(is.na(x))"),
  nzchar: define("x", "nchar(x) > 0"),
  substring: define("text, first, last = 1e6", "substr(rep_len(text, max(length(text), length(first))), first, last)"),
  toString: define("x", "paste(x, collapse = ', ')"),
  "file.path": define("..., fsep = '/'", "paste(..., sep = fsep)"),
  file_path_sans_ext: define("x", "sub('[.][[:alnum:]]+$', '', x)"),
  modifyList: define(
    "x, val",
    "for (name in names(val)) x[[name]] <- if (is.list(x[[name]]) && is.list(val[[name]])) modifyList(x[[name]], val[[name]]) else val[[name]]; x",
  ),
  array: define(
    "data = NA, dim = length(data), dimnames = NULL",
    "structure(rep_len(data, prod(dim)), dim = dim, dimnames = dimnames)",
  ),
  rowSums: define(
    "x, na.rm = FALSE",
    "x <- as.matrix(x); if (na.rm) x[is.na(x)] <- 0; total <- numeric(nrow(x)); for (j in seq_len(ncol(x))) total <- total + x[, j]; total",
  ),
  colSums: define("x, na.rm = FALSE", "apply(x, 2, sum, na.rm = na.rm)"),
  rowMeans: define("x, na.rm = FALSE", "rowSums(x, na.rm) / if (na.rm) rowSums(!is.na(x)) else ncol(x)"),
  colMeans: define("x, na.rm = FALSE", "apply(x, 2, mean, na.rm = na.rm)"),
  ordered: define("...", "factor(...)"),
  unsplit: define(
    "value, f",
    "whole <- if (is.data.frame(value[[1]])) do.call(rbind, value) else unlist(value, use.names = FALSE); back <- order(order(as.factor(f))); if (is.data.frame(whole)) whole[back, , drop = FALSE] else whole[back]",
  ),
  rank: define("x", "setNames(ave(order(order(x)), x), names(x))"),
  fivenum: define(
    "x",
    "x <- sort(x); n <- length(x); hinge <- floor((n + 3) / 2) / 2; at <- c(1, hinge, (n + 1) / 2, n + 1 - hinge, n); (x[floor(at)] + x[ceiling(at)]) / 2",
  ),
  "boxplot.stats": define(
    "x, coef = 1.5",
    `
    x <- x[!is.na(x)]; stats <- fivenum(x); reach <- coef * (stats[4] - stats[2])
    out <- coef > 0 & (x < stats[2] - reach | x > stats[4] + reach)
    list(stats = c(min(x[!out]), stats[2:4], max(x[!out])), n = length(x), out = x[out])`,
  ),
  sweep: define(
    "x, MARGIN, STATS, FUN = '-'",
    "match.fun(FUN)(x, matrix(STATS, nrow(x), ncol(x), byrow = MARGIN == 2))",
  ),
  "is.na<-": define("x, value", "x[value] <- NA; x"),
  "length<-": define("x, value", "x[seq_len(value)]"),
  nlevels: define("x", "length(levels(x))"),
  droplevels: define(
    "x",
    "if (is.factor(x)) return(factor(x)); for (j in seq_along(x)) if (is.factor(x[[j]])) x[[j]] <- factor(x[[j]]); x",
  ),
  relevel: define("x, ref", "if (is.numeric(ref)) ref <- levels(x)[ref]; factor(x, union(ref, levels(x)))"),
  gl: define(
    "n, k, length = n * k, labels = seq_len(n)",
    "factor(rep_len(rep(seq_len(n), each = k), length), seq_len(n), labels)",
  ),
  cut: define(
    "x, breaks, labels = NULL, include.lowest = FALSE, right = TRUE",
    `
    if (length(breaks) == 1) .unsupported("cut() into a number of intervals")
    breaks <- sort(unname(breaks)); n <- length(breaks) - 1
    bin <- findInterval(x, breaks, left.open = right)
    if (include.lowest) bin[x == breaks[if (right) 1 else n + 1]] <- if (right) 1L else n
    bin[bin < 1 | bin > n] <- NA
    if (isFALSE(labels)) return(bin)
    opening <- ifelse(!right | include.lowest & seq_len(n) == 1, "[", "(")
    closing <- ifelse(right | include.lowest & seq_len(n) == n, "]", ")")
    factor(bin, seq_len(n), labels %||% sprintf("%s%.3g,%.3g%s", opening, head(breaks, -1), breaks[-1], closing))`,
  ),
  "complete.cases": define("x", "if (is.null(dim(x))) !is.na(x) else unname(rowSums(is.na(x)) == 0)"),
  "na.omit": define(
    "object",
    "if (is.null(dim(object))) object[!is.na(object)] else object[complete.cases(object), , drop = FALSE]",
  ),
  table: define(
    "..., useNA = 'no'",
    `
    if (useNA != "no") .unsupported("table() with useNA")
    by <- if (is.list(..1)) as.list(..1) else list(...)
    counts <- tapply(by[[1]], by, length)
    structure(replace(counts, is.na(counts), 0L), class = "table")`,
  ),
  "prop.table": define("x", "x / sum(x)"),
  "expand.grid": define(
    "..., KEEP.OUT.ATTRS, stringsAsFactors = TRUE",
    `
    columns <- if (...length() == 1 && is.list(..1)) ..1 else list(...)
    labels <- names(columns) %||% rep("", length(columns))
    names(columns) <- ifelse(labels == "", paste0("Var", seq_along(columns)), labels)
    rows <- prod(lengths(columns)); each <- 1
    for (j in seq_along(columns)) {
      one <- columns[[j]]
      if (stringsAsFactors && is.character(one)) one <- factor(one, unique(one))
      columns[[j]] <- rep(one, each = each, length.out = rows); each <- each * length(one)
    }
    as.data.frame(columns)`,
  ),
  aggregate: define(
    "x, by, FUN, ..., data = by",
    `
    if (inherits(x, "formula")) {
      if (missing(FUN)) FUN <- by
      groups <- .formulaColumns(x, data, -1); x <- .formulaColumns(x, data, 0)
      kept <- complete.cases(x); groups <- groups[kept, , drop = FALSE]; x <- x[kept, , drop = FALSE]
    } else {
      groups <- as.data.frame(setNames(by, names(by) %||% paste0("Group.", seq_along(by))))
      if (!is.data.frame(x)) x <- data.frame(x = x)
    }
    rows <- unname(split(seq_len(nrow(x)), groups, TRUE))
    result <- groups[sapply(rows, head, 1), , drop = FALSE]; rownames(result) <- NULL
    for (name in names(x)) {
      cells <- sapply(rows, function(i) match.fun(FUN)(x[[name]][i], ...))
      if (length(cells) != length(rows)) .unsupported("aggregate() with several values for each group")
      result[[name]] <- cells
    }
    result`,
  ),
};
