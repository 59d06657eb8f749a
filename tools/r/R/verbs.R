verb <- function(name) {
  force(name)
  function(model, data = NULL, ..., progress = interactive()) {
    options <- as_setting(list(...))
    if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
      refuse("Options after the model and the data need names, as in seed = 2.")
    }
    # These are lists even with one item; for fp_simulate a number of subjects is a count.
    if (!is.null(options$quantiles)) options$quantiles <- I(options$quantiles)
    if (!is.null(options$subjects) && (name != "simulate" || is.character(options$subjects))) {
      options$subjects <- I(as.character(options$subjects))
    }
    if (!is.null(data)) options$data <- as_data(data)
    model <- if (is.character(model)) path.expand(model) else as_setting(model)
    request <- list(verb = name, model = model, folder = getwd())
    if (length(options) > 0) request$options <- options
    as_result(ask(request, progress = progress))
  }
}

fp_check <- verb("check")
fp_predict <- verb("predict")
fp_simulate <- verb("simulate")
fp_score <- verb("score")
fp_fit <- verb("fit")
fp_sample <- verb("sample")
fp_port <- verb("port")

fp_call <- function(.fn, ...) {
  args <- as_argument(list(...))
  named <- nzchar(if (is.null(names(args))) character(length(args)) else names(args))
  request <- list(verb = jsonlite::unbox("call"), fn = jsonlite::unbox(.fn), positional = unname(args[!named]))
  if (any(named)) request$named <- args[named]
  # Draws take their seed from R's generator, so that set.seed() governs them.
  if (grepl("(^|::)r[^:]*$", .fn)) request$seed <- jsonlite::unbox(sample.int(.Machine$integer.max, 1))
  answer <- ask(request, unbox = FALSE)
  if (is.null(answer$tables)) as_numbers(answer$value) else as_result(answer)
}

from <- function(package, name) {
  fn <- paste0(package, "::", name)
  function(...) fp_call(fn, ...)
}

for (name in c("ddiffusion", "pdiffusion", "qdiffusion", "rdiffusion", "dLBA", "pLBA", "qLBA", "rLBA", "n1PDF", "n1CDF")) {
  assign(name, from("rtdists", name))
}
for (name in c("dfddm", "pfddm")) assign(name, from("fddm", name))
for (name in c("dcswald", "pcswald", "qcswald", "rcswald")) assign(name, from("bmm", name))
rm(name)
