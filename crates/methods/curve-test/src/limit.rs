//! The normal limits of the statistic, under the null hypothesis and a local alternative.

/// Sums over the components with the weights k, k², k³ and k⁴, for k = τ / (τ + λ).
pub type Sums = [f64; 4];

pub fn powers(eigenvalue: f64, lambda: f64) -> Sums {
    let k = eigenvalue / (eigenvalue + lambda);
    [k, k * k, k * k * k, k * k * k * k]
}

/// Of `(eigenvalue, value)`.
pub fn sums(terms: impl Iterator<Item = (f64, f64)>, lambda: f64) -> Sums {
    terms.fold([0.0; 4], |sums, (eigenvalue, value)| {
        let powers = powers(eigenvalue, lambda);
        std::array::from_fn(|j| sums[j] + powers[j] * value)
    })
}

#[derive(Clone, Copy)]
pub struct Normal {
    pub mean: f64,
    pub deviation: f64,
}

/// The limits at one λ.
pub struct Limit {
    /// a: the sums of 1.
    counts: Sums,
    pub null: Normal,
}

impl Limit {
    pub fn new(eigenvalues: &[f64], lambda: f64) -> Self {
        let counts = sums(eigenvalues.iter().map(|&own| (own, 1.0)), lambda);
        Self { counts, null: moments(counts, [0.0; 4]) }
    }

    /// `signal` is D: the sums of the components' squared effects, in standard errors.
    pub fn alternative(&self, signal: Sums) -> Normal {
        moments(self.counts, signal)
    }

    /// μ₁/σ₁ − μ₀/σ₀.
    fn gain(&self, signal: Sums) -> f64 {
        let Normal { mean, deviation } = self.alternative(signal);
        mean / deviation - self.null.mean / self.null.deviation
    }
}

/// By the delta method for Q₁²/Q₂.
fn moments(counts: Sums, signal: Sums) -> Normal {
    let ratio = (counts[0] + signal[0]) / (counts[1] + signal[1]);
    let spread = |j: usize| counts[j] + 2.0 * signal[j];
    let variance = ratio * ratio * (8.0 * spread(1) - 8.0 * ratio * spread(2) + 2.0 * ratio * ratio * spread(3));
    Normal { mean: ratio * (counts[0] + signal[0]), deviation: variance.sqrt() }
}

/// The first of the limits with the most signal to noise.
pub fn most_promising(limits: &[Limit], signal: impl Fn(usize) -> Sums) -> usize {
    let gains = limits.iter().enumerate().map(|(k, limit)| (k, limit.gain(signal(k))));
    gains.fold((0, f64::NEG_INFINITY), |best, own| if own.1 > best.1 { own } else { best }).0
}
