library(rtdists)
trials <- read.csv("trials.csv")
objective <- function(par, rt, correct) {
  rates <- par[c("v1", "v2")]
  right <- n1PDF(rt[correct], A = par["A"], b = par["A"] + par["B"], t0 = par["t0"], mean_v = rates, sd_v = c(1, 1), silent = TRUE)
  wrong <- n1PDF(rt[!correct], A = par["A"], b = par["A"] + par["B"], t0 = par["t0"], mean_v = rev(rates), sd_v = c(1, 1), silent = TRUE)
  -sum(log(pmax(c(right, wrong), 1e-10)))
}
start <- c(A = 0.5, B = 0.5, t0 = 0.15, v1 = 2, v2 = 1)
fit <- nlminb(start, objective, lower = c(0.01, 0.01, 0, -5, -5), rt = trials$rt, correct = trials$response == "upper")
peer <- c(objective(start, trials$rt, trials$response == "upper"), fit$objective)
