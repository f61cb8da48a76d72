"""Prints test/fixtures/cluster-labels.json: a rough map, and SciPy's labels above 3.1 for each connectivity."""

import json

import numpy as np
from scipy.ndimage import generate_binary_structure, label

cases = []
for shape, connectivities in [((7, 6, 5), [6, 18, 26]), ((12, 9), [4, 8]), ((30,), [26])]:
    generator = np.random.default_rng(len(shape))
    z = np.where(generator.random(shape) < 0.45 / len(shape) + 0.05, generator.integers(4, 9, shape), 1)
    labels = {
        name: label(z > 3.1, generate_binary_structure(len(shape), rank))[0].ravel("F").tolist()
        for rank, name in enumerate(connectivities, 1)
    }
    cases.append({"shape": shape, "z": z.ravel("F").tolist(), "labels": labels})
print(json.dumps(cases))
