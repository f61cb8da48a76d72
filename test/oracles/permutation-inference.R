# Writes test/fixtures/permutation-inference.json: Rscript test/oracles/permutation-inference.R
set.seed(1)
group <- rep(1:3, c(5, 8, 6))
age <- round(rnorm(19, 40, 10), 1)
data <- round(matrix(rnorm(19 * 8, 0.4 * group, group), 19), 3)
each <- function(f) apply(data, 2, f)
two <- group < 3
welch <- function(y) t.test(y[group == 1], y[group == 2])
oneway <- function(y) oneway.test(y ~ factor(group))
fit <- function(y) summary(lm(y ~ age + group))
values <- list(
  group = group, age = age, data = c(t(data)),
  welchT = each(function(y) welch(y)$statistic),
  welchDf = each(function(y) welch(y)$parameter),
  welchP = each(function(y) welch(y)$p.value),
  onewayF = each(function(y) oneway(y)$statistic),
  onewayDf = each(function(y) oneway(y)$parameter[2]),
  onewayP = each(function(y) oneway(y)$p.value),
  slope = each(function(y) fit(y)$coefficients[2, 1]),
  slopeError = each(function(y) fit(y)$coefficients[2, 2]),
  slopeP = each(function(y) fit(y)$coefficients[2, 4]),
  residualVariance = each(function(y) fit(y)$sigma^2),
  rSquared = each(function(y) fit(y)$r.squared),
  pearson = each(function(y) cor(y, age)),
  spearman = each(function(y) cor(round(y), age, method = "spearman")),
  mannWhitneyP = each(function(y) wilcox.test(y[group == 1], y[group == 2], "greater", exact = TRUE)$p.value),
  signedRankP = each(function(y) wilcox.test(y[two], alternative = "greater", exact = TRUE)$p.value)
)
lines <- sprintf('"%s":[%s]', names(values), sapply(values, function(v) paste(sprintf("%.15g", v), collapse = ",")))
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), "test/fixtures/permutation-inference.json")
