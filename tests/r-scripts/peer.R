# Runs each script here with its real package, and prints what it leaves in `peer`: the negative log likelihood at the
# script's values and, if it fits, at the optimum. Saved as peer.json.
scripts <- setdiff(list.files(pattern = "[.]R$"), "peer.R")
values <- lapply(setNames(nm = scripts), function(script) {
  scope <- new.env()
  suppressWarnings(suppressMessages(capture.output(source(script, local = scope))))
  unname(scope$peer)
})
cat(jsonlite::toJSON(values, digits = 6, pretty = TRUE), "\n", sep = "")
