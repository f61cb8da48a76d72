"""Prints ArviZ's diagnostics of the chains that the tests of crates/base/mcmc make. Needs arviz 0.2x."""

import arviz
import numpy as np


def chains(memory, shift):
    state, rows = 1, []
    for number in range(3):
        value, row = 0.0, []
        for _ in range(401):
            state = state * 48271 % 2147483647
            value = memory * value + state / 2147483647 - 0.5
            row.append(value + shift * number)
        rows.append(row)
    return np.array(rows)


for memory, shift in [(0.0, 0.0), (0.9, 0.0), (0.5, 0.3), (-0.6, 0.0)]:
    draws = chains(memory, shift)
    figures = [arviz.rhat(draws), arviz.ess(draws), arviz.ess(draws, method="tail")]
    print(f"({memory}, {shift}, [{', '.join(f'{own:.9g}' for own in figures)}]),")
for spread in [1.0, 8.0]:
    logs, shape = arviz.psislw(spread * chains(0.9, 0.0).ravel())
    print(f"({spread}, {float(shape):.9g}, {np.exp(logs).max():.9g}),")
