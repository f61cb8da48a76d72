//! Upper tails of the non-central t and F laws, as Poisson mixtures of beta tails.

use libm::{exp, lgamma, log};

use crate::distribution::ln_incomplete_beta;

/// Σⱼ e^(−mean) meanᵏ / Γ(k + 1) · P(B(a + k, b) > x) over k = j + `offset`, with `y = 1 − x`.
///
/// The beta tails grow with k by positive steps, so a sum from below loses no digits however small it is.
fn mixture(mean: f64, offset: f64, [a, b]: [f64; 2], [x, y]: [f64; 2]) -> f64 {
    let mut k = (mean - 10.0 * mean.sqrt() - 10.0).floor().max(0.0) + offset;
    let mut tail = exp(ln_incomplete_beta(b, a + k, y, x));
    if mean == 0.0 {
        return if offset == 0.0 { tail } else { 0.0 };
    }
    let mut ln_weight = k * log(mean) - mean - lgamma(k + 1.0);
    let mut ln_step = (a + k) * log(x) + b * log(y) + lgamma(a + k + b) - lgamma(a + k + 1.0) - lgamma(b);
    let mut sum = 0.0;
    while k <= mean + 1.0 || exp(ln_weight) > 1e-18 * sum {
        sum += exp(ln_weight) * tail;
        tail += exp(ln_step);
        ln_step += log(x * (a + k + b) / (a + k + 1.0));
        k += 1.0;
        ln_weight += log(mean / k);
    }
    sum
}

/// P(F ≥ f), where the numerator's χ² has non-centrality `shift`. The time grows as its square root.
pub fn upper_f(f: f64, numerator_df: f64, denominator_df: f64, shift: f64) -> f64 {
    let scaled = numerator_df * f.max(0.0);
    let shares = [scaled, denominator_df].map(|part| part / (scaled + denominator_df));
    mixture(shift / 2.0, 0.0, [numerator_df / 2.0, denominator_df / 2.0], shares).min(1.0)
}

/// P(T ≥ t), where the numerator has mean `shift`. With a negative one the error is absolute, not relative.
pub fn upper_t(t: f64, df: f64, shift: f64) -> f64 {
    if t < 0.0 {
        return 1.0 - upper_t(-t, df, -shift);
    }
    let shares = [t * t, df].map(|part| part / (t * t + df));
    let [even, odd] = [0.0, 0.5].map(|offset| mixture(shift * shift / 2.0, offset, [0.5, df / 2.0], shares));
    (even.midpoint(odd.copysign(shift))).clamp(0.0, 1.0)
}
