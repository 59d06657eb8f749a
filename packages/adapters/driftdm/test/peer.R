# Runs each script with dRiftDM and writes what it gives for `model`. From this folder: Rscript peer.R > peer.json
setwd("scripts")
describe <- function(file) {
  scope <- new.env()
  lines <- readLines(file)
  if (endsWith(file, ".Rmd")) {
    fence <- cummax(ifelse(startsWith(lines, "```"), seq_along(lines), 0))
    lines <- lines[fence > 0 & !startsWith(lines, "```") & grepl("^```\\{r(?!.*eval=FALSE)", lines[pmax(fence, 1)], perl = TRUE)]
  }
  capture.output(suppressWarnings(suppressMessages(eval(parse(text = lines), scope))))
  model <- scope$model
  stats <- dRiftDM::calc_stats(model, "basic_stats")
  stats <- stats[stats$Source == "pred", ]
  upper <- names(dRiftDM::b_coding(model)$u_name_value)
  times <- unlist(model$obs_data)
  list(
    free = as.list(coef(model)),
    p = I(stats[[paste0("P_", upper)]]),
    meanRt = I(stats[[paste0("Mean_", upper)]]),
    trials = length(times),
    totalRt = sum(times),
    cost = if (length(times) > 0) -as.numeric(logLik(model))
  )
}
pdf(NULL)
files <- setdiff(list.files(pattern = "[.]R(md)?$"), "prepare.R")
source <- paste("dRiftDM", packageVersion("dRiftDM"), "at each script's own grid")
cat(jsonlite::toJSON(list(source = source, scripts = sapply(files, describe, simplify = FALSE)), auto_unbox = TRUE, digits = 10, null = "null"))
