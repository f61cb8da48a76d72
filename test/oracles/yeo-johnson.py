"""python3 test/oracles/yeo-johnson.py > test/fixtures/yeo-johnson.json: SciPy's lambda for bootstrap.json's data."""

import json

import numpy as np
from scipy import stats

with open("test/fixtures/bootstrap.json") as file:
    print(json.dumps([stats.yeojohnson(column)[1] for column in np.array(json.load(file)["y"]).T]))
