# The CPU seconds of one lower-boundary density by fddm at its defaults, and the densities.
input <- jsonlite::fromJSON(commandArgs(TRUE)[1])
densities <- function() {
  lapply(input$driftSds, function(sv) fddm::dfddm(input$times, 1, input$v, input$a, input$t0, input$z, sv))
}
values <- densities()
rounds <- replicate(5, sum(system.time(for (i in 1:5) densities())[1:2]) / 5)
seconds <- median(rounds) / length(unlist(values))
cat(jsonlite::toJSON(list(seconds = seconds, densities = values), auto_unbox = TRUE, digits = NA), "\n")
