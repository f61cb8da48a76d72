# Rscript test/oracles/cross-j.R > test/fixtures/cross-j.json
# spatstat's Kaplan-Meier J function from type a to type b, in a rectangle of 64 x 48 unit pixels.
suppressMessages(library(spatstat.explore))
spatstat.options(npixel = c(64, 48))
i <- 1:90
x <- round(32 + 31 * sin(i * i), 3)
y <- round(24 + 23 * cos(7.7 * i), 3)
x[1:15] <- x[51:65] + round(0.9 * sin(1:15), 3)
y[1:15] <- y[51:65] + round(0.9 * cos(2.3 * 1:15), 3)
type <- ifelse(i <= 50, "a", "b")
points <- ppp(x, y, c(0, 64), c(0, 48), marks = factor(type))
j <- Jcross(points, "a", "b", eps = 1, r = seq(0, 40, by = 0.25))$km[1:24]
list_of <- function(values) paste(sprintf("%.12g", values), collapse = ", ")
cat(sprintf('{ "x": [%s], "y": [%s], "j": [%s] }\n', list_of(x), list_of(y), list_of(j)))
