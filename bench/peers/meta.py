"""Takes `ale` or `cbmr`, a table of foci and a mask. Prints NiMARE's CPU ms for one draw, or for a fit at 20 mm.
A fit is stopped after a minute, and then prints Infinity."""

import logging
import os
import signal
import sys
import time
import warnings

import nibabel
import pandas
from nimare.dataset import Dataset

logging.disable(logging.WARNING)
warnings.simplefilter("ignore")
method, table, mask = sys.argv[1:4]
studies = {
    str(name): {
        "contrasts": {
            "1": {
                "coords": {"space": "MNI", **{axis: own[axis].tolist() for axis in "xyz"}},
                "metadata": {"sample_sizes": [int(own.subjects.iloc[0])]},
            }
        }
    }
    for name, own in pandas.read_csv(table, sep="\t").groupby("contrast")
}
dataset = Dataset(studies, mask=nibabel.load(mask))


def timed(work):
    began = time.process_time()
    work()
    return 1000 * (time.process_time() - began)


if method == "ale":
    from nimare.meta.cbma import ALE

    estimator = ALE()
    result = estimator.fit(dataset)
    _, few, many = (timed(lambda: estimator.correct_fwe_montecarlo(result, n_iters=draws)) for draws in (2, 5, 45))
    print((many - few) / 40)
else:
    from nimare.meta.cbmr import CBMR

    signal.signal(signal.SIGPROF, lambda *_: (print("Infinity", flush=True), os._exit(0)))
    signal.setitimer(signal.ITIMER_PROF, 60)
    print(timed(lambda: CBMR("~ 1", spline_spacing=10, incidence_threshold=None).fit(dataset)))
