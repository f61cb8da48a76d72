"""Prints test/fixtures/naive-bayes.json: scikit-learn's BernoulliNB on spheres around foci, leaving each study out."""

import json

import numpy as np
from sklearn.naive_bayes import BernoulliNB

SHAPE, SIZE, RADIUS, PRIORS, MIN_RATE = (7, 6, 5), 4.0, 6.0, [0.5, 0.2, 0.3], 0.15
random = np.random.default_rng(0)
centres = SIZE * np.indices(SHAPE).reshape(3, -1).T
types = np.arange(24) % 3
foci = [centres[random.choice(len(centres), 1 + random.integers(2 + own))] for own in types]
maps = np.array([(np.linalg.norm(centres[:, None] - own, axis=2) <= RADIUS).any(axis=1) for own in foci])


def left_out(study, min_rate):
    rest = np.arange(len(maps)) != study
    used = maps[rest].mean(axis=0) >= min_rate
    fit = BernoulliNB(alpha=1, class_prior=PRIORS).fit(maps[rest][:, used], types[rest])
    return fit.predict_log_proba(maps[[study]][:, used])[0].tolist()


rates = np.exp(BernoulliNB(alpha=1).fit(maps, types).feature_log_prob_) * np.array(PRIORS)[:, None]
print(
    json.dumps(
        {
            "foci": [own.tolist() for own in foci],
            "all": [value for study in range(24) for value in left_out(study, 0)],
            "selected": [value for study in range(24) for value in left_out(study, MIN_RATE)],
            # Along x, at y = 2 and z = 3.
            "givenActive": (rates / rates.sum(axis=0))[1].reshape(SHAPE)[:, 2, 3].tolist(),
        }
    )
)
