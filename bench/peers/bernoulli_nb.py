"""Prints the seconds that BernoulliNB would take to leave out every study. Takes the foci, the mask and the emotions."""

import sys
import time

import nibabel
import numpy as np
import pandas
from scipy import sparse, spatial
from sklearn.naive_bayes import BernoulliNB

REFITS = 20
foci, mask = pandas.read_csv(sys.argv[1], sep="\t"), nibabel.load(sys.argv[2])
voxels = spatial.KDTree(nibabel.affines.apply_affine(mask.affine, np.argwhere(np.asarray(mask.dataobj) > 0)))
rows, types = [], []
for _, study in foci[foci.emotion.isin(sys.argv[3:])].groupby("contrast"):
    row = np.zeros(voxels.n)
    for near in voxels.query_ball_point(study[["x", "y", "z"]], 10):
        row[near] = 1
    rows.append(sparse.csr_matrix(row))
    types.append(study.emotion.iloc[0])
maps, types = sparse.vstack(rows).tocsr(), np.array(types)

began = time.perf_counter()
for study in range(REFITS):
    rest = np.arange(len(types)) != study
    BernoulliNB(fit_prior=False, binarize=None).fit(maps[rest], types[rest]).predict_proba(maps[[study]])
print((time.perf_counter() - began) * len(types) / REFITS)
