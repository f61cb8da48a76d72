# python test/oracles/twin-moments.py > test/fixtures/twin-moments.json
# SciPy's non-negative regression of the residuals' squares and products on A, C and E, at each node of examples/twins.csv.
import csv
import json

import numpy as np
from scipy.optimize import nnls

rows = list(csv.DictReader(open("examples/twins.csv")))
pairs = [i for i in range(1, len(rows)) if rows[i]["family"] == rows[i - 1]["family"]]
design = [[1, 1, 1]] * len(rows) + [[1 if rows[i]["zygosity"] == "MZ" else 0.5, 1, 0] for i in pairs]
fits = []
for node in range(1, 17):
    residuals = np.array([1000 * float(row[f"fa_{node}"]) for row in rows])
    residuals -= residuals.mean()
    response = [*residuals**2, *(residuals[i] * residuals[i - 1] for i in pairs)]
    fits.append([float(f"{own / 1e6:.10g}") for own in nnls(np.array(design, float), np.array(response))[0]])
print(json.dumps(fits))
