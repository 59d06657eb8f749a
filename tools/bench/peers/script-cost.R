# Runs a dRiftDM or ggdmc script as far as its model and data, and gives the package's own negative log likelihood.
setwd(jsonlite::read_json(commandArgs(TRUE)[1])$folder)
pdf(NULL)
script <- new.env()
for (line in parse("analysis.R")) {
  if (grepl("estimate_dm|StartNewsamples", paste(deparse(line), collapse = ""))) break
  suppressWarnings(eval(line, script))
}
cost <- if (is.null(script$ll)) {
  model <- Filter(function(x) inherits(x, "drift_dm"), as.list(script))[[1]]
  if (is.null(model$obs_data)) dRiftDM::obs_data(model) <- read.csv("data.csv")
  -as.numeric(logLik(dRiftDM::re_evaluate_model(model)))
} else {
  -script$ll
}
cat("\n", jsonlite::toJSON(list(cost = cost), auto_unbox = TRUE, digits = NA), "\n")
