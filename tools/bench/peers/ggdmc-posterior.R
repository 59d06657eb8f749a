# Runs a sampling case's own script, timing the two calls that sample, and diagnoses the draws that it keeps.
input <- jsonlite::fromJSON(commandArgs(trailingOnly = TRUE)[1])
setwd(input$folder)
set.seed(1)

seconds <- 0
invisible(capture.output(for (step in parse("analysis.R")) {
  assigned <- if (identical(step[[1]], as.name("<-"))) deparse(step[[2]]) else ""
  used <- system.time(suppressMessages(eval(step, globalenv())))
  if (assigned %in% c("burn", "fit")) seconds <- seconds + used[["user.self"]] + used[["sys.self"]]
  if (assigned == "fit") break
}))

# ggdmc's arrays are parameter x chain x draw.
by_name <- function(values, prefix = "") {
  setNames(lapply(seq_along(p.vector), function(j) t(values[j, , ])), paste0(prefix, names(p.vector)))
}
phi <- attr(fit, "hyper")$phi
draws <- if (is.null(phi)) by_name(fit$theta) else c(by_name(phi[[1]], "loc."), by_name(phi[[2]], "scale."))

cat(jsonlite::toJSON(
  list(
    seconds = seconds,
    ess = min(sapply(draws, posterior::ess_bulk)),
    rhat = max(sapply(draws, posterior::rhat)),
    means = lapply(draws, mean)
  ),
  auto_unbox = TRUE, digits = NA
), "\n")
