# Rscript test/oracles/twins.R > test/fixtures/twins.json
# OpenMx's fits and profile intervals, nlme's REML and sandwich's clustered errors, for the volume in examples/twins.csv.
suppressMessages(library(OpenMx))
twins <- transform(read.csv("examples/twins.csv"), y = volume / 100, male = as.numeric(sex == "M"))
twins$twin <- ave(twins$family, twins$family, FUN = seq_along)
wide <- reshape(twins[c("family", "zygosity", "age", "male", "twin", "y")], direction = "wide", idvar = "family", timevar = "twin", v.names = "y", sep = "")
fit <- function(parts, lowest = 0, intervals = NULL) {
  free <- c("A", "C", "D", "E") %in% strsplit(parts, "")[[1]]
  group <- function(name, alike) {
    mxModel(name, mxData(wide[wide$zygosity == name, c("age", "male", "y1", "y2")], "raw"),
      mxMatrix("Full", 3, 1, FALSE, c(1, 0, 0), c(NA, "data.age", "data.male"), name = "x"),
      mxMatrix("Full", 4, 1, FALSE, alike, name = "alike"),
      mxAlgebra(cbind(top.b %*% x, top.b %*% x), name = "means"),
      mxAlgebra(rbind(cbind(sum(top.v), top.v %*% alike), cbind(top.v %*% alike, sum(top.v))), name = "covariance"),
      mxExpectationNormal("covariance", "means", c("y1", "y2")), mxFitFunctionML())
  }
  model <- mxModel("top", mxMatrix("Full", 1, 4, free, 0.3 * free, lbound = c(lowest, lowest, lowest, 1e-4), name = "v"),
    mxMatrix("Full", 1, 3, TRUE, c(12, 0, 1), name = "b"), mxAlgebra(v / sum(v), name = "shares"),
    group("MZ", c(1, 1, 1, 0)), group("DZ", c(0.5, 1, 0.25, 0)), mxFitFunctionMultigroup(c("MZ", "DZ")))
  if (length(intervals)) model <- mxModel(model, mxCI(intervals, boundAdj = FALSE))
  mxRun(model, intervals = length(intervals) > 0, silent = TRUE)
}
numbers <- function(values) sprintf("[%s]", paste(sprintf("%.10g", values), collapse = ", "))
described <- function(own) sprintf('{ "variances": %s, "coefficients": %s, "deviance": %.10g }', numbers(own$v$values), numbers(own$b$values), own$output$minimum)
fits <- c(sapply(c("E", "AE", "CE", "ACE", "ADE"), function(parts) described(fit(parts))), unbounded = described(fit("ACE", NA)))
ends <- function(lowest) fit("ACE", lowest, c("shares[1,1]", "shares[1,2]", "shares[1,4]", "v[1,1]", "v[1,2]", "v[1,4]"))$output$confidenceIntervals
restricted <- nlme::lme(y ~ age + male, twins, ~ 1 | family)
plain <- lm(y ~ age + male, twins)
cat("{", sprintf('"%s": %s,', names(fits), fits),
  # OpenMx finds no end where C is at its bound.
  sprintf('"%s": %s,', c("intervals", "unboundedIntervals"), sapply(c(0, NA), function(lowest) gsub("NA", "null", numbers(t(ends(lowest)[, c(1, 3)]))))),
  sprintf('"reml": %s,', numbers(c(nlme::getVarCov(restricted), restricted$sigma^2, logLik(restricted), sqrt(diag(vcov(restricted)))))),
  sprintf('"clustered": %s', numbers(c(coef(plain), sqrt(diag(sandwich::vcovCL(plain, twins$family, type = "HC0", cadjust = FALSE)))))), "}", sep = "\n")
