"""Prints the CPU ms in which nipy counts the Euler characteristic of one excursion set of a float32 volume."""

import sys
import time

import numpy as np
from nipy.algorithms.statistics import intvol

field = np.fromfile(sys.argv[1], np.float32).reshape([int(size) for size in sys.argv[:1:-1]])
heights = [-1.0, 0.0, 1.0, 2.0, 3.0]
began = time.process_time()
for height in heights:
    intvol.EC3d(((field >= height) & (field != 0)).astype(np.intp))
print(1000 * (time.process_time() - began) / len(heights))
