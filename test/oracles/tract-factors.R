# Rscript test/oracles/tract-factors.R > test/fixtures/tract-factors.json
# The unsmoothed factors of examples/bundles.csv by svd, their Pillai's trace by manova, and Imhof's integral as he wrote it.
table <- read.csv("examples/bundles.csv")
n <- nrow(table)
scaled <- lapply(c("af_left", "af_right", "cst_left", "cst_right"), function(tract) {
  centred <- scale(as.matrix(table[startsWith(names(table), tract)]), scale = FALSE)
  centred / sqrt(sum(centred^2) / n)
})
scores <- do.call(cbind, lapply(scaled, function(own) own %*% svd(own)$v[, 1:3]))
factors <- sqrt(n) * svd(scores)$u[, 1:3]
whole <- svd(do.call(cbind, scaled))

table$band <- factor(seq_len(n) %% 4)
full <- resid(lm(factors ~ age + band, table))
statistic <- sum(resid(lm(factors ~ age, table))^2) - sum(full^2)
weights <- eigen(crossprod(full) / (n - 5))$values
imhof <- Vectorize(function(u) sin((3 * sum(atan(weights * u)) - statistic * u) / 2) / (u * prod((1 + (weights * u)^2)^(3 / 4))))

numbers <- function(values) paste0("[", paste(sprintf("%.15g", values), collapse = ", "), "]")
cat(sprintf(
  '{\n  "scores": %s,\n  "factors": %s,\n  "wholeEigenvalues": %s,\n  "wholeFactors": %s,\n  "pillai": %.15g,\n  "band": %s\n}\n',
  numbers(t(scores[1:2, ])), numbers(t(factors[1:3, ])), numbers(whole$d[1:5]^2 / n), numbers(sqrt(n) * t(whole$u[1:3, 1:3])),
  summary(manova(factors ~ age, table))$stats["age", "Pillai"],
  numbers(c(statistic, 0.5 + integrate(imhof, 0, 400, subdivisions = 1e4, rel.tol = 1e-11)$value / pi, weights))
))
