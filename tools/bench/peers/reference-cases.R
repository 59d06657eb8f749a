# Calls one of a peer's functions on each reference case. A case that it refuses gives null.
input <- jsonlite::read_json(commandArgs(TRUE)[1])
parts <- strsplit(input$fn, "::")[[1]]
fn <- getFromNamespace(parts[2], parts[1])

# A flat array is a vector, and an array of arrays is a list.
as_argument <- function(x) {
  if (is.null(x)) return(NA)
  if (is.character(x) && x %in% c("Inf", "-Inf", "NaN")) return(as.numeric(x))
  if (!is.list(x)) return(x)
  items <- lapply(x, as_argument)
  if (is.null(names(x)) && !any(vapply(x, is.list, TRUE))) unlist(items) else items
}

answers <- lapply(input$cases, function(args) {
  value <- tryCatch(suppressMessages(suppressWarnings(do.call(fn, lapply(args, as_argument)))), error = function(error) NULL)
  if (is.numeric(value)) ifelse(is.na(value) & !is.nan(value), "NaN", sprintf("%.17g", value))
})
cat("\n", jsonlite::toJSON(answers, null = "null"), "\n")
