library(dRiftDM); source("prepare.R")
to_ms <- function(p) {
  times <- c("non_dec", "sd_non_dec", "tau")
  p[times] <- p[times] * 1000
  p[c("b", "A")] <- p[c("b", "A")] * 4 * sqrt(1000)
  p["muc"] <- p["muc"] * 4 / sqrt(1000)
  p
}
model <- dmc_dm(sigma = 4, t_max = 1500, dt = 1, dx = .005)
coef(model) <- to_ms(coef(model))
obs_data(model) <- transform(read_trials(), RT = RT * 1000)
