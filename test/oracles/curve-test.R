# Rscript test/oracles/curve-test.R > test/fixtures/curve-test.json
# Hotelling's T² for the second regressor of test/curves/formula-curves.ts, and the F test of one projection.
grid <- c(0, 1, 2.5, 3, 5, 8)
i <- 0:13
curves <- outer(i, grid, function(i, s) sin(1.7 * i * i + s * (0.3 + 0.1 * i)) + cos(2.3 * i))
x <- cos(2.3 * i)
trace <- summary(manova(curves ~ i + x), test = "Hotelling-Lawley")$stats["x", ]
stretches <- c(1, 1.25, 1, 1.25, 2.5, 3)
projected <- summary(lm(curves %*% (stretches * c(1, -1, 0, 2, 0, 1)) ~ i + x))$coefficients["x", ]
cat(sprintf(
  '{\n  "hotelling": %.15g,\n  "p": %.15g,\n  "projectedT": %.15g,\n  "projectedP": %.15g\n}\n',
  11 * trace[["Hotelling-Lawley"]], trace[["Pr(>F)"]], projected[["t value"]], projected[["Pr(>|t|)"]]
))
