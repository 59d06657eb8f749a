# Times the compiled forward solver of dRiftDM alone, on the incompatible condition of DMC.
suppressMessages(library(dRiftDM))
input <- jsonlite::fromJSON(commandArgs(TRUE)[1])
dt <- 0.0005
dx <- 0.005
model <- dmc_dm(t_max = 1.5, dt = dt, dx = dx)
coef(model) <- unlist(input$values)[names(coef(model))]
parts <- dRiftDM:::comp_vals(model)$incomp
nt <- length(parts$mu_vals) - 1
nx <- length(parts$x_vals) - 1

# The solver writes into its first three arguments. Its densities lack a factor dx.
solve <- function() {
  densities <- list(numeric(nt + 1), numeric(nt + 1))
  dRiftDM:::cpp_kfe_ada(densities[[1]], densities[[2]], parts$x_vals + 0, nt, nx, dt, dx, 1,
                        parts$b_vals, parts$mu_vals, parts$dt_b_vals, seq(-1, 1, length.out = nx + 1))
  densities
}
cdfs <- lapply(solve(), function(density) (dt * dx * (cumsum(density) - density / 2))[round(input$times / dt) + 1])
seconds <- median(replicate(5, sum(system.time(for (i in 1:20) solve())[1:2]))) / 20
cat(jsonlite::toJSON(list(seconds = seconds, cdfs = cdfs), auto_unbox = TRUE, digits = NA), "\n")
