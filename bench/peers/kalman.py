"""Prints statsmodels' CPU ms to filter and smooth. Arguments: a file of f64 (transition, observation, readings), states, channels."""

import sys
import time

import numpy as np
from statsmodels.tsa.statespace import kalman_smoother as ks

values, states, channels = np.fromfile(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
transition, observation, data = np.split(values, [states * states, states * (states + channels)])
model = ks.KalmanSmoother(channels, states, selection=np.eye(states), state_cov=np.eye(states), obs_cov=np.eye(channels))
model["transition"], model["design"] = transition.reshape(states, states), observation.reshape(channels, states)
model.bind(data.reshape(-1, channels))
model.initialize_known(np.zeros(states), np.eye(states))
began = time.process_time()
model.smooth(smoother_output=ks.SMOOTHER_STATE | ks.SMOOTHER_STATE_COV | ks.SMOOTHER_STATE_AUTOCOV)
print(1000 * (time.process_time() - began))
