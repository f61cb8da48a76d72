"""Prints SciPy's exponential integral, for the test in crates/methods/gamma-field/src/levy.rs."""

from scipy.special import exp1

for x in [1e-200, 1e-9, 0.02, 0.5, 0.7, 1.99, 2.01, 8.0, 40.0]:
    print(f"({x!r}, {float(exp1(x))!r}),")
