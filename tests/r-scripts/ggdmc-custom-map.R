library(ggdmc)
raw <- read.csv("trials.csv")
stimulus <- rep(c("s1", "s2"), length.out = nrow(raw))
trials <- data.frame(S = factor(stimulus), D = factor(raw$level),
                     R = factor(ifelse((raw$response == "upper") == (stimulus == "s1"), "r1", "r2")), RT = raw$rt)
# Cells run S, then D, then the accumulator.
rates <- factor(c("strong", "weak", "mid", "weak", "weak", "strong", "weak", "mid"), c("strong", "mid", "weak"))
model <- BuildModel(list(A = "1", B = c("D", "R"), t0 = "1", mean_v = "Q", sd_v = "1", st0 = "1"), c("r1", "r2"),
                    list(S = c("s1", "s2"), D = c("easy", "hard")), list(M = list(s1 = 1, s2 = 2), Q = rates),
                    c(sd_v = 1, st0 = 0), verbose = FALSE)
p.vector <- setNames(c(0.5, 0.6, 0.7, 0.8, 0.9, 0.15, 2.5, 1.8, 0.7), GetPNames(model))
peer <- -sum(log(likelihood(p.vector, BuildDMI(trials, model))))
