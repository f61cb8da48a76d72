"""Prints the CPU ms that NumPy and SciPy take for one smooth field. Arguments: the FWHM in voxels, then the shape."""

import math
import sys
import time

import numpy as np
from scipy.ndimage import gaussian_filter

sigma = float(sys.argv[1]) / math.sqrt(8 * math.log(2))
margin = math.ceil(4 * sigma)
padded = [int(length) + 2 * margin for length in sys.argv[2:]]
bell = np.exp(-0.5 * (np.arange(-margin, margin + 1) / sigma) ** 2)
scale = float(bell.sum() / np.linalg.norm(bell)) ** len(padded)
generator = np.random.default_rng(0)


def milliseconds(dtype):
    began = time.process_time()
    smoothed = gaussian_filter(generator.standard_normal(padded, dtype), sigma, radius=margin)
    smoothed[(slice(margin, -margin),) * len(padded)] * scale
    return 1000 * (time.process_time() - began)


print(min(milliseconds(dtype) for dtype in [np.float32, np.float64] * 4))
