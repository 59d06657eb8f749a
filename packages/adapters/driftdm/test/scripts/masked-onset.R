library(dRiftDM); source("prepare.R")
late_drift <- function(prms_model, prms_solve, t_vec, one_cond, ddm_opts) {
  stopifnot(is.numeric(t_vec), length(t_vec) > 1, prms_model[["onset"]] > 0)
  mu <- rep(prms_model[["early"]], length(t_vec))
  late <- t_vec >= prms_model[["onset"]]
  mu[late] <- prms_model[["muc"]] * (1 - exp(-(t_vec[late] - prms_model[["onset"]]) * 40))
  mu
}
shelf <- component_shelf()
model <- drift_dm(c(muc = 5, early = 1, onset = .0605, b = .6, non_dec = .27, sd_non_dec = .03), c("comp", "incomp"), "onset_dm",
                  instr = c("early ~ incomp == -2 * (early ~ comp)"), t_max = 1.5, dx = .005, obs_data = read_trials(),
                  mu_fun = late_drift, b_fun = shelf$b_constant, nt_fun = shelf$nt_truncated_normal)
