"""Troendle's vector bootstrap from its definition: bootstrap.py OUTCOMES SUBJECTS EFFECT CORRELATION RUNS

Prints the family-wise error rate or, with an effect, the mean power, in per cent.
"""

import sys

import numpy as np
from scipy import optimize, special

outcomes, subjects, runs = int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[5])
effect, correlation = float(sys.argv[3]), float(sys.argv[4])
random = np.random.default_rng(1)
design = np.array([[1, x, arm] for x in (0, 1) for arm in (0, 1)], float)
products = (design[:, :, None] * design[:, None, :]).reshape(4, 9)
chances = special.expit(design @ [-1.5, 1, effect])
thresholds = special.ndtri(chances)


def latent(p, z):
    """The correlation of two Gaussians whose events have the wanted one."""
    both = lambda r: p - 2 * special.owens_t(z, np.sqrt((1 - r) / (1 + r)))
    return max(0, optimize.brentq(lambda r: both(r) - p * p - correlation * p * (1 - p), -0.1, 1))


shared = np.array([latent(p, z) for p, z in zip(chances, thresholds)])


def fit(events, sizes):
    """Under separation the standard error explodes, so z is near 0."""
    beta = np.zeros(events.shape[:-1] + (3,))
    for _ in range(12):
        p = 1 / (1 + np.exp(-beta @ design.T))
        covariance = np.linalg.inv(((sizes * p * (1 - p)) @ products).reshape(beta.shape + (3,)) + 1e-10 * np.eye(3))
        beta += (covariance @ ((events - sizes * p) @ design)[..., None])[..., 0]
    return beta[..., 2], np.sqrt(covariance[..., 2, 2])


figures = []
for _ in range(runs):
    arm = np.arange(subjects) % 2
    x = random.random(subjects) < 0.4 + 0.2 * arm
    own = shared[2 * x + arm, None]
    noise = np.sqrt(own) * random.normal(size=(subjects, 1)) + np.sqrt(1 - own) * random.normal(size=(subjects, outcomes))
    y = noise < thresholds[2 * x + arm, None]
    times = np.vstack([np.ones(subjects), random.multinomial(subjects, np.ones(subjects) / subjects, 199)])
    in_cell = times[:, :, None] * np.eye(4)[2 * x + arm]
    gamma, error = fit(y.T @ in_cell, in_cell.sum(1)[:, None])
    observed = abs(gamma[0] / error[0])
    order = np.argsort(observed)
    drawn = abs(gamma[1:] - gamma[0]) / error[1:]
    p = (1 + (np.maximum.accumulate(drawn[:, order], 1) >= observed[order]).sum(0)) / 200
    rejected = np.maximum.accumulate(p[::-1]) <= 0.05
    figures.append(rejected.mean() if effect else rejected.any())
print(f"{100 * np.mean(figures):.1f} ± {100 * np.std(figures) / runs**0.5:.1f}")
