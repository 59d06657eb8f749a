library(rtdists)
trials <- transform(read.csv("trials.csv"), response = ifelse(response == "upper", 1, 2))
logLikelihood <- function(par) {
  p <- as.list(exp(par))
  rates <- list(ifelse(trials$level == "easy", p$easy, p$hard), p$wrong)
  sum(log(dLBA(trials, A = 0.5, b = 0.5 + p$B, t0 = p$t0, mean_v = rates, sd_v = c(1, 1), silent = TRUE)))
}
start <- log(c(B = 0.6, t0 = 0.15, easy = 2, hard = 1.5, wrong = 0.8))
fit <- optim(start, logLikelihood, control = list(fnscale = -1))
peer <- -c(logLikelihood(start), fit$value)
