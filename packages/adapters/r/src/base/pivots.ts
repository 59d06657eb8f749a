// tidyr's pivots, for one column of values.
import { define, type Functions } from "../values.ts";

export const pivots: Functions = {
  pivot_longer: define(
    "data, cols, names_to = 'name', names_prefix = NULL, names_sep = NULL, values_to = 'value', values_drop_na = FALSE",
    `
    if (".value" %in% names_to) .unsupported("pivot_longer() with .value")
    data <- ungroup(data); wide <- data[.chosen(data, cols)]
    long <- data[rep(seq_len(nrow(data)), each = ncol(wide)), !names(data) %in% names(wide), drop = FALSE]
    labels <- if (is.null(names_prefix)) names(wide) else sub(paste0("^", names_prefix), "", names(wide))
    pieces <- if (is.null(names_sep)) as.list(labels) else strsplit(labels, names_sep)
    for (k in which(!is.na(names_to))) long[[names_to[k]]] <- rep(sapply(pieces, function(parts) parts[k]), nrow(data))
    cells <- unlist(lapply(wide, as.vector), use.names = FALSE)
    long[[values_to]] <- cells[order(rep(seq_len(nrow(data)), ncol(wide)))]
    as_tibble(if (values_drop_na) long[!is.na(long[[values_to]]), , drop = FALSE] else long)`,
  ),
  pivot_wider: define(
    "data, id_cols, names_from, names_prefix = '', names_sep = '_', values_from, values_fill = NA",
    `
    data <- ungroup(data)
    labels <- if (missing(names_from)) data["name"] else data[.chosen(data, names_from)]
    values <- if (missing(values_from)) data["value"] else data[.chosen(data, values_from)]
    rest <- data[!names(data) %in% c(names(labels), names(values))]
    ids <- if (missing(id_cols)) rest else rest[.chosen(rest, id_cols)]
    joined <- function(frame, sep) do.call(paste, c(unname(as.list(frame)), sep = sep))
    key <- if (ncol(ids) > 0) joined(ids, "\\n") else rep("", nrow(data))
    label <- paste0(names_prefix, joined(labels, names_sep))
    if (any(duplicated(paste(key, label)))) .unsupported("pivot_wider() with several values in a cell")
    wide <- ids[!duplicated(key), , drop = FALSE]
    for (name in names(values)) for (one in unique(label)) {
      rows <- which(label == one)[match(unique(key), key[label == one])]
      column <- if (ncol(values) > 1) paste(name, one, sep = names_sep) else one
      wide[[column]] <- replace(values[[name]][rows], is.na(rows), values_fill)
    }
    as_tibble(wide)`,
  ),
};
