//! Costly functions of one or two variables as interpolation tables, for use on every location of a map.

use crate::simd::{LANES, vectorised};

/// Knots lie where |x| + `OFFSET` is an f32 whose low bits are zero: 512 to an octave, so the error is about 1e-6
/// relative. The offset puts the first knot at 0.
const FREE_BITS: u32 = 14;
const OFFSET: f32 = 1.0 / (1u32 << 16) as f32;
/// 64 octaves for each sign.
const KNOTS: usize = 1 << 15;
const LAST_POSITION: u32 = (KNOTS as u32 - 1) << FREE_BITS;

pub struct Curve {
    /// For positive arguments, then for negative ones, then one of padding.
    knots: Vec<f32>,
}

impl Curve {
    pub fn new(function: impl Fn(f64) -> f64) -> Self {
        Self { knots: [half(&function), half(|x| function(-x)), vec![0.0]].concat() }
    }

    /// Extends `function` to negative arguments by `f(−x) = −f(x)`.
    pub fn odd(function: impl Fn(f64) -> f64) -> Self {
        let positive = half(&function);
        Self { knots: positive.iter().copied().chain(positive.iter().map(|knot| -knot)).chain([0.0]).collect() }
    }

    /// Replaces each argument by its value. NaN stays NaN.
    pub fn apply(&self, values: &mut [f32]) {
        let knots = &self.knots[..=2 * KNOTS];
        vectorised(
            #[inline(always)]
            || {
                // Three loops, so that all but the look-up are vectorised.
                let (mut indices, mut fractions, mut ends) = ([0u16; LANES], [0.0; LANES], [[0.0; 2]; LANES]);
                for values in values.chunks_mut(LANES) {
                    for ((x, index), fraction) in values.iter().zip(&mut indices).zip(&mut fractions) {
                        let position = (x.abs() + OFFSET).to_bits().wrapping_sub(OFFSET.to_bits()).min(LAST_POSITION);
                        *index = (position >> FREE_BITS | x.to_bits() >> 31 << 15) as u16;
                        *fraction =
                            (position & ((1 << FREE_BITS) - 1)) as i32 as f32 / (1 << FREE_BITS) as f32 + 0.0 * x;
                    }
                    for (&index, ends) in indices.iter().zip(&mut ends) {
                        ends.copy_from_slice(&knots[usize::from(index)..][..2]);
                    }
                    for ((value, [low, high]), fraction) in values.iter_mut().zip(&ends).zip(&fractions) {
                        *value = low + fraction * (high - low);
                    }
                }
            },
        );
    }
}

fn half(function: impl Fn(f64) -> f64) -> Vec<f32> {
    let argument = |knot: usize| f32::from_bits(OFFSET.to_bits() + ((knot as u32) << FREE_BITS));
    (0..KNOTS).map(|knot| function(f64::from(argument(knot)) - f64::from(OFFSET)) as f32).collect()
}

/// Equally spaced knots.
#[derive(Clone, Copy)]
pub struct Axis {
    pub from: f32,
    pub to: f32,
    pub knots: usize,
}

impl Axis {
    fn knot(self, index: usize) -> f64 {
        f64::from(self.from) + f64::from(self.to - self.from) * index as f64 / (self.knots - 1) as f64
    }

    /// The first of four knots around `x`, and their Lagrange weights.
    #[inline(always)]
    fn weights(self, x: f32) -> (usize, [f32; 4]) {
        let position = (x - self.from) * ((self.knots - 1) as f32 / (self.to - self.from));
        let first = (position as usize).saturating_sub(1).min(self.knots - 4);
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|knot| position - first as f32 - knot);
        (first, [b * c * d * (-1.0 / 6.0), a * c * d * 0.5, a * b * d * -0.5, a * b * c * (1.0 / 6.0)])
    }
}

/// A smooth function of two variables, by bicubic interpolation.
pub struct Surface {
    x: Axis,
    y: Axis,
    values: Vec<f32>,
}

impl Surface {
    pub fn new(x: Axis, y: Axis, function: impl Fn(f64, f64) -> f64) -> Self {
        let values = (0..x.knots * y.knots).map(|i| function(x.knot(i / y.knots), y.knot(i % y.knots)) as f32);
        Self { x, y, values: values.collect() }
    }

    /// NaN outside the table.
    #[inline]
    pub fn at(&self, x: f32, y: f32) -> f32 {
        if !((self.x.from..=self.x.to).contains(&x) && (self.y.from..=self.y.to).contains(&y)) {
            return f32::NAN;
        }
        let ((row, across), (column, along)) = (self.x.weights(x), self.y.weights(y));
        let mut sums = [0.0; 4];
        for i in 0..4 {
            let values = &self.values[(row + i) * self.y.knots + column..][..4];
            (0..4).for_each(|j| sums[j] += across[i] * values[j]);
        }
        (0..4).map(|j| along[j] * sums[j]).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_follows_its_function() {
        let lopsided = |x: f64| x.asinh() + (1.0 + x * x).ln();
        let (odd, general) = (Curve::odd(f64::asinh), Curve::new(lopsided));
        let at = |curve: &Curve, x: f32| {
            let mut values = [x];
            curve.apply(&mut values);
            f64::from(values[0])
        };
        for x in [0.0, 1e-5, -0.013, 0.9, 3.1, -47.0, 1e9] {
            let wide = f64::from(x);
            assert!((at(&odd, x) - wide.asinh()).abs() <= 2e-6 * wide.asinh().abs(), "at {x}");
            assert!((at(&general, x) - lopsided(wide)).abs() <= 2e-6 * wide.abs(), "at {x}");
        }
        assert!(at(&odd, f32::NAN).is_nan());
    }

    #[test]
    fn a_surface_follows_its_function_up_to_its_edges() {
        let axis = Axis { from: -1.0, to: 2.0, knots: 60 };
        let surface = Surface::new(axis, axis, |x, y| (x * y).sin());
        for (x, y) in [(-1.0, 2.0), (0.123, 0.456), (1.99, -0.98)] {
            assert!((surface.at(x, y) - (x * y).sin()).abs() < 1e-5);
        }
        assert!(surface.at(2.1, 0.0).is_nan() && surface.at(0.0, f32::NAN).is_nan());
    }
}
