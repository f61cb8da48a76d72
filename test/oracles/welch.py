"""python3 test/oracles/welch.py > test/fixtures/welch.json: SciPy's mean log spectra of four series, and a spline's peak."""

import json

import numpy as np
from scipy import interpolate, signal

t = np.arange(150)
series = np.array([np.sin(0.37 * t * t + n) + 2 * np.sin((1.3 + 0.03 * n) * t) for n in range(4)])
spectra = {}
for segment in (16, 21):
    window = 0.05 ** (np.linspace(-1, 1, segment) ** 2)
    settings = dict(fs=50, window=window, noverlap=segment // 2, nfft=32 if segment == 16 else 64, detrend=False)
    spectra[segment] = {
        "average": (10 * np.log10(signal.welch(series, **settings)[1])).mean(0)[1:-1].tolist(),
        "logs": (10 * np.log10(signal.spectrogram(series, **settings)[2])).mean((0, 2))[1:-1].tolist(),
    }
spline = interpolate.CubicSpline(np.arange(7), series[:, :7].mean(0))
peak = max(spline.derivative().roots(extrapolate=False), key=spline)
print(json.dumps({"spectra": spectra, "spline": [peak, float(spline(peak))]}))
