"""Writes test/fixtures/ks.json: SciPy's Kolmogorov-Smirnov tests of some rounded, and so partly tied, series."""
import json

import numpy as np
from scipy import stats

rng = np.random.default_rng(3)
first, second = np.round(rng.gamma(3, 0.4, 400), 2), np.round(rng.gamma(3, 0.47, 170), 2)
laws = {
    "normal": stats.norm(1.2, 0.7),
    "uniform": stats.uniform(1.2, 0.7),
    "t": stats.t(4, 1.2, 0.7),
    "exponential": stats.expon(1.2, 0.7),
    "lognormal": stats.lognorm(0.7, scale=np.exp(1.2)),
    "cauchy": stats.cauchy(1.2, 0.7),
}


def found(result, size, thinned):
    return {
        "statistic": result.statistic,
        "sign": int(result.statistic_sign),
        "location": result.statistic_location,
        "p": max(stats.kstwobign.sf(result.statistic * np.sqrt(size)), 2.2250738585072014e-308),
        "thinned": thinned.pvalue,
    }


out = {name: found(stats.ks_1samp(first, law.cdf), 400, stats.ks_1samp(first[::10], law.cdf, method="exact")) for name, law in laws.items()}
two = found(stats.ks_2samp(first, second), 400 * 170 / 570, stats.ks_2samp(first[::10], second[::17], method="exact"))
exact = [[n, stats.ks_1samp(first[:n], laws["normal"].cdf, method="exact").pvalue] for n in (2, 3, 7, 25, 139)]
json.dump({"first": list(first), "second": list(second), "one": out, "two": two, "exact": exact}, open("test/fixtures/ks.json", "w"))
