1 + 2 * 3 ^ 2; -2 ^ 2; 7 %/% 2; -7 %% 3; 5L / 2L; 1e5; 100000L; 0.1 + 0.2; 1 / 3; 1e-5; c(1.5, NA, Inf); 123456789012
c(a = 1, b = 2) * c(10, 20, 30, 40); c(a = 1, b = 2) + 1; c(x = c(1, 2), y = c(a = 3), 4); c(1, "a", TRUE); c(TRUE, 2L)
f <- function(alpha, beta = alpha * 2, ...) c(alpha, beta, ...); f(1); f(be = 5, 2); f(1, 2, 3, z = 4); f(al = 3)
f <- function(x, y) if (missing(y)) x else x + y; f(1); f(1, 2); g <- function(a = stop("no")) 1; g()
f <- function(...) names(list(...)); f(a = 1, 2); g <- function(...) ..2; g(1, 5); (\(x) x + 1)(2); do.call(sum, list(1, 2))
counter <- function() { n <- 0; function() { n <<- n + 1; n } }; k <- counter(); k(); k()
x <- c(a = 1, b = 2, c = 3); x[-1]; x[c(TRUE, FALSE)]; x["b"]; x[["c"]]; x[5]; x[0]; x[c("c", "a")]; x[NA_integer_]
x <- 1:3; x[5] <- 9L; x; x[["z"]] <- 2.5; x; x[x > 2 & !is.na(x)] <- 0; x; y <- NULL; y["a"] <- 1; y
l <- list(a = 1, bcd = list(e = 2)); l$b$e; l[["zz"]]; l$bcd$f <- "x"; l$a <- NULL; l; names(l)[1] <- "q"; names(l)
m <- matrix(1:6, 2, dimnames = list(c("r", "s"), NULL)); m; m[2, ]; m[, 2]; m[, 2:3]; m["r", 3] <- 0L; t(m); dim(m); m[1, , drop = FALSE]
matrix(1:6, ncol = 2, byrow = TRUE); matrix(1:4, 2) %*% c(1, 2); cbind(a = 1:2, b = 3); x <- 1:2; rbind(x, 2 * x); cbind(matrix(1:4, 2), 9)
m <- matrix(1:6, 2); apply(m, 1, sum); apply(m, 2, function(v) v * 2); colMeans(m); rowSums(m); outer(1:2, 1:3); m[cbind(1:2, 2:3)]
f <- factor(c("b", "a", NA, "b")); f; as.integer(f); levels(f); f == "b"; levels(f) <- c("x", "y"); f; as.character(f); nlevels(f[1])
factor(c(1, 0, 1), levels = 0:1, labels = c("no", "yes")); factor(c(10, 9, 10)); droplevels(factor(c("a", "b"))[1]); relevel(factor(c("a", "b")), "b"); gl(2, 2)
cut(c(1, 5, 10), c(0, 5, 10)); cut(c(0, 5), c(0, 5, 10), labels = FALSE, include.lowest = TRUE); interaction(c("a", "b"), c("x", "y"))
seq(0, 1, 0.25); seq(5); seq(2, 10, length.out = 3); seq(10, 1, by = -3); seq_len(0); seq(1, by = 2, length.out = 3); length(seq(0, 4, .01)); seq_along(c(5, 6)); 3:1
rep(1:2, 2); rep(1:2, each = 2); rep(c("a", "b"), c(2, 1)); rep(1:3, length.out = 4); rep(c(a = 1), 2); rev(c(a = 1, b = 2)); rep(NA, 2)
paste("a", 1:2, sep = "_"); paste0("x", c(0.5, 1e-4, 1e5, 1 / 3)); paste(c("a", "b"), collapse = "+"); paste("a", NULL, TRUE, NA); toupper("ab"); nchar("abc")
sprintf("%02d_%s_%.2f", 1:2, "a", pi); sprintf("%5.1f|%-4s|%+d|%g|%e|%%", 2.25, "a", 3L, 1e-5, 1234.5); format(c(1.5, 10), nsmall = 2); formatC(7, width = 3, flag = "0")
sub("(\\w)_(\\d)", "\\2\\1", "a_1"); gsub(".", "", "a.b.c", fixed = TRUE); grepl("^[[:digit:]]+$", c("12", "a")); grep("a", c("a", "b", "ca"), value = TRUE); strsplit("a,b", ","); substr("hello", 2, 3); basename("a/b.csv"); trimws(" a ")
ifelse(c(a = TRUE, b = NA, c = FALSE), 1, 0); ifelse(1:3 > 1, "big", "small"); NA & FALSE; NA | FALSE; xor(TRUE, FALSE); isTRUE(NA); any(c(NA, TRUE)); all(c(NA, TRUE)); !1:2 %in% 2
round(c(0.5, 1.5, 2.5, -0.5)); round(0.15, 1); round(2.675, 2); round(1234, -2); signif(123456, 2); trunc(-1.5); log(8, 2); choose(5, 2); cumsum(1:4); diff(c(1, 4, 9)); pmax(1:3, 2)
x <- c(3, 1, NA, 2); sort(x); order(x); sum(x); sum(x, na.rm = TRUE); mean(x, na.rm = TRUE); sd(x, na.rm = TRUE); median(c(1, 2, 4, 8)); range(1:3); which.max(x); which(x > 1); quantile(1:10, c(.1, .5))
unique(c(2, 1, 2)); duplicated(c(2, 1, 2)); match("b", c("a", "b")); setdiff(1:4, 2); union(1:2, 2:3); head(1:9, -7); tail(1:9, 2); append(1:3, 0, 1); 1 %in% "1"; max(c("a", "c"))
dnorm(0); pnorm(1, lower.tail = FALSE); qnorm(.975); dgamma(1, 2, scale = 3); dgamma(1, 2, 3); dbeta(.3, 2, 5, log = TRUE); dlnorm(.3, log(.25), .2); dunif(0:2, 0, 1.5); plogis(1); dweibull(1, 2, 3)
sapply(1:3, function(i) i^2); sapply(c("a", "b"), toupper); sapply(1:2, function(i) c(x = i, y = -i)); lapply(c(a = 1), `+`, 1); mapply(function(a, b) a + b, 1:2, 3:4); unlist(Map(`*`, c(p = 1, q = 2), 3)); vapply(1:2, sqrt, 0)
Reduce(`+`, 1:4, accumulate = TRUE); Filter(function(x) x > 1, 1:3); unlist(list(a = list(b = 1, c = 2:3), d = 4)); replicate(2, 1 + 1); modifyList(list(a = 1, b = 2), list(b = 3))$b; setNames(1:2, c("a", "b"))
for (i in 1:5) { if (i == 2) next; if (i == 4) break; cat(i, "") }; n <- 0; while (n < 3) n <- n + 1; n; repeat { n <- n - 1; if (n < 0) break }; n
switch("b", a = , b = "ab", "other"); switch("z", a = 1, 2); switch(2, "x", "y"); f <- function(type = c("one", "two")) match.arg(type); f(); f("tw")
area <- function(x, ...) UseMethod("area"); area.default <- function(x, ...) 0; area.square <- function(x, ...) x$side^2 + NextMethod(); area(structure(list(side = 2), class = "square")); area(1)
`second<-` <- function(x, value) { x[2] <- value; x }; x <- list(v = 1:3); second(x$v) <- 9L; x$v; attr(x, "note") <- "n"; attr(x, "note"); inherits(x, "list"); class(1L); class(matrix(1))
tryCatch(stop("a", "b"), error = function(e) conditionMessage(e)); inherits(try(stop("x"), silent = TRUE), "try-error"); local({ a <- 2; a * 2 }); with(list(a = 1), a + 1); eval(parse(text = "1 + 1"))
1:3 |> rev() |> head(n = 1); 5 -> v; v; assign("w", 2); get("w"); exists("nothing"); e <- new.env(); e$a <- 1; e$a; identical(c(a = 1), c(a = 1)); is.null(list()$a); r"(a\b)"; 0x10
as.numeric(c("1.5", "1e3")); as.integer(2.9); as.character(c(1, 2.5, 1e-20)); as.logical(c("T", "no")); as.numeric(factor(c("5", "3"))); numeric(2); vector("list", 1); as.list(c(a = 1))
set.seed(1); runif(2); rnorm(2); sample(10, 3); sample(c("a", "b"), 3, replace = TRUE); set.seed(42); sample(5)
d <- data.frame(id = c(2, 1, 2), rt = c(.5, .25, NA), c = c("x", "y", "x")); d; d[d$id == 2, ]; d[, "rt"]; d[2, 3]; d[-1]; d[["c"]]; nrow(d); na.omit(d); d[order(d$id, -d$rt), c("id", "c")]
d <- data.frame(a = 1:3); d$b <- d$a * 2; d$b[d$a > 1] <- 0; d[d$a == 1, "c"] <- "u"; d[["e"]] <- TRUE; names(d)[2] <- "B"; d; d$a <- NULL; d[4, ] <- list(1, "v", FALSE); d; d[is.na(d)] <- "w"; d
d <- data.frame(a = 1:4, g = c("p", "q")); subset(d, a > 1 & g == "q"); subset(d, select = -a); transform(d, a = a / 2, z = a); within(d, { y <- a + 1; z <- y * 2; rm(g) }); with(d, tapply(a, g, sum))[["q"]]
d <- data.frame(a = 1:4, g = c("p", "q")); split(d, d$g)$q; aggregate(a ~ g, d, mean); aggregate(d$a, by = list(k = d$g), FUN = sum); ave(d$a, d$g); unique(d["g"]); sapply(d, class); colnames(d); table(d$g)[["p"]]
a <- data.frame(id = c(2, 1, 3), x = 1:3); b <- data.frame(id = c(1, 2, 4), x = c("u", "v", "w")); merge(a, b, by = "id"); merge(a, b, by = "id", all = TRUE); merge(data.frame(i = 1:2), data.frame(j = 3:4))
rbind(data.frame(a = 1, b = "x"), data.frame(b = "y", a = 2)); do.call(rbind, lapply(1:2, function(i) data.frame(i, k = i * 2))); cbind(data.frame(a = 1:2), b = 0); expand.grid(a = 1:2, b = c("y", "x")); as.data.frame(matrix(1:4, 2)); rbind(data.frame(), data.frame(a = 1))
d <- data.frame(`a b` = 1:2, f = c("u", "v"), stringsAsFactors = TRUE); names(d); d$f; as.matrix(data.frame(a = 1:2, b = 3:4)); unlist(data.frame(a = 1, b = 2)[1, ]); as.data.frame(t(c(a = 1, b = 2))); d[0, ]$f == "u"; data.frame(a = 1:2) * 2
library(dplyr); d <- data.frame(s = c(2, 1, 2, 1), rt = c(400, 500, 600, NA)); d %>% filter(rt > 400, s %in% 1:2); d %>% mutate(rt = rt / 1000, slow = if_else(rt > .45, "y", "n")) %>% select(slow, RT = rt); d %>% arrange(desc(s), rt) %>% rename(ID = s); d %>% pull(rt)
library(dplyr); d <- data.frame(s = c(2, 1, 2, 1), rt = c(4, 5, 6, 9)); d %>% group_by(s) %>% summarise(m = mean(rt), k = n(), twice = m * 2) %>% as.data.frame(); d %>% group_by(s) %>% mutate(z = rt - mean(rt), i = row_number()) %>% filter(rt == max(rt)) %>% ungroup() %>% as.data.frame()
library(dplyr); case_when(1:3 == 1 ~ "a", 1:3 == 2 ~ "b", TRUE ~ "c"); recode(c("a", "b", "c"), a = "x", b = "y"); recode(c(1, 2), `1` = "one", `2` = "two"); bind_rows(list(p = data.frame(a = 1), q = data.frame(b = 2)), .id = "k"); lag(1:3); between(1:3, 2, 3); coalesce(c(NA, 1), 0)
library(dplyr); d <- data.frame(s = c(2, 1, 2), a1 = 1:3, a2 = 4:6); who <- 2; v <- "a1"; d %>% filter(s == !!who, .data[[v]] > 1); d %>% select(-starts_with("a")); d %>% select(a1:a2) %>% mutate(across(everything(), ~ .x * 2)); d %>% distinct(s); d %>% slice(-1); d %>% count(s) %>% as.data.frame(); d %>% left_join(data.frame(s = 1, g = "x"), by = "s"); d %>% .$s %>% sum
pmax(c(1, NA, NA), c(NA, 2, NA), na.rm = TRUE); mean(c(1, 2, 3, 10, 100), 0.2); var(1:4); rank(c(3, 1, 3)); sweep(matrix(1:4, 2), 2, 1:2); unsplit(split(1:4, c(2, 1, 2, 1)), c(2, 1, 2, 1)); mad(c(1, 2, 6)); c(scale(1:3)); IQR(1:8)
library(dplyr); library(tidyr); d <- data.frame(id = 1:2, cell = c("a_x", "b_y"), z = 0); s <- separate(d, cell, c("p", "q"), sep = "_"); s; unite(s, both, p, q); rename_with(d, toupper, -z); ntile(c(5, 1, 4, 2, 3, NA, 7, 9), 3); d %>% group_by(z) %>% arrange(desc(id), .by_group = TRUE) %>% pull(id); count(d, z, name = "k")$k
library(dplyr); d <- data.frame(s = c(1, 1, 2, 2), rt = c(1, NA, 3, 9)); trim <- function(x, column, most) filter(x, {{ column }} < most); trim(d, rt, 5); d %>% group_by(s) %>% slice_head(n = 1) %>% as.data.frame(); anti_join(d, data.frame(s = 1), by = "s")$rt; d %>% mutate(across(c(s, rt), as.character)) %>% pull(rt); d %>% tidyr::drop_na() %>% relocate(rt); d %>% summarise(across(everything(), ~ sum(.x, na.rm = TRUE)))
library(purrr); library(stringr); map_dbl(c(a = 1, b = 2), ~ .x * 2); map2(1:2, 3:4, `+`)[[2]]; str_sub("abcd", -2); str_detect(c("ab", NA), "a"); str_extract("s_012.csv", "\\d+"); str_replace_all("a-b-c", "-", "_"); unlist(imap(c(a = 1), ~ paste(.y, .x)))
d <- data.frame(f = factor(c("b", "a", "b")), x = c(1, NA, 3)); ifelse(d$f == "a", d$f, 0); c(a = "A", b = "B")[d$f]; c(a = "A", b = "B")[as.character(d$f)]; d$f[1] <- "z"; d$f; d[d$x > 1, "x"]; d[-which(d$x > 9), ]$x; d[which(d$x > 1), ]; paste(d$f, d$x)
d <- data.frame(a = c(1, 2), b = c("1", "x")); d[c("p", "q")] <- list(0, 3:4); d[, 1] <- d[, 1] * 2; d[2, c("p", "q")] <- c(7, 8); d; d[] <- lapply(d, as.character); d$a; d[c("a", "p")] <- lapply(d[c("a", "p")], as.numeric); sapply(d, is.numeric); colnames(d)[colnames(d) == "b"] <- "B"; d[, !names(d) %in% "q"]
1 == "1"; TRUE == "TRUE"; "10" < "9"; 0.1 + 0.2 == 0.3; as.character(100000); as.character(123456.7); as.character(1e15); as.integer("3"); as.integer(TRUE); -1:2; -(1:2)^2; !TRUE & FALSE; 1:3 / 2; 2^-1; 1 - -1; 5 %% -2; c(1, 2)[-3]; !1 == 2; -2:2 %% 3
f <- function(x) { x$a <- 2; x }; l <- list(a = 1); f(l)$a; l$a; fs <- lapply(1:2, function(i) function() i); fs[[1]](); g <- function(n) if (n <= 1) 1 else n * g(n - 1); g(5); h <- function(...) list(...)[["k"]]; h(k = 3); c <- 5; c(c, 1); for (k in list(1, "a")) print(k)
factor(c("b", "B", "a"), levels = c("a", "b")); as.integer(factor(c(2.5, 10, 2.5))); levels(factor(c(TRUE, FALSE))); f <- factor(1:3, labels = c("x", "x", "y")); levels(f); levels(f) <- list(k = "y", j = "x"); f; rep(f, 2)[4]; rbind(data.frame(f = factor("a")), data.frame(f = "b"))$f; unlist(list(factor("u"), factor("v")))
x <- c(a = 1, b = 2); x[c("b", "z")] <- c(5, 6); x; names(x)[2] <- "B"; x; unlist(as.list(x[-1])); c(x, a = 9)["a"]; x[order(names(x), decreasing = TRUE)][["z"]]; m <- rbind(lo = x, hi = x * 2); m["hi", ]; m[, "a"]; apply(m, 2, max); as.list(m[1, ])$B; data.frame(m)$z; data.frame(as.list(x), k = 1:2)
