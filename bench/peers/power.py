"""Prints the ms that statsmodels takes to find a one-sample t test's size."""

import time

from statsmodels.stats.power import TTestPower

began = time.process_time()
for _ in range(50):
    TTestPower().solve_power(effect_size=1.161, alpha=1.1387e-6, power=0.8, alternative="larger")
print(1000 * (time.process_time() - began) / 50)
