"""Prints test/fixtures/cbmr.json: foci in a toy mask, SciPy's B-splines, and R's fits of the explicit models."""

import json
import subprocess
import tempfile

import numpy as np
from scipy.interpolate import BSpline

SHAPE, STEP, STUDIES = (14, 12, 10), 8, 40
at = np.indices(SHAPE).reshape(3, -1, order="F").T
at = at[(((at - (np.array(SHAPE) - 1) / 2) / (np.array(SHAPE) / 2)) ** 2).sum(1) <= 1]


def splines(length):
    knots = np.r_[[-10] * 3, np.arange(-10, length + 8, STEP), [length + 8] * 4]
    return BSpline.design_matrix(np.arange(length), knots, 3).toarray()


x, y, z = (splines(length)[at[:, axis]] for axis, length in enumerate(SHAPE))
design = np.einsum("nk,nj,ni->nkji", z, y, x).reshape(len(at), -1)
design = design[:, design.max(0) >= 0.1]
design /= design.sum(1, keepdims=True)

generator = np.random.default_rng(1)
age, group = generator.integers(20, 60, STUDIES), np.arange(STUDIES) % 2
rate = generator.gamma(2, 0.5, len(at)) * (1 + 2 * np.exp(-((at - [4, 5, 5]) ** 2).sum(1) / 18))
table = generator.random((STUDIES, len(at))) < 0.03 * np.outer(generator.gamma(4, 0.25, STUDIES) * np.exp((age - 40) / 40), rate)

FITS = """
X <- as.matrix(read.table("X")); Y <- as.matrix(read.table("Y")); S <- read.table("S")
age <- S[, 1] - mean(S[, 1]); group <- S[, 2]; M <- nrow(Y); N <- ncol(Y); P <- ncol(X)
tight <- glm.control(1e-13, 200); some <- seq(1, N, 37)
study <- rep(1:M, N); rows <- X[rep(1:N, each = M), ]; y <- as.vector(Y)
say <- function(name, values) cat(name, sprintf("%.12g", values), "\\n")
spread <- function(A, V) sqrt(rowSums((A %*% V) * A))
sandwich <- function(fit, D) vcov(fit) %*% crossprod(rowsum(D * (y - fitted(fit)), (study - 1) %/% 4 * 2 + (study - 1) %% 2 * (study < 20))) %*% vcov(fit)
refit <- function(D) glm(y ~ 0 + D, poisson, control = tight, start = coef(glm(y ~ 0 + D, poisson, control = tight)))

D <- cbind(rows, age[study]); one <- refit(D)
say("estimates", coef(one)); say("errors", sqrt(diag(vcov(one)))); say("logLikelihood", logLik(one))
say("predictor", X[some, ] %*% coef(one)[1:P]); say("se", spread(cbind(X[some, ], 0), vcov(one)))
say("sandwichErrors", sqrt(diag(sandwich(one, D)))); say("sandwichSe", spread(cbind(X[some, ], 0), sandwich(one, D)))

D <- cbind(rows * (group[study] == 0), rows * (group[study] == 1), age[study]); two <- refit(D)
C <- cbind(-X[some, ], X[some, ], 0)
say("groupLogLikelihood", logLik(two)); say("groupEffect", C %*% coef(two))
say("groupSe", spread(C, vcov(two))); say("groupSandwichSe", spread(C, sandwich(two, D)))
shares <- sapply(0:1, function(g) { a <- exp(X %*% coef(two)[g * P + 1:P]); a / sum(a) })
C <- cbind(-sweep(X[some, ], 2, shares[, 1] %*% X), sweep(X[some, ], 2, shares[, 2] %*% X), 0)
say("shapeEffect", log(shares[some, 2] / shares[some, 1]))
say("shapeSe", spread(C, vcov(two))); say("shapeSandwichSe", spread(C, sandwich(two, D)))

totals <- colSums(Y); voxels <- MASS::glm.nb(totals ~ 0 + X, control = tight)
say("nbEstimates", coef(voxels) - log(M)); say("nbErrors", sqrt(diag(vcov(voxels)))); say("nbAlpha", M / voxels$theta)
say("nbLogLikelihood", logLik(voxels) - sum(Y) * log(M) + sum(lfactorial(totals)))
plain <- glm(totals ~ 0 + X, poisson, control = tight); say("theta", sum(residuals(plain, "pearson")^2) / (N - P))
studies <- MASS::glm.nb(rowSums(Y) ~ age, control = tight)
say("clustered", c(coef(studies)[2], sqrt(vcov(studies)[2, 2]), 1 / studies$theta,
  2 * (logLik(studies) - logLik(glm(rowSums(Y) ~ age, poisson, control = tight)))))
"""
with tempfile.TemporaryDirectory() as folder:
    for name, values in {"X": design, "Y": table, "S": np.c_[age, group]}.items():
        np.savetxt(f"{folder}/{name}", values)
    lines = subprocess.run(["Rscript", "-"], input=FITS, cwd=folder, text=True, stdout=subprocess.PIPE, check=True).stdout
fits = {name: [float(value) for value in values] for name, *values in map(str.split, lines.splitlines())}
print(json.dumps({"age": age.tolist(), "foci": [np.flatnonzero(row).tolist() for row in table], **fits}))
