"""Prints the ms per resample of a NumPy loop for Cohen's d at peaks, or its peak megabytes.

Arguments: `time` or `memory`, the images, the mask, the number of peaks."""

import re
import sys
import time

import nibabel
import numpy as np
from scipy import ndimage

what, data, mask, count = sys.argv[1:]
inside = np.asarray(nibabel.load(mask).dataobj) > 0
rows = np.ascontiguousarray(np.asarray(nibabel.load(data).dataobj, np.float32)[inside].T)
inside = inside[ndimage.find_objects(inside.astype(int))[0]]
sample = rows.mean(0) / rows.std(0, ddof=1)
footprint, volume = ndimage.generate_binary_structure(3, 2), np.full(inside.shape, -np.inf, np.float32)
random, bias, RESAMPLES = np.random.default_rng(0), np.zeros(int(count)), 20

began = time.perf_counter()
for _ in range(RESAMPLES):
    drawn = rows[random.integers(len(rows), size=len(rows))]
    volume[inside] = d = drawn.mean(0) / drawn.std(0, ddof=1)
    peaks = np.flatnonzero(ndimage.maximum_filter(volume, footprint=footprint)[inside] == d)
    highest = peaks[np.argsort(-d[peaks])[: len(bias)]]
    bias += (d[highest] - sample[highest]) / RESAMPLES
elapsed = 1000 * (time.perf_counter() - began) / RESAMPLES
peak = int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1])
print(elapsed if what == "time" else peak * 1024 / 1e6)
