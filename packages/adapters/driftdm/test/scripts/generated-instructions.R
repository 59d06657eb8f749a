library(dRiftDM)
design <- expand.grid(task = c("easy", "hard"), stress = c("speed", "care"), stringsAsFactors = FALSE)
cells <- apply(design, 1, paste, collapse = "_")
rules <- character()
for (level in unique(design$stress)) rules <- c(rules, paste("b ~!", paste(cells[design$stress == level], collapse = " + ")))
rules <- c(rules, sprintf("b ~ %s => %.2f", cells, ifelse(design$stress == "speed", .4, .65)), "muc ~",
           "muc ~ hard_speed + hard_care == exp(log((muc ~ easy_speed)) - 0.5)", "muc ~ easy_care => 3.4", "ratio := muc / b")
model <- ratcliff_dm(var_start = TRUE, var_drift = TRUE, dt = .001, dx = .005)
conds(model) <- cells
model <- model |> modify_flex_prms(rules) |> modify_flex_prms("range_start => 0.405")
