"""Writes test/fixtures/segment-mixture.json: scikit-learn's variational mixture on two channels."""

import json

import numpy as np
from sklearn.mixture import BayesianGaussianMixture

# The test makes the same values.
i = np.arange(4000)
noise = lambda rate: sum(np.sin((rate + k) * i * i) for k in range(3))
kind = np.array([0, 1, 1, 2, 2])[i % 5]
data = np.stack([np.array([30, 70, 100])[kind] + 6 * noise(0.7), np.array([90, 60, 50])[kind] + 2 * noise(0.7) + 5 * noise(0.13)], 1)
data = data.astype(np.float32).astype(float)
fit = BayesianGaussianMixture(
    n_components=3,
    weight_concentration_prior_type="dirichlet_distribution",
    weight_concentration_prior=0.5,
    mean_precision_prior=0.1,
    degrees_of_freedom_prior=1.1,
    covariance_prior=np.cov(data.T, bias=True),
    reg_covar=0,
    tol=1e-12,
    max_iter=10000,
    random_state=0,
).fit(data)
order = np.argsort(fit.means_[:, 0])
with open("test/fixtures/segment-mixture.json", "w") as file:
    json.dump({"means": fit.means_[order].tolist(), "covariances": fit.covariances_[order].tolist()}, file)
