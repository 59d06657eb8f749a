library(rtdists)
trials <- read.csv("trials.csv", stringsAsFactors = TRUE)
objective <- function(pars, rt, response, level) {
  if (pars["a"] <= 0 || pars["t0"] < 0) return(1e6)
  densities <- vector("numeric", length(rt))
  for (i in seq_along(levels(level))) {
    rows <- level == levels(level)[i]
    densities[rows] <- tryCatch(
      ddiffusion(rt[rows], response[rows], a = pars["a"], v = pars[paste0("v", i)], t0 = pars["t0"], z = pars["z"] * pars["a"]),
      error = function(e) 0)
  }
  if (any(densities == 0)) return(1e6)
  -sum(log(densities))
}
start <- c(a = 1, v1 = 1, v2 = 1, t0 = 0.2, z = 0.45)
fit <- nlminb(start, objective, lower = c(0.1, -5, -5, 0, 0.1), upper = c(5, 5, 5, 1, 0.9),
              rt = trials$rt, response = trials$response, level = trials$level)
peer <- c(objective(start, trials$rt, trials$response, trials$level), fit$objective)
