"""Prints PyMARE's CPU microseconds per voxel for REML. Arguments: a file of f64 (design, effects, variances), inputs, columns."""

import sys
import time
import warnings

import numpy as np
from pymare.estimators import VarianceBasedLikelihoodEstimator

warnings.simplefilter("ignore")
values, inputs, columns = np.fromfile(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
design = values[: inputs * columns].reshape(inputs, columns)
effects, variances = values[inputs * columns :].reshape(2, inputs, -1)


def seconds(voxels):
    began = time.process_time()
    VarianceBasedLikelihoodEstimator(method="REML").fit(y=effects[:, :voxels], v=variances[:, :voxels], X=design)
    return time.process_time() - began


seconds(10)
print(1e6 * seconds(effects.shape[1]) / effects.shape[1])
