"""Prints test/fixtures/kalman.json: statsmodels' smoother on a series with gaps, from a known and from a flat prior."""

import json

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

model = {
    "transition": [[1, 1], [0, 0.9]],
    "transitionCovariance": [[0.3, 0.05], [0.05, 0.1]],
    "observation": [[1, 0], [0.5, 0]],
    "observationCovariance": [[0.5, 0], [0, 2]],
    "initialMean": [1, -1],
}
data = np.random.default_rng(1).normal(size=(30, 2)).cumsum(axis=0).round(3)
data[[3, 4, 17], 0] = data[[4, 9], 1] = np.nan


def smoothed(is_flat):
    own = KalmanSmoother(2, 2, design=np.array(model["observation"], float), selection=np.eye(2))
    own["transition"], own["state_cov"] = np.array(model["transition"]), np.array(model["transitionCovariance"])
    own["obs_cov"] = np.array(model["observationCovariance"])
    own.bind(data.copy())
    if is_flat:
        own.initialize_diffuse()
    else:
        own.initialize_known(np.array(model["initialMean"], float), 4 * np.eye(2))
    result = own.smooth()
    return {
        "logLikelihood": result.llf,
        "mean": result.smoothed_state.T.ravel().tolist(),
        "covariance": result.smoothed_state_cov.transpose(2, 0, 1).ravel().tolist(),
    }


rows = [[None if np.isnan(value) else value for value in row] for row in data]
print(json.dumps({"model": model, "data": rows, "known": smoothed(False), "flat": smoothed(True)}))
