"""python3 test/oracles/power.py > test/fixtures/power.json: power by SciPy's non-central t and F."""

import json
from itertools import product

from scipy import stats

rows = []
for alpha, (subjects, effect) in product([0.05, 1.1387e-6, 1e-10], [(6, 3), (12, 0.1), (34, 1.161), (900, 0.2), (40000, 0.01)]):
    shift = effect * subjects**0.5
    shared = {"alpha": alpha, "subjects": subjects, "effectSize": effect}
    df = subjects - 1
    rows.append([shared, stats.nct.sf(stats.t.isf(alpha, df), df, shift)])
    df = subjects - 3
    both = stats.ncf.sf(stats.t.isf(alpha / 2, df) ** 2, 1, df, shift**2)
    rows.append([{**shared, "regressors": 3, "tail": "both"}, both])
    df = subjects - 4
    share = stats.beta.ppf(alpha, df / 2, 3 / 2)
    rows.append([{**shared, "rank": 3}, stats.ncf.sf(df / 3 * (1 - share) / share, 3, df, shift**2)])
for alpha, effect in [(0.05, -0.3), (0.7, 0.3)]:
    power = stats.nct.sf(stats.t.isf(alpha, 15), 15, 4 * effect)
    rows.append([{"alpha": alpha, "subjects": 16, "effectSize": effect}, power])
print(json.dumps(rows))
