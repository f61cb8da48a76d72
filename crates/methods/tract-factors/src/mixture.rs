//! The upper tail of Σ τ_j χ²_k, with the same relative accuracy near the centre and far out.
//!
//! Imhof's inversion of the moment generating function M is P(Q > x) = ∫ M(s) e^(−sx) / s ds / 2πi along a vertical
//! line. Here the line is bent into a hyperbola through the integrand's saddlepoint, on which it decays at once and
//! hardly oscillates, so the trapezoid rule is exact to rounding.

use std::f64::consts::PI;

use libm::{atan2, cosh, exp, hypot, log, sincos, sinh};
use numeric::distribution::ln_complement;

const STEP: f64 = 0.04;
const MOST_STEPS: usize = 2000;
/// The hyperbola's run over its rise. Below 1 the integrand falls away from the saddlepoint.
const BEND: f64 = 0.5;
/// In units of the largest weight. Outside these, p is 1 or 0 in double precision.
const SMALLEST: f64 = 1e-40;
const LARGEST: f64 = 1e10;

/// ln P(Σ τ_j χ²_df ≥ x), for weights τ that are not negative.
pub fn ln_upper_mixture(x: f64, weights: &[f64], df: f64) -> f64 {
    let largest = weights.iter().copied().fold(0.0, f64::max);
    if x <= SMALLEST * largest {
        return 0.0;
    }
    if x >= LARGEST * largest {
        return f64::NEG_INFINITY;
    }
    // M(s) = Π (1 − s / pole)^(−power).
    let (x, power) = (x / largest, df / 2.0);
    let poles = Vec::from_iter(weights.iter().filter(|&&own| own > 0.0).map(|own| largest / (2.0 * own)));
    let is_upper = x > poles.iter().map(|pole| power / pole).sum();
    let (mut low, mut high) = if is_upper { (0.0, 0.5) } else { (-(power * poles.len() as f64 + 1.0) / x, 0.0) };
    for _ in 0..200 {
        let middle = (low + high) / 2.0;
        let slope = poles.iter().map(|pole| power / (pole - middle)).sum::<f64>() - x - 1.0 / middle;
        (low, high) = if slope < 0.0 { (middle, high) } else { (low, middle) };
    }
    let saddle = (low + high) / 2.0;
    let height = poles.iter().map(|pole| -power * log(1.0 - saddle / pole)).sum::<f64>() - x * saddle;
    let singular = Vec::from_iter(poles.iter().map(|pole| (pole - saddle, power)).chain([(-saddle, 1.0)]));
    let ln_tail = height + log(along_hyperbola(x, &singular) / saddle.abs());
    if is_upper { ln_tail } else { ln_complement(ln_tail) }
}

/// ∫ e^(−xz) Π (1 − z / offset)^(−power) dz / 2πi, for pairs of offset and power, with the saddlepoint at z = 0.
fn along_hyperbola(x: f64, singular: &[(f64, f64)]) -> f64 {
    let width = singular.iter().map(|(offset, power)| power / (offset * offset)).sum::<f64>().sqrt().recip();
    let mut sum = 0.5;
    for u in (1..MOST_STEPS).map(|step| step as f64 * STEP) {
        let (real, imaginary) = (width * BEND * (cosh(u) - 1.0), width * sinh(u));
        let (mut ln_size, mut angle) = (-x * real, -x * imaginary);
        for (offset, power) in singular {
            let (across, up) = (1.0 - real / offset, -imaginary / offset);
            ln_size -= power * log(hypot(across, up));
            angle -= power * atan2(up, across);
        }
        let (size, (sine, cosine)) = (exp(ln_size), sincos(angle));
        sum += size * (cosine * cosh(u) + sine * BEND * sinh(u));
        if size * cosh(u) < 1e-17 {
            break;
        }
    }
    sum * STEP * width / PI
}

#[cfg(test)]
mod tests {
    use numeric::distribution::ln_upper_gamma;

    use super::*;

    #[test]
    fn equal_weights_give_a_scaled_chi_square() {
        for (count, df) in [(1, 1.0), (1, 2.0), (2, 1.0), (3, 1.0), (5, 4.0), (100, 20.0)] {
            let total = count as f64 * df;
            for share in [1e-9, 0.01, 0.5, 0.97, 1.0, 1.03, 1.2, 2.0, 4.0, 30.0, 2000.0] {
                let ours = ln_upper_mixture(0.7 * share * total, &vec![0.7; count], df);
                let expected = ln_upper_gamma(share * total / 2.0, total / 2.0);
                assert!(
                    (ours - expected).abs() < 1e-10 * expected.abs().max(1.0),
                    "{total} {share}: {ours} {expected}"
                );
            }
        }
    }

    #[test]
    fn with_two_degrees_of_freedom_it_is_a_sum_of_exponentials() {
        for weights in [[1.0, 0.6, 0.2], [3.0, 0.01, 1e-7]] {
            for x in [0.001, 0.5, 3.0, 3.7, 7.0, 20.0, 900.0] {
                let others = |own: f64| weights.iter().filter(move |&&other| other != own);
                let factor = |own: f64| others(own).map(|other| own / (own - other)).product::<f64>();
                let expected: f64 = weights.iter().map(|&own| factor(own) * exp(-x / (2.0 * own))).sum();
                assert!((ln_upper_mixture(x, &weights, 2.0) - log(expected)).abs() < 1e-10, "{weights:?} {x}");
            }
        }
    }

    #[test]
    fn no_effect_and_no_noise_have_their_limits() {
        assert_eq!(ln_upper_mixture(0.0, &[1.0], 1.0), 0.0);
        assert_eq!(ln_upper_mixture(5.0, &[0.0, 0.0], 1.0), f64::NEG_INFINITY);
    }
}
