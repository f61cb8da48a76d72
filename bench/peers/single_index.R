# Fits the single-index model by mgcv, and prints the seconds and then the index. The table has x1, x2, z1 to z4, and the nodes.
suppressMessages(library(mgcv))
table <- as.matrix(read.csv(commandArgs(TRUE)[1], header = FALSE))
x1 <- table[, 1]
x2 <- table[, 2]
z <- table[, 3:6]
y <- table[, -(1:6)]
began <- proc.time()[["elapsed"]]

# Profiling on the curves' means spares mgcv a fit to every node at each trial of the index.
means <- rowMeans(y)
unit <- function(rest) c(1, rest) / sqrt(1 + sum(rest^2))
criterion <- function(rest) {
  u <- drop(z %*% unit(rest))
  gam(means ~ x1 + x2 + s(u), method = "ML")$gcv.ubre
}
slopes <- coef(lm(means ~ x1 + x2 + z))[4:7]
index <- unit(nlm(criterion, slopes[-1] / slopes[1])$estimate)

long <- data.frame(y = c(y), x1 = x1, x2 = x2, u = drop(z %*% index), s = rep(seq(0, 1, length.out = ncol(y)), each = nrow(y)))
fit <- bam(y ~ s(s) + s(s, by = x1) + s(s, by = x2) + s(u), data = long, discrete = TRUE)
cat(proc.time()[["elapsed"]] - began, index)
