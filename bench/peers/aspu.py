"""aSPU in NumPy, vectorised over the permutations. Prints the best of five times, in ms."""
import time

import numpy as np
from scipy.stats import rankdata

rng = np.random.default_rng(0)
traits, group = rng.normal(size=(200, 400)), np.arange(200) % 2 - 0.5


def aspu(shuffles=1000):
    standard = (traits - traits.mean(0)) / traits.std(0, ddof=1)
    directions = np.vstack([group, rng.permuted(np.tile(group, (shuffles - 1, 1)), axis=1)])
    scores = directions @ standard / np.linalg.norm(group)
    powered, sums = np.ones_like(scores), [np.abs(scores).max(1)]
    for _ in range(8):
        powered *= scores
        sums.append(np.abs(powered.sum(1)))
    least = rankdata(-np.array(sums), method="max", axis=1).min(0)
    return np.mean(least <= least[0])


def timed():
    began = time.perf_counter()
    aspu()
    return time.perf_counter() - began


print(1000 * min(timed() for _ in range(5)))
