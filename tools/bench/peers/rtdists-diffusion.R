# Times a likelihood, a fit or draws of the seven-parameter diffusion model in rtdists, at its default precision.
input <- jsonlite::fromJSON(commandArgs(TRUE)[1])
values <- unlist(input$values)
cpu <- function(work) sum(system.time(work)[1:2])

arguments <- function(p, stimulus) {
  list(a = p[["a"]], v = p[[paste0("v.", stimulus)]], t0 = p[["t0"]], z = p[["z"]] * p[["a"]],
       sz = p[["sz"]] * p[["a"]], sv = p[["sv"]], st0 = p[["st0"]])
}
if (!is.null(input$trials)) cells <- split(as.data.frame(input$trials), input$trials$stimulus)
cost <- function(p) {
  densities <- unlist(lapply(names(cells), function(stimulus) {
    do.call(rtdists::ddiffusion, c(cells[[stimulus]][c("rt", "response")], arguments(p, stimulus)))
  }))
  if (all(densities > 0)) -sum(log(densities)) else 1e6
}
draw <- function() do.call(rtdists::rdiffusion, c(n = input$count, arguments(values, "first")))

result <- switch(input$job,
  likelihood = list(cost = cost(values), seconds = median(replicate(5, cpu(cost(values))))),
  fit = {
    lower <- c(a = 0.3, v.first = -10, v.second = -10, t0 = 0.05, z = 0.35, sz = 0, sv = 0, st0 = 0)
    upper <- c(a = 5, v.first = 10, v.second = 10, t0 = min(input$trials$rt), z = 0.65, sz = 0.69, sv = 5, st0 = 0.6)
    seconds <- cpu(found <- nlminb(values[names(lower)], cost, lower = lower, upper = upper))
    list(seconds = seconds, values = as.list(found$par))
  },
  draw = {
    set.seed(1)
    trials <- draw()
    list(upperTimes = trials$rt[trials$response == "upper"], seconds = median(replicate(5, cpu(draw()))))
  }
)
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
