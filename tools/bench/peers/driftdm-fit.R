# One participant's DMC fit by dRiftDM, with its default grid and its default DEoptim.
suppressMessages(library(dRiftDM))
input <- jsonlite::fromJSON(commandArgs(TRUE)[1])
trials <- read.csv(input$file)
trials <- trials[trials$ID == input$subject, c("RT", "Error", "Cond")]
model <- dmc_dm(t_max = 1.5)
used <- system.time(
  fitted <- estimate_dm(model, trials, optimizer = "DEoptim", lower = unlist(input$lower), upper = unlist(input$upper),
                        seed = 1, messaging = FALSE, verbose = 0)
)
cat("\n", jsonlite::toJSON(list(seconds = used[[1]] + used[[2]], values = as.list(coef(fitted))), auto_unbox = TRUE, digits = NA), "\n", sep = "")
