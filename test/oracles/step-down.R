# Writes test/fixtures/step-down.json: Rscript test/oracles/step-down.R
set.seed(1)
n <- 36
three <- rep(0:2, c(10, 14, 12))
two <- as.integer(three > 0)
site <- rep(0:1, 18)
dose <- rep(c(1, 2, 4), 12)
y <- round(rnorm(n, 0.4 * three, 1 + three), 1)
gappy <- replace(y, c(2, 15, 16, 30), NA)
colour <- sample(0:2, n, TRUE)
events <- sapply(1:4, function(j) rbinom(n, 1, plogis(-0.8 + 0.7 * two + 0.3 * site)))
event <- events[, 1]
# No events at one site, which separates only the covariate.
events[site == 0, 4] <- 0
p <- c(0.01, 0.04, 0.03, 0.5, 0.04, 0.0002, 1)
first <- y[1:18]
second <- y[19:36]
time <- rexp(n, 1 + two)
status <- rbinom(n, 1, 0.7)
scores <- residuals(survival::coxph(survival::Surv(time, status) ~ 1, ties = "breslow"))

of <- function(test) unname(c(test$statistic, test$p.value))
last <- function(model) unlist(anova(model)[length(attr(terms(model), "term.labels")), 4:5], use.names = FALSE)
logistic <- function(j) {
  full <- glm(events[, j] ~ site + dose + two, binomial, control = list(epsilon = 1e-14, maxit = 100))
  null <- update(full, . ~ . - two)
  tests <- anova(null, full, test = "Rao")
  wald <- unname(summary(full)$coefficients["two", 1:4])
  c(wald, tests$Rao[2], tests$Deviance[2], 2 * pt(-abs(wald[3]), full$df.residual))
}
ranked <- function(...) wilcox.test(..., exact = FALSE, correct = FALSE)$p.value
values <- list(
  three = three, two = two, site = site, dose = dose, y = y, gappy = gappy, colour = colour, events = t(events), p = p,
  time = time, status = status,
  t = of(t.test(y[two == 1], y[two == 0], var.equal = TRUE)),
  tGappy = of(t.test(gappy[two == 1], gappy[two == 0], var.equal = TRUE)),
  welch = of(t.test(y[two == 1], y[two == 0])),
  welchGappy = of(t.test(gappy[two == 1], gappy[two == 0])),
  F = last(lm(y ~ factor(three))),
  FGappy = last(lm(gappy ~ factor(three))),
  FBlocks = last(lm(y ~ factor(site) + factor(three))),
  paired = of(t.test(second, first, paired = TRUE)),
  pairedGappy = of(t.test(gappy[19:36], gappy[1:18], paired = TRUE)),
  wilcoxon = ranked(y[two == 1], y[two == 0]),
  wilcoxonGappy = ranked(gappy[two == 1], gappy[two == 0]),
  signedRank = ranked(round(y)),
  exactWilcoxon = wilcox.test(time[two == 1], time[two == 0], exact = TRUE)$p.value,
  exactSignedRank = wilcox.test(time - 0.4, exact = TRUE)$p.value,
  kruskalWallis = of(kruskal.test(y, three)),
  chiSquare = of(suppressWarnings(chisq.test(colour, three))),
  fisher = fisher.test(event, two)$p.value,
  fisherGappy = fisher.test(event[!is.na(gappy)], two[!is.na(gappy)])$p.value,
  fisherBlocks = mantelhaen.test(factor(event), factor(two), factor(site), "greater", exact = TRUE)$p.value,
  trend = unname(prop.trend.test(tapply(event, three, sum), table(three))$statistic),
  logRank = cor(scores, two) * sqrt(n - 1),
  logistic = t(suppressWarnings(sapply(1:4, logistic))),
  adjusted = sapply(c("bonferroni", "holm", "BH", "BY"), function(method) p.adjust(p, method), simplify = FALSE),
  splines = t(splines::splineDesign(c(0, 0, 0, 0, 0.3, 0.5, 1, 1, 1, 1), c(0, 0.1, 0.3, 0.77, 1)))
)
writeLines(jsonlite::toJSON(values, digits = 15, na = "null", auto_unbox = TRUE), "test/fixtures/step-down.json")
