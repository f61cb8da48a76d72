"""Seconds that NumPy takes for the common factors of a wide table: bandwidths, PCA, 1,000 shuffles and the statistic."""

import sys
import time

import numpy as np

table, tracts = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=range(3, int(sys.argv[2]) + 3)), int(sys.argv[3])
age, n, random = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=2), len(table), np.random.default_rng(0)
began, spectra = time.perf_counter(), []
for y in np.hsplit(table, tracts):
    nodes = y.shape[1]
    y, at = y / np.sqrt(y.var(0).mean()), np.linspace(0, 1, nodes)
    kernels = [np.exp(-0.5 * ((at[:, None] - at) / h) ** 2) for h in np.geomspace(1 / nodes, 1 / 8, max(30, nodes // 2))]
    smoothers = [kernel / kernel.sum(0) for kernel in kernels]
    others = (y.sum(0) - y) / (n - 1)
    left = y - y.mean(0) @ min(smoothers, key=lambda s: ((y - others @ s) ** 2).sum())
    smooth = left @ min(smoothers, key=lambda s: ((left - left @ s) ** 2).sum() / (1 - s.trace() / nodes) ** 2)
    smooth -= smooth.mean(0)
    values, vectors = np.linalg.eigh(smooth.T @ smooth)
    spectra.append((values[::-1].cumsum() / values.sum(), smooth @ vectors[:, ::-1] / np.sqrt(nodes)))
count = max(1 + np.searchsorted(shares, 0.85) for shares, _ in spectra)
blocks = [scores[:, :count] for _, scores in spectra]
joined = np.hstack(blocks)
values, vectors = np.linalg.eigh(joined.T @ joined)
reached = np.zeros(len(values))
for _ in range(1000):
    shuffled = np.hstack([block[random.permutation(n)] for block in blocks])
    reached += np.linalg.eigvalsh(shuffled.T @ shuffled) >= values
kept = np.argmax((1 + reached[::-1]) / 1001 > 0.05)
factors = joined @ (vectors / np.sqrt(values / n))[:, ::-1][:, :kept]
statistic = (((age - age.mean()) @ factors) ** 2).sum() / (n * age.var())
print(time.perf_counter() - began)
