"""Writes test/fixtures/permutation-glm.json from SciPy. Run it from the repository's root."""

import json

import numpy as np
from scipy import ndimage, stats

random = np.random.default_rng(0)
data = random.normal(0.4, 1, (12, 8)).round(2)
data[:, 7] = random.integers(0, 4, 12)  # many exact ties
first, second = data[:6], data[6:]


def exact_p(samples, statistic, kind):
    return stats.permutation_test(samples, statistic, permutation_type=kind, n_resamples=np.inf, alternative="greater").pvalue


two_sample_p = exact_p((first, second), lambda a, b, axis: stats.ttest_ind(a, b, axis=axis).statistic, "independent")
anova = stats.f_oneway(data[:3], data[3:7], data[7:])

volumes = ndimage.gaussian_filter(random.normal(0.15, 1, (8, 4, 5, 6)), (0, 0.7, 0.7, 0.7)).round(3)


def stepped_tfce(heights, step):
    scores = np.zeros_like(heights)
    for level in np.arange(step / 2, heights.max(), step):
        labels, _ = ndimage.label(heights >= level)
        scores += (labels > 0) * np.sqrt(np.bincount(labels.ravel()))[labels] * level**2 * step
    return scores.ravel()


t_map = stats.ttest_1samp(volumes, 0).statistic
f_map = stats.f_oneway(volumes[:2], volumes[2:5], volumes[5:]).statistic
fixture = {
    "data": data,
    "oneSampleT": stats.ttest_1samp(data, 0).statistic,
    "oneSampleP": exact_p((data,), lambda a, axis: a.mean(axis), "samples"),
    "twoSampleT": stats.ttest_ind(first, second).statistic,
    "twoSampleP": two_sample_p,
    "twoSampleFdr": stats.false_discovery_control(two_sample_p),
    "anovaF": anova.statistic,
    "volumes": volumes.ravel(),
    "tfceStep0.1": stepped_tfce(t_map, 0.1),
    "tfceStep0.001": stepped_tfce(t_map, 0.001),
    "tfceOfFAsZ": stepped_tfce(stats.norm.isf(stats.f.sf(f_map, 2, 5)), 0.0002),
}
with open("test/fixtures/permutation-glm.json", "w") as file:
    json.dump({name: values.tolist() for name, values in fixture.items()}, file, separators=(",", ":"))
