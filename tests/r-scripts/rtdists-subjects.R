trials <- read.csv("trials.csv")
deviance <- function(p, d) {
  -2 * sum(log(rtdists::ddiffusion(d$rt, d$response, p[1], ifelse(d$level == "easy", p[2], p[3]), p[4], sv = 0.5)))
}
start <- c(1, 1, 1, 0.2)
fits <- lapply(split(trials, trials$id), function(one) optim(start, deviance, d = one))
peer <- c(deviance(start, trials), sum(sapply(fits, function(fit) fit$value))) / 2
