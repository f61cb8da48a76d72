"""Prints this machine's f32 matrix product rate on one thread, in GFLOP/s."""

import time

import numpy as np

SIZE = 2048
left, right = np.random.default_rng(0).random((2, SIZE, SIZE), np.float32)


def seconds():
    began = time.process_time()
    left @ right
    return time.process_time() - began


print(2 * SIZE**3 / min(seconds() for _ in range(4)) / 1e9)
