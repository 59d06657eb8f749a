library(dRiftDM); source("prepare.R")
two_stage <- function(prms_model, prms_solve, t_vec, one_cond, ddm_opts) {
  p <- as.list(prms_model)
  out <- numeric(length(t_vec))
  for (i in seq_along(t_vec)) {
    if (t_vec[i] < p$switch_at) out[i] <- switch(one_cond, comp = p$v1, incomp = -p$v1 / 2) else out[i] <- p$v2
  }
  out
}
model <- ratcliff_dm(t_max = 1.5, dt = .001, dx = .005)
flex_prms(model) <- flex_prms(c(v1 = 3, v2 = 4.5, switch_at = .0705, b = .55, non_dec = .29, range_non_dec = .121), conds = c("comp", "incomp"))
comp_funs(model) <- list(mu_fun = two_stage, nt_fun = component_shelf()$nt_uniform)
obs_data(model) <- subset(read_trials(), ID == "s01")
