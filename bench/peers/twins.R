# Rscript bench/peers/twins.R OpenMx|mets table.csv: the CPU ms per phenotype of an ACE fit to each column y*, and the mean A.
arguments <- commandArgs(TRUE)
suppressMessages(library(arguments[1], character.only = TRUE))
twins <- read.csv(arguments[2])

with_mets <- function(twins) {
  fit <- twinlm(y ~ gender + age, twins, id = "family", zyg = "zygosity", DZ = "DZ", type = "ace")
  summary(fit)$estimate["sd(A)", 1]^2
}

with_openmx <- function(twins) {
  twins$twin <- 1:2
  wide <- reshape(twins, direction = "wide", idvar = "family", timevar = "twin", v.names = c("y", "gender", "age"), sep = "")
  group <- function(name, alike) {
    labels <- c(NA, "data.gender1", "data.age1", NA, "data.gender2", "data.age2")
    mxModel(name, mxData(wide[wide$zygosity == name, -(1:2)], "raw"),
      mxMatrix("Full", 3, 2, FALSE, 1, labels, name = "x"), mxMatrix("Full", 3, 1, FALSE, c(alike, 1, 0), name = "alike"),
      mxAlgebra(top.b %*% x, name = "means"),
      mxAlgebra(rbind(cbind(sum(top.v), top.v %*% alike), cbind(top.v %*% alike, sum(top.v))), name = "covariance"),
      mxExpectationNormal("covariance", "means", c("y1", "y2")), mxFitFunctionML())
  }
  model <- mxModel("top", mxMatrix("Full", 1, 3, TRUE, 1, lbound = 0, name = "v"), mxMatrix("Full", 1, 3, TRUE, 1, name = "b"),
    group("MZ", 1), group("DZ", 0.5), mxFitFunctionMultigroup(c("MZ", "DZ")))
  model <- mxOption(mxOption(model, "Calculate Hessian", "No"), "Standard Errors", "No")
  mxRun(model, silent = TRUE, suppressWarnings = TRUE)$v$values[1]
}

fit <- function(name) {
  own <- cbind(twins[c("family", "zygosity", "gender", "age")], y = twins[[name]])
  if (arguments[1] == "mets") with_mets(own) else with_openmx(own)
}
phenotypes <- grep("^y", names(twins), value = TRUE)
invisible(fit(phenotypes[1]))
seconds <- system.time(genetic <- sapply(phenotypes, fit))
cat(1000 * sum(seconds[1:2]) / length(phenotypes), mean(genetic), as.character(packageVersion(arguments[1])))
