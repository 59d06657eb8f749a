# Exercises the R client, and prints what it found as JSON. Arguments: the example spec and its data.
library(firstpass)
paths <- commandArgs(TRUE)
trials <- read.csv(paths[2], stringsAsFactors = TRUE)
pid <- fp_start()

shown <- capture.output(fits <- suppressWarnings(fp_fit(paths[1], trials, subjects = 1:2, progress = TRUE)), type = "message")

spec <- list(
  model = "ddm",
  factors = list(key = c("y", "no"), block = "01"),
  parameters = list(a = list(by = "key", levels = list(y = 1, no = 2)), v = list(value = 1e-3, range = c(-Inf, Inf)), t0 = 0.3),
  fit = list(errors = FALSE)
)
yaml::write_yaml(spec, "written.yaml")
jsonlite::write_json(spec, "boxed.json")
jsonlite::write_json(spec, "unboxed.json", auto_unbox = TRUE)
written <- lapply(list("written.yaml", "boxed.json", "unboxed.json", spec), function(model) {
  with(subset(fp_predict(model), response == "upper"), list(conditions = condition, p = p))
})

draw <- function() {
  set.seed(3)
  rdiffusion(5, a = 1, v = 2, t0 = 0.3)
}
found <- list(
  muc = fits$muc,
  cost = sum(fp_score(yaml::read_yaml(paths[1]), trials)$cost),
  progress = paste(shown, collapse = " "),
  written = written,
  total = integrate(ddiffusion, 0.3, Inf, response = "upper", a = 1, v = 2, t0 = 0.3, rel.tol = 1e-10)$value,
  sameDraws = identical(draw(), draw()) && nrow(draw()) == 5,
  logOfZero = identical(dfddm(c(0.1, 0.5), "upper", v = 1, a = 1, t0 = 0.3, log = TRUE)[1], -Inf),
  level = fp_predict(list(model = "ddm", factors = list(size = "gr\u00f6\u00dfer")))$condition[1],
  ported = suppressWarnings(fp_port("analysis.R"))$spec$model$name,
  error = tryCatch(fp_predict(list(model = "dcm")), firstpass_input_error = conditionMessage),
  sameProcess = identical(firstpass:::server$pid, pid)
)

invisible(tools::pskill(pid, tools::SIGKILL))
ended <- tryCatch(pdiffusion(1, a = 1, v = 2, t0 = 0.3), firstpass_error = function(error) "ended")
found$restarted <- identical(ended, "ended") && pdiffusion(1, a = 1, v = 2, t0 = 0.3) > 0.8
cat(jsonlite::toJSON(found, auto_unbox = TRUE, digits = I(17)))
