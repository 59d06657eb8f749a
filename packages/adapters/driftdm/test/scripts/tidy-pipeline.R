suppressPackageStartupMessages({ library(dplyr); library(purrr); library(dRiftDM) })
trials <- list.files("raw", full.names = TRUE) %>%
  map_dfr(read.csv) %>%
  filter(block != "practice", !is.na(rt)) %>%
  group_by(subject, congruency) %>%
  filter(abs(rt - mean(rt)) < 2 * sd(rt)) %>%
  ungroup() %>%
  transmute(ID = subject, RT = rt / 1000, Error = if_else(correct == 1, 0, 1),
            Cond = recode(congruency, C = "comp", I = "incomp"))
trials %>% group_by(Cond) %>% summarise(mean(RT)) %>% print()
model <- dmc_dm(obs_data = as.data.frame(trials), t_max = 1.5, dt = .001, dx = .005)
