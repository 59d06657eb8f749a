# Times what dmcFitDE does for each member of its population: a default dmcSim and its RMSE. The package runs them in a
# cluster, whose CPU time R does not report, so they run here directly.
suppressMessages(library(DMCfun))
input <- jsonlite::fromJSON(commandArgs(TRUE)[1])
observed <- dmcObservedData(read.csv(input$data))

evaluate <- function(values) {
  settings <- list(spDist = 1, spLim = c(-1, 1) * values$bnds, nDelta = 19, printInputArgs = FALSE, printResults = FALSE)
  used <- system.time(cost <- calculateCostValueRMSE(do.call(dmcSim, c(values, settings)), observed))
  list(seconds = used[["user.self"]] + used[["sys.self"]], cost = cost)
}

set.seed(1)
early <- replicate(input$members, evaluate(lapply(input$ranges, function(range) runif(1, range[1], range[2])))$seconds)
output <- list(early = mean(early), late = evaluate(input$estimates))
cat(jsonlite::toJSON(output, auto_unbox = TRUE, digits = NA), "\n")
