# Sourced by the other scripts. The trials in raw/ are simulated.
read_trials <- function(folder = "raw") {
  files <- list.files(folder, pattern = "\\.csv$", full.names = TRUE)
  raw <- do.call(rbind, lapply(files, read.csv))
  # Slower trials lie beyond the 99.9% at which dRiftDM stops solving, where its density is no reference.
  raw <- raw[raw$block == "main" & !is.na(raw$rt) & raw$rt < 700, ]
  data.frame(ID = raw$subject, RT = raw$rt / 1000, Error = 1 - raw$correct,
             Cond = c(C = "comp", I = "incomp")[raw$congruency], row.names = NULL)
}
