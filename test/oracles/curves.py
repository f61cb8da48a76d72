"""python3 test/oracles/curves.py > test/fixtures/curves.json: NumPy's PCA on an uneven grid, and statsmodels' F at one node."""

import json

import numpy as np
import statsmodels.api as sm

i, grid = np.arange(14)[:, None], np.array([0, 1, 2.5, 3, 5, 8.0])
curves = np.sin(1.7 * i * i + grid * (0.3 + 0.1 * i)) + np.cos(2.3 * i)
weights = np.gradient(grid) / np.gradient(grid).sum()
left, values, right = np.linalg.svd((curves - curves.mean(0)) * np.sqrt(weights), full_matrices=False)
signs = np.sign(right @ np.sqrt(weights))
design = np.hstack([np.ones((14, 1)), np.cos(2.3 * i), i])
test = sm.OLS(curves[:, 0], design).fit().f_test(np.eye(3)[1:])
print(json.dumps({
    "eigenvalues": (values**2 / 14).tolist(),
    "eigenfunctions": (signs[:, None] * right / np.sqrt(weights))[:2].tolist(),
    "scores": (left * values * signs)[:, :2].ravel().tolist(),
    "f": [float(test.fvalue), float(test.pvalue)],
}))
