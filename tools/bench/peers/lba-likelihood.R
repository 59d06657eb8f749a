# Times ggdmc's likelihood of the LBA of specs/examples/lba.yaml.
suppressMessages(library(ggdmc))
input <- jsonlite::fromJSON(commandArgs(TRUE)[1])

model <- BuildModel(
  p.map = list(A = "1", B = "1", t0 = "1", mean_v = "M", sd_v = "1", st0 = "1"),
  match.map = list(M = list(s1 = "r1", s2 = "r2")), factors = list(S = c("s1", "s2")),
  constants = c(st0 = 0, sd_v = 1), responses = c("r1", "r2"), type = "norm", verbose = FALSE
)
sides <- c("left", "right")
trials <- data.frame(
  S = factor(input$trials$S, sides, c("s1", "s2")),
  R = factor(input$trials$response, sides, c("r1", "r2")),
  RT = input$trials$rt
)
bound <- BuildDMI(trials, model)
values <- unlist(input$values[GetPNames(model)])

repeats <- 500
round_seconds <- function() {
  used <- system.time(for (i in seq_len(repeats)) sum(log(likelihood(values, bound))))
  (used[["user.self"]] + used[["sys.self"]]) / repeats
}
output <- list(seconds = median(replicate(5, round_seconds())), likelihoods = as.vector(likelihood(values, bound)))
cat(jsonlite::toJSON(output, auto_unbox = TRUE, digits = NA), "\n")
