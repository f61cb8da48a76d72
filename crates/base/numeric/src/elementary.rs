//! Exponentials and logarithms without branches or tables, so that loops over lanes vectorise.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// Adding this rounds to a whole number, which then stands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Of (e^x − 1) / x in x, and of atanh(x) / x in x².
const EXP_SERIES: [f64; 12] =
    reciprocals([1, 2, 6, 24, 120, 720, 5040, 40_320, 362_880, 3_628_800, 39_916_800, 479_001_600]);
const ATANH_SERIES: [f64; 12] = reciprocals([1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23]);

const fn reciprocals(numbers: [u32; 12]) -> [f64; 12] {
    let (mut reciprocals, mut i) = ([0.0; 12], 0);
    while i < 12 {
        reciprocals[i] = 1.0 / numbers[i] as f64;
        i += 1;
    }
    reciprocals
}

/// Written out, since only an innermost loop is vectorised.
#[inline(always)]
fn polynomial(c: &[f64; 12], x: f64) -> f64 {
    let square = x * x;
    let low = (c[0] + c[1] * x) + square * (c[2] + c[3] * x);
    let middle = (c[4] + c[5] * x) + square * (c[6] + c[7] * x);
    let high = (c[8] + c[9] * x) + square * (c[10] + c[11] * x);
    low + (square * square) * (middle + (square * square) * high)
}

/// For |x| up to 700.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let shifted = x * LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * LN_2;
    let series = polynomial(&EXP_SERIES, rest);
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
    let series = 2.0 * polynomial(&ATANH_SERIES, ratio * ratio);
    (f64::from_bits(ROUNDER.to_bits() | exponent) - ROUNDER) * LN_2 + ratio * series
}

/// To 3e-7 of itself. It stays between 1.6e-38 and 1.6e38.
#[inline(always)]
pub fn exp_f32(x: f32) -> f32 {
    const ROUNDER: f32 = (3u32 << 22) as f32;
    let x = x.clamp(-87.0, 88.0);
    let shifted = x * std::f32::consts::LOG2_E + ROUNDER;
    // ln 2 in two parts, the first with so few bits that its product is exact.
    let rest = (x - (shifted - ROUNDER) * (355.0 / 512.0)) + (shifted - ROUNDER) * 2.121_944_4e-4;
    let square = rest * rest;
    let high = (1.0 / 24.0 + rest * (1.0 / 120.0)) + square * (1.0 / 720.0);
    let series = (1.0 + rest) + square * ((0.5 + rest * (1.0 / 6.0)) + square * high);
    f32::from_bits(shifted.to_bits().wrapping_add(127) << 23) * series
}

/// For normal, positive x. At 0 it gives about −88.
#[inline(always)]
pub fn ln_f32(x: f32) -> f32 {
    let exponent = x.to_bits().wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub((exponent << 23).cast_unsigned()));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    let series = 2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0 + square * (2.0 / 9.0))));
    exponent as f32 * std::f32::consts::LN_2 + ratio * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn singles_agree_with_libm() {
        for x in (-8600..8600).map(|step| step as f32 / 100.0) {
            let power = exp_f32(x);
            assert!((f64::from(power) / libm::exp(x.into()) - 1.0).abs() < 3e-7, "{x}");
            assert!((f64::from(ln_f32(power)) - libm::log(power.into())).abs() <= 3e-7 * f64::from(x.abs()), "{x}");
        }
    }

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
