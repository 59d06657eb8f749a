library(dRiftDM); source("prepare.R")
make_drift <- function(ceiling_at) {
  function(prms_model, prms_solve, t_vec, one_cond, ddm_opts) {
    sapply(t_vec, function(t) min(prms_model[["x"]] + prms_model[["t"]] * t, ceiling_at))
  }
}
parts <- component_shelf()[c("b_constant", "nt_truncated_normal")]
settings <- list(prms_model = c(x = 2, t = 20, b = .5, non_dec = .3, sd_non_dec = .03), conds = c("comp", "incomp"),
                 subclass = "ramp_dm", instr = "x ~\n x ~ incomp => 0.5", t_max = 1.5, dx = .005,
                 mu_fun = make_drift(5), b_fun = parts[[1]], nt_fun = parts[[2]])
model <- do.call(drift_dm, settings)
obs_data(model) <- read_trials()
