"""python3 test/oracles/streaming.py > test/fixtures/streaming.json: statsmodels' fits to the subjects present."""

import json

import numpy as np
import statsmodels.api as sm
from scipy import stats

random = np.random.default_rng(1)
design = np.column_stack([np.ones(16), random.normal(size=16).round(3), np.arange(16) % 2])
data = (np.outer(design[:, 1], [0, -1, 20]) + random.normal(size=(16, 3))).round(3)
data[[0, 5, 6], 1] = data[[3, 15], 2] = np.nan
fits = []
for values in data.T:
    fit = sm.OLS(values, design, missing="drop").fit()
    t, df, f = fit.tvalues[1], fit.df_resid, fit.f_test(np.eye(3)[1:])
    tails = {"upper": stats.t.sf(t, df), "lower": stats.t.cdf(t, df), "both": fit.pvalues[1]}
    z = np.sign(t) * stats.norm.isf(fit.pvalues[1] / 2)
    fits.append({"t": t, "se": fit.bse[1], "z": z, "f": f.fvalue, "pF": f.pvalue, **tails})
expected = {key: [float(fit[key]) for fit in fits] for key in fits[0]}
print(json.dumps({"design": design.tolist(), "data": data.tolist(), "expected": expected}).replace("NaN", "null"))
