"""Prints test/fixtures/ale.json: NiMARE's ALE and MKDA at some voxels. Takes the folder of reference data."""

import json
import sys

import nibabel
import numpy as np
import pandas
from nimare.dataset import Dataset
from nimare.meta.cbma import ALE, MKDADensity

mask = nibabel.load(f"{sys.argv[1]}/cbma-mni-mask/MNI152_2x2x2_brainmask.nii.gz")
inside = np.asarray(mask.dataobj) > 0
foci = pandas.read_csv(f"{sys.argv[1]}/cbma-emotion/foci.tsv", sep="\t")
# On their voxels' centres and inside the mask, so that only the methods are compared.
voxels = np.floor(nibabel.affines.apply_affine(np.linalg.inv(mask.affine), foci[["x", "y", "z"]]) + 0.5).astype(int)
foci[["x", "y", "z"]] = nibabel.affines.apply_affine(mask.affine, voxels)
foci = foci[inside[tuple(np.clip(voxels, 0, np.array(mask.shape) - 1).T)]]
studies = {
    str(name): {
        "contrasts": {
            "1": {
                "coords": {"space": "MNI", **{axis: own[axis].tolist() for axis in "xyz"}},
                "metadata": {"sample_sizes": [int(own.subjects.iloc[0])]},
            }
        }
    }
    for name, own in foci.groupby("contrast")
}
dataset = Dataset(studies, mask=mask)
ale, mkda = ALE().fit(dataset), MKDADensity().fit(dataset)
stat, z, count = (result.get_map(name).get_fdata().ravel("F") for result, name in [(ale, "stat"), (ale, "z"), (mkda, "stat")])
order = np.flatnonzero(inside.ravel("F"))
order = order[np.argsort(-stat[order])][np.unique(np.geomspace(1, len(order), 120).astype(int)) - 1]
print(json.dumps({"voxels": order.tolist(), **{name: [float(f"{own:.7g}") for own in all[order]] for name, all in {"ale": stat, "z": z, "mkda": count}.items()}}))
