"""Prints the ms that nilearn takes for a cohort's correlations and their mean, from a .npy file."""

import sys
import time

import numpy as np
from nilearn.connectome import ConnectivityMeasure

cohort = np.load(sys.argv[1])
began = time.perf_counter()
ConnectivityMeasure(kind="correlation", standardize="zscore_sample").fit_transform(list(cohort))
print(1000 * (time.perf_counter() - began))
