//! e^x − 1 and ln(1 + x) without branches or tables, so that loops over lanes vectorise.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// Adding this rounds to a whole number, which then stands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// For |x| up to 700.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let shifted = x * LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * LN_2;
    let mut series = 1.0;
    for term in (2..=12).rev() {
        series = 1.0 + series * (rest * (1.0 / f64::from(term)));
    }
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    power * (rest * series) + (power - 1.0)
}

/// For finite x ≥ 0.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    let exponent = sum.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> 52;
    let mantissa = f64::from_bits(sum.to_bits().wrapping_sub(exponent << 52));
    // Near 1 the sum has lost digits that x still has.
    let excess = if exponent == 0 { x } else { mantissa - 1.0 };
    let ratio = excess / (2.0 + excess);
    let mut series = 0.0;
    for term in (0..10).rev() {
        series = series * (ratio * ratio) + 2.0 / f64::from(2 * term + 1);
    }
    (f64::from_bits(ROUNDER.to_bits() | exponent) - ROUNDER) * LN_2 + ratio * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agree_with_libm() {
        for x in (-4000..750).map(|step| libm::exp(f64::from(step) / 128.0)) {
            for (ours, theirs) in [(exp_m1(x), libm::expm1(x)), (exp_m1(-x), libm::expm1(-x))] {
                assert!((ours / theirs - 1.0).abs() < 2e-15 * (1.0 + x), "{x}");
            }
            for x in [x, 1.0 / x] {
                assert!((ln_1p(x) / libm::log1p(x) - 1.0).abs() < 2e-15, "{x}");
            }
        }
    }
}
