"""Prints test/fixtures/effect-peaks.json: SciPy's peaks of a t map, and the subjects that their Cohen's d implies."""

import json
from itertools import count

import numpy as np
from scipy import ndimage, special, stats

SUBJECTS, SHAPE, THRESHOLD = 12, (6, 7, 8), 3.0
index = np.arange(SUBJECTS * np.prod(SHAPE))
data = (0.3 + np.sin(index * index % 10007)).reshape(SUBJECTS, *SHAPE)
d = data.mean(0) / data.std(0, ddof=1)
t = d * np.sqrt(SUBJECTS)
factor = np.sqrt((SUBJECTS - 1) / 2) * special.gamma((SUBJECTS - 2) / 2) / special.gamma((SUBJECTS - 1) / 2)
alpha = stats.t.sf(THRESHOLD, SUBJECTS - 1)


def subjects(effect):
    return next(n for n in count(2) if stats.nct.sf(stats.t.isf(alpha, n - 1), n - 1, effect * np.sqrt(n)) >= 0.8)


def peaks(axes):
    highest = ndimage.maximum_filter(t, footprint=ndimage.generate_binary_structure(3, axes), mode="constant", cval=-np.inf)
    voxels = sorted(np.flatnonzero((t == highest) & (t > THRESHOLD)), key=lambda voxel: -t.flat[voxel])
    return {"voxels": [int(own) for own in voxels], "subjects": [subjects(d.flat[own] / factor) for own in voxels]}


print(json.dumps({6: peaks(1), 18: peaks(2), 26: peaks(3)}))
