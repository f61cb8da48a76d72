"""Writes small files in the layout of SPM's DCM struct, and a cohort's array, into test/fixtures/dcm."""
import numpy as np
from scipy.io import savemat
from scipy.sparse import csc_matrix

step, scan = np.arange(320), np.arange(40.0)
inputs = np.column_stack([step % 160 < 80, step >= 160]).astype(float)
series = np.column_stack([np.sin((scan - 2) / 3.2), 0.5 * np.sin((scan - 3) / 3.2) + 0.1 * np.cos(scan * scan)])
for name, is_modulated in [("motion", 1), ("fixed", 0)]:
    b = np.zeros((2, 2, 2))
    b[1, 0, 1] = is_modulated
    dcm = {
        "a": np.array([[1.0, 0], [1, 1]]),
        "b": b,
        "c": np.array([[1.0, 0], [0, 0]]),
        "d": np.zeros((2, 2, 0)),
        "U": {"u": csc_matrix(inputs), "dt": 0.25, "name": np.array(["photic", "motion"], dtype=object)},
        "Y": {"y": series, "dt": 2.0, "X0": scan[:, None], "name": np.array(["V1", "V5"], dtype=object)},
        "TE": 0.03,
    }
    savemat(f"test/fixtures/dcm/DCM_{name}.mat", {"DCM": dcm}, do_compression=True)
np.save("test/fixtures/dcm/cohort.npy", np.stack([series[::-1], series]))
