library(dRiftDM); source("prepare.R")
with_urgency <- function(prms_model, prms_solve, t_vec, one_cond, ddm_opts) {
  component_shelf()$mu_dmc(prms_model, prms_solve, t_vec, one_cond, NULL) + prms_model["gain"] * t_vec
}
model <- dmc_dm(t_max = 1.5, dt = .001, dx = .005)
values <- c(coef(model), a = 2.4, gain = 3)
flex_prms(model) <- flex_prms(values, conds = conds(model), instr = "a <!>\nA ~ incomp == -0.5 * (A ~ comp)")
comp_funs(model)$mu_fun <- with_urgency
obs_data(model) <- read_trials()
