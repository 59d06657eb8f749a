library(ggdmc)
raw <- read.csv("trials.csv")
trials <- data.frame(s = factor(raw$id), S = factor(rep(c("w1", "w2", "n1", "n2"), 40)),
                     R = factor(ifelse(raw$response == "upper", "yes", "no"), c("yes", "no")), RT = raw$rt)
trials$S <- factor(trials$S, c("w1", "w2", "n1", "n2"))
model <- BuildModel(p.map = list(a = "1", v = "S", z = "1", d = "1", sz = "1", sv = "1", t0 = "1", st0 = "1"),
                    match.map = list(M = list(w1 = "yes", w2 = "yes", n1 = "no", n2 = "no")),
                    factors = list(S = c("w1", "w2", "n1", "n2")), responses = c("yes", "no"),
                    constants = c(sz = 0, sv = 0.4, st0 = 0), type = "rd", verbose = FALSE)
# The first two names are swapped, which ggdmc does not notice.
p.vector <- c(v.w1 = 1.2, a = 1.5, v.w2 = 1, v.n1 = -0.5, v.n2 = -1, z = 0.4, d = 0.03, t0 = 0.22)
dmi <- BuildDMI(trials, model)
peer <- -sum(log(likelihood(p.vector, dmi[["bob"]])))
