# Times one likelihood of DMC in dRiftDM, on its default grid, as its optimizers evaluate it.
suppressMessages(library(dRiftDM))
input <- jsonlite::fromJSON(commandArgs(TRUE)[1])
trials <- read.csv(input$data)
model <- dmc_dm(t_max = 1.5, obs_data = trials[trials$ID == input$subject, c("RT", "Error", "Cond")])
values <- unlist(input$values)[names(coef(model))]
cost <- function() {
  coef(model) <- values
  re_evaluate_model(model)$cost_value
}
seconds <- median(replicate(5, sum(system.time(for (i in 1:100) cost())[1:2]))) / 100
cat(jsonlite::toJSON(list(seconds = seconds, cost = cost()), auto_unbox = TRUE, digits = NA), "\n")
