library(dRiftDM); source("prepare.R")
delay <- function(prms_model, prms_solve, t_vec, one_cond, ddm_opts) {
  dt <- prms_solve[["dt"]]
  d <- rep(0, prms_solve[["nt"]] + 1)
  d[round((prms_model[["encode"]] + prms_model[["motor"]]) / dt) + 1] <- 1 / dt
  d
}
off_centre <- function(prms_model, prms_solve, x_vec, one_cond, ddm_opts) {
  d <- numeric(length(x_vec))
  d[(length(x_vec) + 1) / 2 + 20] <- 1 / prms_solve[["dx"]]
  d
}
model <- drift_dm(c(muc = 2.5, b = .7, encode = .12, motor = .08), c("comp", "incomp"), "split_dm", "motor <!>\nencode ~ incomp == (encode ~ comp) + 0.02",
                  t_max = 2, dx = .005, mu_fun = component_shelf()$mu_constant, b_fun = component_shelf()$b_constant,
                  x_fun = off_centre, nt_fun = delay)
obs_data(model) <- read_trials()
