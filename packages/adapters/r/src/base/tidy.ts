// The tidyverse's smaller functions, in terms of the others.
import { define, type Functions } from "../values.ts";

const mapToVector = define(".x, .f, ...", "unlist(map(.x, .f, ...))");
const mapToFrame = define(".x, .f, ..., .id = NULL", "bind_rows(map(.x, .f, ...), .id = .id)");
const matchingRows = (negation: string) =>
  define(
    "x, y, by = intersect(names(x), names(y))",
    `key <- function(frame, columns) do.call(paste, unname(as.list(frame[columns])))
  x[${negation}key(x, ifelse(nzchar(names(by) %||% character(length(by))), names(by), by)) %in% key(y, by), , drop = FALSE]`,
  );

const changing = (signature: string, columns: string) =>
  define(
    signature,
    `.columns <- ${columns}; .change <- match.fun(.funs); mutate(.tbl, across(all_of(.columns), .change))`,
  );
const extremeRows = (sign: string) =>
  define(
    ".data, order_by, n = 1",
    `.count <- n; arrange(filter(.data, min_rank(${sign}({{ order_by }})) <= .count), ${sign}({{ order_by }}), .by_group = TRUE)`,
  );
const ofColumns = (operator: string) =>
  define(
    ".cols, .fns",
    `part <- get(".data", parent.frame()); Reduce("${operator}", lapply(part[.chosen(part, .cols)], .fns))`,
  );

