require(dRiftDM)
d = read.table(file.path("raw", sprintf("s%02d.csv", 2)), sep = ",", header = T, stringsAsFactors = T)
d = within(d, { RT = rt / 1e3; Error = as.integer(!correct) })
levels(d$congruency) = c("comp", "incomp")
names(d)[names(d) == "congruency"] = "Cond"
d = merge(d, data.frame(block = c("main", "practice"), keep = c(TRUE, FALSE)))
d = d[with(d, keep & RT < quantile(RT, .95, na.rm = TRUE)), ]
model = ssp_dm(var_non_dec = FALSE, instr = "p ~ comp + incomp", dt = .001, dx = .005, t_max = 1.5)
for (name in grep("^p[.]", names(coef(model)), value = TRUE)) coef(model)[name] = if (name == "p.comp") 3.5 else 4.1
coef(model)[["non_dec"]] = .25
obs_data(model) = d
hist(d$RT)
