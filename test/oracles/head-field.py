"""/usr/bin/python3 test/oracles/head-field.py > test/fixtures/head-field.json: two of nipy's mean-field sweeps, with python3-nipy.

The scan is the one that `wave` makes in crates/methods/head-model/src/tests.rs.
"""

import json

import numpy as np
from nipy.algorithms.segmentation._segmentation import _ve_step

shape, beta = (35, 3, 2), 0.8
x, y, z = np.indices(shape)


def wave(n):
    return np.sin(0.37 * x * x + 1.3 * y + 2.1 * z + 1.7 * n)


priors = np.stack([np.exp(wave(t + 1)) for t in range(3)], -1)
priors /= priors.sum(-1, keepdims=True)
means, sds = np.array([-1.0, 0.0, 1.0]), np.array([0.7, 1.0, 0.8])
evidence = priors * np.exp(-0.5 * ((2 * wave(0)[..., None] - means) / sds) ** 2) / sds
evidence /= evidence.sum(-1, keepdims=True)
interactions = np.log(np.array([[0.7, 0.3, 0.0], [0.3, 0.5, 0.2], [0.0, 0.2, 0.8]]) + 1e-4)

# nipy needs an empty border, and updates voxels in the order of its list.
posteriors = np.pad(evidence, [(1, 1)] * 3 + [(0, 0)])
voxels = np.concatenate([np.argwhere((x + y + z) % 2 == colour) for colour in (0, 1)])
listed, places = np.ascontiguousarray(evidence[tuple(voxels.T)]), np.ascontiguousarray(voxels + 1, dtype=np.intp)
for _ in range(2):
    posteriors = _ve_step(posteriors, listed, places, -interactions, 6, beta / 4)
print(json.dumps(posteriors[1:-1, 1:-1, 1:-1].ravel(order="F").round(6).tolist()))
