"""Prints ms: `ks`, SciPy's two-sample test per 1,000 series of 240 scans; `hmm`, one plain Gibbs sweep of 100 scans."""
import sys
import time

import numpy as np
from scipy import signal, stats

rng = np.random.default_rng(0)


def ks():
    data, task = rng.normal(size=(5000, 240)), np.arange(240) % 40 >= 20
    began = time.perf_counter()
    left = signal.detrend(data)
    stats.ks_2samp(left[:, ~task], left[:, task], axis=1, method="asymp")
    return (time.perf_counter() - began) / 5


def hmm(length=10):
    states, values = (np.arange(100) % 40 >= 25).astype(float), rng.normal(size=100)
    began = time.perf_counter()
    for scan in range(100):
        flipped = states.copy()
        flipped[scan] = 1 - flipped[scan]
        delayed = np.lib.stride_tricks.sliding_window_view(np.r_[np.zeros(length - 1), flipped], length)
        design = np.c_[np.ones(100), np.arange(1, 101) / 100, delayed]
        np.linalg.solve(np.linalg.cholesky(design.T @ design), design.T @ values)
    return time.perf_counter() - began


print(1000 * min({"ks": ks, "hmm": hmm}[sys.argv[1]]() for _ in range(2)))
