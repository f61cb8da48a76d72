"""Prints a peer's CPU milliseconds per shuffle for a one-sided one-sample test. Arguments: peer, data, mask."""

import sys
import time
import warnings

import nibabel
import numpy as np

warnings.simplefilter("ignore")
peer, data_path, mask_path = sys.argv[1:]
mask_image = nibabel.load(mask_path)
mask = mask_image.get_fdata() > 0
data = np.ascontiguousarray(nibabel.load(data_path).get_fdata(dtype=np.float32)[mask].T)
subjects = len(data)


def tfce_package(shuffles):
    import tfce

    squares, volume = (data**2).sum(0), np.zeros(mask.shape, np.float32)
    for signs in np.random.default_rng(0).choice(np.float32([-1, 1]), (shuffles, subjects)):
        sums = signs @ data
        volume[mask] = sums * np.sqrt((subjects - 1) / (subjects * squares - sums**2))
        tfce.tfce(volume, connectivity=6, two_sided=False).max()


def nilearn(shuffles, **options):
    from nilearn.mass_univariate import permuted_ols

    ones = np.ones((subjects, 1))
    permuted_ols(ones, data, model_intercept=False, n_perm=shuffles, two_sided_test=False, random_state=0, verbose=0, **options)


def nilearn_tfce(shuffles):
    from nilearn.maskers import NiftiMasker

    nilearn(shuffles, tfce=True, masker=NiftiMasker(mask_image).fit())


def seconds(work, shuffles):
    began = time.process_time()
    work(shuffles)
    return time.process_time() - began


# The first run pays for imports, and the difference of the next two cancels the set-up.
work, shuffles = {"tfce": (tfce_package, 25), "nilearn": (nilearn, 100), "nilearn-tfce": (nilearn_tfce, 3)}[peer]
_, few, many = (seconds(work, count) for count in (1, 1, 1 + shuffles))
print(1000 * (many - few) / shuffles)
