//! Quantiles of χ² from the log of the upper tail, so that strong effects stay finite.

use std::f64::consts::LN_2;

use libm::{exp, lgamma, log};
use numeric::distribution::{ln_complement, ln_upper_gamma, z_of_ln_p};

/// Newton's method on the log of the smaller tail, which is concave in ln x, from Wilson and Hilferty's guess.
pub fn chi_square_of_ln_p(ln_p: f64, df: f64) -> f64 {
    if ln_p > -1e-150 {
        return 0.0;
    }
    let (shape, is_upper) = (df / 2.0, ln_p < -LN_2);
    let smaller = |ln_upper: f64| if is_upper { ln_upper } else { ln_complement(ln_upper) };
    let (wanted, ln_gamma) = (smaller(ln_p), lgamma(shape));
    let root = 1.0 - 1.0 / (9.0 * shape) + z_of_ln_p(ln_p) / (9.0 * shape).sqrt();
    // The lower tail is at most x^shape / Γ(shape + 1), and close to that near 0.
    let least = (ln_complement(ln_p) + ln_gamma + log(shape)) / shape;
    let mut ln_x = least.max(log(shape * root * root * root));
    for _ in 0..100 {
        let x = exp(ln_x);
        let ln_tail = smaller(ln_upper_gamma(x, shape));
        let step = (ln_tail - wanted) / exp(shape * ln_x - x - ln_gamma - ln_tail);
        ln_x += if is_upper { step } else { -step };
        if step.abs() < 1e-7 {
            break;
        }
    }
    2.0 * exp(ln_x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverts_the_tail_from_end_to_end() {
        for df in [1.0, 2.0, 3.0, 9.0, 100.0, 2000.0] {
            for ln_p in [-1e-100, -1e-12, -0.01, -0.69, -0.7, -3.0, -690.0, -1e6] {
                let back = ln_upper_gamma(chi_square_of_ln_p(ln_p, df) / 2.0, df / 2.0);
                assert!((back / ln_p - 1.0).abs() < 1e-9, "{df} {ln_p} {back}");
            }
        }
    }
}
