"""python test/oracles/matrix-normal.py > test/fixtures/matrix-normal.json: SciPy's density of random matrices."""

import json

import numpy as np
from scipy.stats import matrix_normal

random = np.random.default_rng(1)
temporal, spatial = (np.cov(random.normal(size=(size, 12))).round(3) for size in (5, 3))
mean, data = random.normal(size=(5, 3)).round(2), random.normal(size=(2, 5, 3)).round(2)
density = matrix_normal(mean, temporal, spatial).logpdf(data)
found = dict(data=data, mean=mean, temporalCovariance=temporal, spatialCovariance=spatial, logDensity=density)
print(json.dumps({name: value.tolist() for name, value in found.items()}))