export const tidy: Functions = {
  if_else: define(
    "condition, true, false, missing = NA",
    "result <- ifelse(condition, as.vector(true), as.vector(false)); result[is.na(condition)] <- missing; result",
  ),
  recode: define(
    ".x, ..., .default = NULL, .missing = NULL",
    `
    new <- c(...); old <- names(new) %||% seq_along(new)
    if (is.factor(.x)) { levels(.x) <- recode(levels(.x), ..., .default = .default); return(.x) }
    result <- unname(new)[match(as.character(.x), old)]
    rest <- !as.character(.x) %in% old & !is.na(.x)
    if (!is.null(.default)) result[rest] <- .default else if (is.character(new) == is.character(.x)) result[rest] <- .x[rest]
    if (!is.null(.missing)) result[is.na(.x)] <- .missing
    result`,
  ),
  fct_recode: define(
    ".f, ...",
    ".f <- as.factor(.f); old <- c(...); found <- match(levels(.f), old); levels(.f) <- ifelse(is.na(found), levels(.f), names(old)[found]); .f",
  ),
  fct_relevel: define(".f, ...", ".f <- as.factor(.f); factor(.f, union(c(...), levels(.f)))"),
  between: define("x, left, right", "x >= left & x <= right"),
  coalesce: define("x, ...", "for (other in list(...)) x <- ifelse(is.na(x), other, x); x"),
  na_if: define("x, y", "replace(x, which(x == y), NA)"),
  replace_na: define(
    "data, replace",
    "if (is.list(data)) for (name in names(replace)) data[[name]] <- coalesce(data[[name]], replace[[name]]) else data <- coalesce(data, replace); data",
  ),
  lag: define("x, n = 1, default = NA", "replace(x[pmax(seq_along(x) - n, 1)], seq_len(min(n, length(x))), default)"),
  lead: define("x, n = 1, default = NA", "rev(lag(rev(x), n, default))"),
  first: define("x", "x[[1]]"),
  last: define("x", "x[[length(x)]]"),
  desc: define("x", "-x"),
  n_distinct: define("x", "length(unique(x))"),
  count: define(
    "x, ..., sort = FALSE, name = 'n'",
    `
    counts <- ungroup(summarise(group_by(x, ..., .add = TRUE), !!name := n()))
    if (sort) counts[order(-counts[[name]]), ] else counts`,
  ),
  add_count: define("x, ..., name = 'n'", "x[[name]] <- mutate(group_by(x, ..., .add = TRUE), .n = n())$.n; x"),
  mutate_at: changing(".tbl, .vars, .funs", ".chosen(.tbl, .vars)"),
  mutate_if: changing(".tbl, .predicate, .funs", "names(.tbl)[sapply(.tbl, .predicate)]"),
  slice_min: extremeRows("+"),
  slice_max: extremeRows("-"),
  if_all: ofColumns("&"),
  if_any: ofColumns("|"),
  min_rank: define("x", "match(x, sort(x))"),
  percent_rank: define("x", "(min_rank(x) - 1) / (sum(!is.na(x)) - 1)"),
  ntile: define(
    "x, n",
    `
    position <- replace(order(order(x)), is.na(x), NA); total <- sum(!is.na(x))
    small <- total %/% n; early <- (total %% n) * (small + 1)
    as.integer(ifelse(position <= early, ceiling(position / (small + 1)), total %% n + ceiling((position - early) / small)))`,
  ),
  rename_with: define(
    ".data, .fn, .cols = everything()",
    `
    chosen <- names(.data) %in% names(select(.data, {{ .cols }}))
    names(.data)[chosen] <- match.fun(.fn)(names(.data)[chosen]); .data`,
  ),
  separate: define(
    "data, col, into, sep = '[^[:alnum:]]+', remove = TRUE",
    `
    source <- names(select(data, {{ col }})); kept <- names(data)
    pieces <- strsplit(as.character(data[[source]]), sep)
    for (k in which(!is.na(into))) data[[into[k]]] <- sapply(pieces, function(parts) parts[k])
    order <- append(kept, into[!is.na(into)], match(source, kept))
    data[unique(if (remove) order[-match(source, kept)] else order)]`,
  ),
  unite: define(
    "data, col, ..., sep = '_', remove = TRUE",
    `
    name <- gsub('"', '', deparse(substitute(col))); parts <- select(data, ...)
    order <- append(names(data), name, min(match(names(parts), names(data))) - 1)
    data[[name]] <- do.call(paste, c(unname(as.list(parts)), sep = sep))
    data[unique(if (remove) order[order == name | !order %in% names(parts)] else order)]`,
  ),
  group_map: define(
    ".data, .f, ..., .keep = FALSE",
    `
    keys <- attr(.data, "groups"); .f <- match.fun(.f)
    lapply(group_split(.data), function(part) .f(part[.keep | !names(part) %in% keys], part[1, keys], ...))`,
  ),
  as_factor: define("x", "if (is.character(x)) factor(x, unique(x)) else as.factor(x)"),
  str_sub: define(
    "string, start = 1, end = -1",
    "substr(string, start + (start < 0) * (nchar(string) + 1), end + (end < 0) * (nchar(string) + 1))",
  ),
  str_starts: define("string, pattern", "grepl(paste0('^(', pattern, ')'), string)"),
  str_remove_all: define("string, pattern", "gsub(pattern, '', string)"),
  slice_head: define(".data, n = 1", "count <- n; slice(.data, head(row_number(), .env$count))"),
  slice_tail: define(".data, n = 1", "count <- n; slice(.data, tail(row_number(), .env$count))"),
  semi_join: matchingRows(""),
  anti_join: matchingRows("!"),
  bind_cols: define("...", "data.frame(..., check.names = FALSE)"),
  list_rbind: define("x, names_to = NULL", "bind_rows(x, .id = names_to)"),
  map: define(
    ".x, .f, ...",
    "if (is.character(.f) || is.numeric(.f)) lapply(.x, function(one) one[[.f]]) else lapply(.x, .f, ...)",
  ),
  walk: define(".x, .f, ...", "map(.x, .f, ...); invisible(.x)"),
  map2: define(".x, .y, .f, ...", "setNames(mapply(.f, .x, .y, MoreArgs = list(...), SIMPLIFY = FALSE), names(.x))"),
  imap: define(".x, .f, ...", "map2(.x, names(.x) %||% seq_along(.x), .f, ...)"),
  map_dbl: mapToVector,
  map_int: mapToVector,
  map_chr: mapToVector,
  map_lgl: mapToVector,
  map_df: mapToFrame,
  map_dfr: mapToFrame,
  set_names: define("x, nm = x", "setNames(x, nm)"),
  str_c: define("..., sep = '', collapse = NULL", "paste(..., sep = sep, collapse = collapse)"),
  str_detect: define("string, pattern, negate = FALSE", "ifelse(is.na(string), NA, grepl(pattern, string) != negate)"),
  str_replace: define("string, pattern, replacement", "sub(pattern, replacement, string)"),
  str_replace_all: define("string, pattern, replacement", "gsub(pattern, replacement, string)"),
  str_remove: define("string, pattern", "sub(pattern, '', string)"),
  str_to_lower: define("string", "tolower(string)"),
  str_to_upper: define("string", "toupper(string)"),
  str_trim: define("string", "trimws(string)"),
  parse_number: define("x", "as.numeric(str_extract(x, '-?[0-9]*[.]?[0-9]+'))"),
};
