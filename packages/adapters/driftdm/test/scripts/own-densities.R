library(dRiftDM); source("prepare.R")
skewed_start <- function(prms_model, prms_solve, x_vec, one_cond, ddm_opts) {
  shape <- prms_model[["shape"]]
  if (shape <= 1) stop("shape must exceed 1")
  unit <- seq(0, 1, length.out = length(x_vec))
  d <- stats::dbeta(unit, shape + (one_cond == "comp"), shape)
  d[c(1, length(d))] <- 0
  if (any(d < 0)) stop("negative density")
  d / sum(d) / prms_solve[["dx"]]
}
lognormal <- function(prms_model, prms_solve, t_vec, one_cond, ddm_opts) {
  d <- dlnorm(t_vec, meanlog = log(prms_model[["non_dec"]]), sdlog = prms_model[["spread"]])
  total <- sum(d) * prms_solve["dt"]
  return(d / total)
}
model <- drift_dm(c(muc = 3.5, b = .6, shape = 5, non_dec = .3, spread = .12), c("comp", "incomp"), "own_dm", t_max = 1.5, dx = .005,
                  mu_fun = component_shelf()$mu_constant, b_fun = component_shelf()$b_constant,
                  x_fun = skewed_start, nt_fun = lognormal, obs_data = read_trials())
