"""Prints the mean power of the Still-White scheme over the scenarios of schemes.ts, from its definition."""

from itertools import product

import numpy as np

random = np.random.default_rng(0)
LOCATIONS = SHUFFLES = 1000
ERRORS = [
    lambda shape: random.normal(size=shape),
    lambda shape: random.uniform(-(3**0.5), 3**0.5, shape),
    lambda shape: random.exponential(size=shape) - 1,
    lambda shape: (random.exponential(size=shape) ** 3 - 6) / 684**0.5,
]


def standardised(values):
    return (values - values.mean()) / values.std()


powers = []
for subjects, rho, error, moves in product([12, 24, 48, 96], [0, 0.8], ERRORS, ["permute", "flip", "both"]):
    trend = np.linspace(-1, 1, subjects)
    middle = 1.0 * (abs(np.arange(subjects) - (subjects - 1) / 2) < subjects / 4)
    for x, z in product(map(standardised, [trend, -np.sign(trend)]), map(standardised, [trend**2, middle])):
        nuisance = np.c_[rho * x + (1 - rho**2) ** 0.5 * z, np.ones(subjects)]
        residual_forming = np.eye(subjects) - nuisance @ np.linalg.pinv(nuisance)
        residuals = residual_forming @ (0.5 * x[:, None] + error((subjects, LOCATIONS)))
        for regressor in [x, residual_forming @ x]:
            shuffled = np.tile(regressor, (SHUFFLES - 1, 1))
            if moves != "flip":
                shuffled = random.permuted(shuffled, axis=1)
            if moves != "permute":
                shuffled = shuffled * random.choice([-1, 1], shuffled.shape)
            # With one regressor, t rises with this product.
            reaching = 1 + (shuffled @ residuals >= regressor @ residuals - 1e-9).sum(0)
            powers.append((reaching / SHUFFLES <= 0.05).mean())
print(f"{100 * np.mean(powers):.1f}")
